#include "tollsweep/pricing/toll_problem.hpp"

#include <algorithm>

namespace tollsweep {

TollProblem::TollProblem(const Network& network, const ModelOptions& options, Objective objective,
                         double alpha)
    : network_(&network),
      options_(options),
      objective_(objective),
      alpha_(alpha),
      trips_(total_trips(network)),
      times_(network),
      model_(make_traffic_model(network, times_, options, alpha)) {}

Scorer TollProblem::scorer(const std::vector<Design>& cases) {
  std::vector<Vector> tolls;
  for (const Design& design : cases) {
    if (samples_routes() && sum(design.tolls) > 0) {
      tolls.push_back(design.over_all(times_.arc_count()));
    }
  }
  return {times_, trips_, objective_, model_->assignment(tolls)};
}

const Score& TollProblem::baseline() {
  if (!baseline_) baseline_ = scorer({}).score(Vector(times_.arc_count()), {}, false);
  return *baseline_;
}

// The levels double, from about half a link's time, or grow faster where the range is vast.
std::vector<Design> TollProblem::cases_up_to(const Design& highest) const {
  constexpr double kMostCases = 7;
  if (highest.tolls.empty()) return {};
  const double span = std::max(1.0, 2 * std::ranges::max(highest.tolls) / time_scale(*network_));
  const int steps = static_cast<int>(std::min(std::floor(std::log2(span)), kMostCases - 1));
  const double ratio = std::max(2.0, std::pow(span, 1 / kMostCases));
  std::vector<Design> cases;
  for (int step = steps; step >= 0; --step) {
    for (double& toll : cases.emplace_back(highest).tolls) toll /= std::pow(ratio, step);
  }
  return cases;
}

BoxOptions TollProblem::box(const SearchOptions& search) const {
  return {search.min, search.max, std::min(time_scale(*network_), (search.max - search.min) / 4),
          1e-5 * trips_};
}

std::vector<std::unique_ptr<TollProblem>> TollProblem::smoother_problems() const {
  ModelOptions options = default_options(*network_, ChoiceMethod::kMendellElston, std::nullopt);
  options.tolerance = 1e-7;
  const double variance = sum(perception_variance(*network_, options_.variance, alpha_));
  std::vector<std::unique_ptr<TollProblem>> problems;
  for (const double alpha : {0.3, 0.03, 0.003}) {
    if (sum(perception_variance(*network_, options.variance, alpha)) <= 7 * variance) break;
    problems.push_back(std::make_unique<TollProblem>(*network_, options, objective_, alpha));
  }
  return problems;
}

// Charging x t'(x) is the same as multiplying each delay by its power plus one.
Vector TollProblem::marginal_cost_tolls() const {
  Network marginal = *network_;
  for (Link& link : marginal.links) link.delay *= link.power > 0 ? link.power + 1 : 1;
  TollProblem problem(marginal, options_, {}, alpha_);
  const Vector& flow = problem.baseline().flow;
  Vector toll(times_.arc_count());
  for (int link = 0; link < times_.link_count(); ++link) {
    toll[link] = flow[link] * times_.at(link, flow[link]).slope;
  }
  return toll;
}

}  // namespace tollsweep
