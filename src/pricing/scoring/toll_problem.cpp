#include "tollsweep/pricing/scoring/toll_problem.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/route_work.hpp"
#include "tollsweep/pricing/scoring/quantile_budget.hpp"

namespace tollsweep {

TollProblem::TollProblem(std::shared_ptr<const Network> network, const ModelOptions& options,
                         Objective objective, double alpha, const Start& start)
    : network_(std::move(network)),
      options_(options),
      terms_{objective, {}, {}, options.tolerance},
      alpha_(alpha),
      by_fineness_(std::make_shared<decltype(by_fineness_)::element_type>()) {
  if (refines_quantiles())
    options_.quantiles = first_quantiles(*network_, alpha, options.quantiles);
  set_traffic(start);
}

TollProblem::Traffic::Traffic(const TollProblem& problem, const Start& start,
                              const Traffic* sibling)
    : times(sibling != nullptr ? sibling->times : std::make_shared<LinkTimes>(problem.network())),
      model(sibling != nullptr ? sibling->model->with_quantiles(problem.options().quantiles)
                               : nullptr) {
  if (!model)
    model =
        make_traffic_model(problem.network(), *times, problem.options(), problem.alpha(), start);
}

TollProblem::Traffic::Traffic(const TollProblem& problem, const Traffic& plain)
    : times(plain.times),
      model(plain.model->on(plain.model->layers().under(problem.tariff(), problem.rule_))) {}

void TollProblem::set_traffic(const Start& start, const Traffic* sibling) {
  const auto plain = by_fineness_->get({options_.quantiles, options_.flow_error, options_.seed},
                                       [&] { return Traffic(*this, start, sibling); });
  traffic_ = rule_.empty()
                 ? plain
                 : plain->under_rules.get(hash_of(rule_.once, encode(tariff().without_schedule())),
                                          [&] { return Traffic(*this, *plain); });
}

TollProblem TollProblem::with_quantiles(int count) const {
  TollProblem problem = *this;
  problem.options_.quantiles = count;
  problem.set_traffic({}, traffic_.get());
  return problem;
}

TollProblem TollProblem::under(Sketch sketch) const {
  TollProblem problem = *this;
  problem.options_ = sketch.options;
  problem.set_traffic({std::move(sketch.start)});
  return problem;
}

std::optional<TollProblem> TollProblem::sketch() const {
  std::optional<Sketch> sketch = traffic_->model->sketch();
  if (!sketch) return std::nullopt;
  return samples_trees() ? under(std::move(*sketch)) : with_quantiles(sketch->options.quantiles);
}

TollProblem TollProblem::scout() const {
  constexpr double kCityGap = 1e-6;
  constexpr double kScoutsMissedShare = 0.005;
  Sketch sketch = traffic_->model->sketch().value_or(Sketch{options_, start()});
  ModelOptions& options = sketch.options;
  options.seed = hash_of(options.seed, 1);
  options.slopes_of_every_link = true;
  options.missed_share = std::max(options.missed_share, kScoutsMissedShare);
  if (is_large(*network_)) options.tolerance = std::max(options.tolerance, kCityGap);
  return under(std::move(sketch));
}

TollProblem TollProblem::resampled() const {
  if (!samples_trees()) return *this;
  Sketch sketch{options_, start()};
  sketch.options.seed = hash_of(options_.seed, 2);
  return under(std::move(sketch));
}

TollProblem TollProblem::with(Tariff tariff, const std::vector<int>& roads, Brief brief) const {
  TollProblem problem = *this;
  problem.rule_ = tariff.rule_on(roads);
  problem.terms_.tariff = std::move(tariff);
  problem.levels_of_ = levels_by_group(*network_, roads, brief.groups);
  problem.terms_.brief = std::move(brief);
  problem.set_traffic({});
  return problem;
}

std::shared_ptr<const Score> TollProblem::untolled(const std::vector<Vector>& charge_cases) {
  Traffic& traffic = *traffic_;
  const auto solve = [&] {
    Scorer alone(times(), *traffic.model, {objective()}, traffic.model->assignment(charge_cases),
                 nullptr);
    return alone.score(Vector(times().arc_count()), {}, false);
  };
  if (charge_cases.empty()) return {traffic_, &traffic.baseline.get(solve)};
  return traffic.extended_baselines.get(hash_of(charge_cases), solve);
}

Scorer TollProblem::scorer(const std::vector<Design>& cases) {
  TrafficModel& model = *traffic_->model;
  std::vector<Vector> charges;
  for (const Design& design : cases) {
    if (samples_routes() && sum(design.tolls) > 0) {
      const Vector toll = design.over_all(times().arc_count());
      charges.push_back(
          model.layers().charges(tariff(), tolls_in_force(*network_, tariff(), toll)));
    }
  }
  std::unique_ptr<Assignment> assignment = model.assignment(charges);  // It holds the routes.
  return {times(), model, terms_, std::move(assignment), untolled(charges)};
}

Score TollProblem::untolled_with_gradient(Scorer& scorer) {
  const Vector none(times().arc_count());
  if (samples_routes() || !brief().empty()) return scorer.score(none);
  const std::uint64_t key = hash_of(encode(tariff()));
  return *traffic_->with_gradient.get(key, [&] { return this->scorer({}).score(none); });
}

std::shared_ptr<const Journeys> TollProblem::untolled_journeys(Scorer& scorer) {
  const Vector none(times().arc_count());
  if (samples_routes()) {
    return std::make_shared<Journeys>(scorer.journeys(none, scorer.untolled().load));
  }
  return {traffic_, &traffic_->journeys.get([&] { return this->scorer({}).journeys(none, {}); })};
}

// The levels double, from about half a link's time, or grow faster where the range is vast.
std::vector<Design> TollProblem::cases_up_to(const Design& highest) const {
  constexpr double kMostCases = 7;
  if (highest.tolls.empty()) return {};
  const double span = std::max(1.0, 2 * std::ranges::max(highest.tolls) / toll_scale());
  const int steps = static_cast<int>(std::min(std::floor(std::log2(span)), kMostCases - 1));
  const double ratio = std::max(2.0, std::pow(span, 1 / kMostCases));
  std::vector<Design> cases;
  for (int step = steps; step >= 0; --step) {
    for (double& toll : cases.emplace_back(highest).tolls) toll /= std::pow(ratio, step);
  }
  return cases;
}

std::vector<TollProblem> TollProblem::smoother_problems() const {
  constexpr double kSlightRouteWork = 0.1;
  constexpr double kLeadingFlowError = 0.03;
  const auto work = [&] { return traffic_->route_work.get([&] { return route_work(*network_); }); };
  const bool on_routes = !options_.trees() && (alpha_ > 0 || work() < kSlightRouteWork);
  ModelOptions options = default_options(
      *network_, on_routes ? ChoiceMethod::kMendellElston : ChoiceMethod::kTrees, std::nullopt);
  options.tolerance = 1e-7;
  options.flow_error = std::max(options_.flow_error, kLeadingFlowError);
  options.quantiles = refines_quantiles() ? options.quantiles : options_.quantiles;
  options.refines_quantiles = options_.refines_quantiles;
  const double variance = typical_variance(layers(), options_.variance, alpha_);
  std::vector<TollProblem> problems;
  // A city's many choices smooth it already.
  for (const double alpha : is_large(*network_) ? Vector{0.03} : Vector{0.3, 0.03, 0.003}) {
    if (typical_variance(layers(), options.variance, alpha) <= 7 * variance) break;
    TollProblem& smoother = problems.emplace_back(network_, options, objective(), alpha);
    smoother.terms_ = terms_;
    smoother.levels_of_ = levels_of_;
    smoother.rule_ = rule_;
    smoother.set_traffic({});
  }
  return problems;
}

// The flows under marginal times are those that charging x t'(x) brings about. Where tolls are
// money, the delay is valued by the mean traveller.
Vector TollProblem::marginal_cost_tolls() const {
  const LinkTimes marginal(*network_, LinkTimes::Kind::kMarginal);
  const auto model = make_traffic_model(*network_, marginal, options_, alpha_);
  const Layers& layers = model->layers();
  const Vector load = layers.load_of(model->assignment({})->solve(layers.own_charge(), {}).flow);
  const double value = mean_value_of_time(*network_);
  Vector toll(times().arc_count());
  for (int link = 0; link < times().link_count(); ++link) {
    const double length = tariff().per_length ? network_->links[link].length : 1;
    if (length > 0) toll[link] = value * load[link] * times().at(link, load[link]).slope / length;
  }
  if (tariff().schedule.empty()) return toll;
  // The tolls whose schedule comes nearest to those, for the mean traveller.
  Vector weight = tolls_in_force(*network_, tariff(), Vector(toll.size(), 1.0));
  for (int link = 0; link < times().link_count(); ++link) {
    toll[link] *= load[link];
    weight[link] *= load[link];
  }
  toll = through_schedule(*network_, tariff(), std::move(toll));
  weight = through_schedule(*network_, tariff(), std::move(weight));
  for (int arc = 0; arc < size_of(toll); ++arc)
    toll[arc] = weight[arc] > 0 ? toll[arc] / weight[arc] : 0;
  return toll;
}

double TollProblem::mean_external_cost() {
  return traffic_->mean_external_cost.get([&] {
    const Vector& load = baseline().load;
    return mean_value_of_time(*network_) * layers().in_play().mean([&](int link) {
      return load[link] * load[link] * times().at(link, load[link]).slope;
    });
  });
}

}  // namespace tollsweep
