#include "tollsweep/pricing/scoring/scorer.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "tollsweep/base/stage.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/design.hpp"

namespace tollsweep {

namespace {

Totals difference(const Totals& after, const Totals& before) {
  return {after.trips - before.trips,
          after.travel_time - before.travel_time,
          after.revenue - before.revenue,
          after.fixed_tolls - before.fixed_tolls,
          after.user_cost - before.user_cost,
          after.distance - before.distance,
          after.external_cost - before.external_cost,
          after.objective - before.objective};
}

}  // namespace

Scorer::Scorer(const LinkTimes& times, const TrafficModel& model, Terms terms,
               std::unique_ptr<Assignment> assignment, std::shared_ptr<const Score> untolled)
    : times_(&times),
      layers_(&model.layers()),
      terms_(std::move(terms)),
      sampled_(model.sampling() == Sampling::kTravellers),
      tie_breaking_share_(model.tie_breaking_share()),
      ties_(tie_breaking_share_ > 0 ? effect_of_ties(*layers_, terms_) : TieEffect::kNone),
      measures_(layers_->network(), times, terms_.tolerance, sampled_),
      assignment_(std::move(assignment)),
      needs_users_(terms_.objective.welfare || layers_->network().in_money() ||
                   std::ranges::count(terms_.brief.requirements, Measure::kSurplusChange,
                                      &Requirement::measure) > 0),
      untolled_(std::move(untolled)) {
  assignment_->set_shares_ties(ties_ != TieEffect::kNone);
  if (!std::ranges::all_of(terms_.brief.requirements, &Requirement::is_on_links)) prepare_changes();
}

// A requirement on a change needs more of the no-toll solution than its score has.
void Scorer::prepare_changes() {
  const Score own = solve(Vector(arc_count()), {});
  if (needs_users_ && std::isnan(untolled_->user_cost)) {
    auto whole = std::make_shared<Score>(*untolled_);
    whole->user_cost = own.user_cost;
    whole->change.user_cost = 0;
    for (int segment = 0; segment < size_of(own.segments); ++segment) {
      whole->segments[segment].user_cost = own.segments[segment].user_cost;
      whole->segment_changes[segment].user_cost = 0;
    }
    untolled_ = std::move(whole);
  }
  for (const Requirement& each : terms_.brief.requirements)
    untolled_noise_.push_back(sampled_ && each.measure < Measure::kTravelTime ? noise_of(each)
                                                                              : Vector());
}

Vector Scorer::noise_of(const Requirement& requirement) {
  Blend blend(layers_->network(), 0);
  measures_.add_to(blend, requirement, 1, {});
  Weights weights = weights_of(blend);
  weights.noise_only = true;
  return assignment_->sensitivity(weights).noise;
}

void Scorer::add_standings(Score& score) {
  const std::vector<Requirement>& requirements = terms_.brief.requirements;
  std::vector<Vector> load_noise;
  if (std::ranges::any_of(requirements, &Requirement::is_on_links))
    load_noise = assignment_->load_noise();
  for (int index = 0; index < size_of(requirements); ++index) {
    const Requirement& each = requirements[index];
    double error = measures_.error_of(each, score.load, load_noise);
    if (sampled_ && !each.is_on_links()) {
      Vector noise = noise_of(each);
      for (int part = 0; part < size_of(untolled_noise_[index]); ++part)
        noise[part] -= untolled_noise_[index][part];
      error = std::sqrt(dot(noise, noise));
    }
    score.standings.push_back(measures_.standing(each, score, *untolled_, error));
  }
}

void Scorer::begin_search() {
  skips_ties_ = ties_ == TieEffect::kOnAccounts;
  if (skips_ties_) assignment_->set_shares_ties(false);
}

void Scorer::end_search(const Vector& toll, Score& found) {
  if (!std::exchange(skips_ties_, false)) return;
  assignment_->set_shares_ties(true);
  if (found.tolled_links == 0) return;
  Score whole = score(toll, found.load);
  whole.convergence.converged &= found.convergence.converged;
  whole.rival_benefit = found.rival_benefit;
  found = std::move(whole);
}

double Scorer::sorting_toll() const {
  return tie_breaking_share_ * std::min(layers_->toll_scale(terms_.tariff), terms_.tariff.cap);
}

Score Scorer::no_toll() const {
  Score score = *untolled_;
  for (const Requirement& each : terms_.brief.requirements)
    score.standings.push_back(measures_.standing(each, score, score, 0));
  return score;
}

Score Scorer::solve(const Vector& toll, const Vector& guess) {
  latest_ = {};
  latest_.toll = in_force(toll);
  latest_.equilibrium = assignment_->solve(layers_->charges(terms_.tariff, latest_.toll), guess);
  latest_.paid = layers_->payments(terms_.tariff, latest_.toll);
  if (needs_users_) latest_.users = assignment_->user_cost();
  Score result;
  result.convergence = latest_.equilibrium.convergence;
  result.flow_error = latest_.equilibrium.flow_error;
  add_up(latest_, result);
  add_costs(latest_, result);
  add_turns(latest_, result);
  return result;
}

Vector Scorer::load_under(const LinkTimes& times, const Vector& toll, const Vector& guess) {
  assignment_->set_times(times);
  const Equilibrium found = assignment_->solve(charges_at(toll), guess);
  assignment_->set_times(*times_);
  count_solve(layers_, kMissing);
  return layers_->load_of(found.flow);
}

// With no toll, Wardrop's flows may be split into routes in many ways, which differ in how many
// trips meet the links and in their classes. The least toll picks one. So the slopes are carried
// back from two small tolls. Those of quantiles are no guide in any case, and are not worth that.
Score Scorer::score_as_tolls_begin(const std::vector<int>& arcs) {
  const bool mixes_classes = layers_->kind_count() > 1 && !values_of_time_vary(layers_->network());
  if (tie_breaking_share_ == 0 || (layers_->rule().once.empty() && !mixes_classes))
    return score(Vector(arc_count()));
  const double small = sorting_toll();
  constexpr double kSortingFactor =
      20;  // So small a toll leaves traces on the wrong routes at first.
  const auto toll_at = [&](double level) {
    return Design::uniform(arcs, level).over_all(arc_count());
  };
  assignment_->solve(charges_at(toll_at(kSortingFactor * small)), {});
  const Score far = score(toll_at(2 * small));
  const Score near = score(toll_at(small));
  Score result = *untolled_;
  for (Vector Score::*slopes : {&Score::gradient, &Score::paying}) {
    for (int arc = 0; arc < arc_count(); ++arc)
      (result.*slopes).push_back(2 * (near.*slopes)[arc] - (far.*slopes)[arc]);
  }
  result.reached = result.convergence.converged =
      near.convergence.converged && far.convergence.converged;
  add_standings(result);
  return result;
}

Score Scorer::score(const Vector& toll, const Vector& guess, bool with_gradient) {
  if (with_gradient && tie_breaking_share_ > 0 && !layers_->rule().once.empty() && sum(toll) == 0)
    return score_as_tolls_begin(links_in(layers_->network(), layers_->rule().once));
  Score result = solve(toll, guess);
  if (with_gradient || sampled_) {
    const Blend objective(layers_->network(), 1);
    Weights weights = weights_of(objective);
    weights.noise_only = !with_gradient;
    Sensitivity sensitivity = assignment_->sensitivity(weights);
    result.convergence.converged = result.convergence.converged && sensitivity.converged;
    result.noise = std::move(sensitivity.noise);
    if (with_gradient)
      result.gradient = gradient_from(objective, sensitivity.by_charge, &result.paying);
  }
  if (!std::isfinite(result.objective + sum(result.gradient) + sum(result.noise))) {
    throw std::overflow_error("the objective overflowed; check the tolls, capacities and powers");
  }
  if (untolled_ && sum(toll) == 0) {  // Solved again, it would differ by the solver's error.
    Score again = std::exchange(result, *untolled_);
    result.gradient = std::move(again.gradient);
    result.paying = std::move(again.paying);
    result.convergence.converged = result.convergence.converged && again.convergence.converged;
  }
  const Score& start = untolled_ ? *untolled_ : result;
  result.benefit = result.objective - start.objective;
  result.benefit_error = error_of_difference(result, start);
  result.change = difference(result, start);
  result.segment_changes.resize(result.segments.size());
  std::ranges::transform(result.segments, start.segments, result.segment_changes.begin(),
                         difference);
  result.convergence.converged = result.convergence.converged && start.convergence.converged;
  result.reached = result.convergence.converged;
  result.tolled_links = static_cast<int>(toll.size() - std::ranges::count(toll, 0.0));
  add_standings(result);
  hope_ = std::max(hope_, result.hope());
  if (result.tolled_links > 0)
    count_solve(layers_, result.reached && result.shortfall() == 0 ? result.benefit : kMissing);
  return result;
}

Journeys Scorer::journeys(const Vector& toll, const Vector& guess, Detail detail) {
  const Layers& layers = *layers_;
  const Vector load = layers.load_of(assignment_->solve(charges_at(toll), guess).flow);
  return assignment_->journeys({layers, *times_, load, terms_.tariff, in_force(toll), detail});
}

void Scorer::add_up(State& state, Score& score) const {
  const Layers& layers = *layers_;
  const Equilibrium& equilibrium = state.equilibrium;
  const Vector& valued =
      equilibrium.valued_flow.empty() ? equilibrium.flow : equilibrium.valued_flow;
  score.load = layers.load_of(equilibrium.flow);
  Vector link_time(layers.link_count());
  state.slope.resize(layers.link_count());
  for (int link = 0; link < layers.link_count(); ++link) {
    const auto [time, slope] = times_->at(link, score.load[link]);
    link_time[link] = time;
    state.slope[link] = slope;
  }
  state.time =
      layers.by_period([&](const Routing& routing) { return routing.edge_times(link_time); });
  const Vector& own_tolls = layers.network().fixed_tolls;
  const std::vector<Vector> fixed_tolls =
      own_tolls.empty() ? std::vector<Vector>(layers.period_count()) : layers.on_edges(own_tolls);
  Vector valued_time(layers.network().segment_count());
  score.flow.resize(arc_count());
  state.valued_flow.resize(layers.link_count());
  layers.for_each_arc([&](int layer, int layered, int arc) {
    score.flow[arc] += equilibrium.flow[layered];
    if (arc < layers.link_count()) state.valued_flow[arc] += layers[layer].value * valued[layered];
  });
  score.user_cost = state.users.by_layer.empty() ? kMissing : 0;
  score.segments.assign(valued_time.size(), score);
  for (int layer = 0; layer < layers.size(); ++layer) {
    const auto flow = layers.edges_of(layer, equilibrium.flow);
    const Vector& time = state.time[layers[layer].period];
    const double travel_time = dot(flow, time);
    const double revenue = dot(flow, layers.edges_of(layer, state.paid));
    valued_time[layers[layer].segment] +=
        layers[layer].value * dot(layers.edges_of(layer, valued), time);
    for (Totals* totals : {static_cast<Totals*>(&score), &score.segments[layers[layer].segment]}) {
      totals->trips += equilibrium.trips[layer];
      totals->travel_time += travel_time;
      totals->revenue += revenue;
      totals->fixed_tolls += dot(fixed_tolls[layers[layer].period], flow);
      if (!state.users.by_layer.empty())
        totals->user_cost += layers[layer].value * state.users.by_layer[layer];
    }
  }
  const auto set_objective = [&, mu = terms_.objective.mu](double time, Totals& totals) {
    totals.objective = terms_.objective.welfare ? totals.all_tolls() - totals.user_cost
                                                : mu * totals.revenue - (1 - mu) * time;
  };
  set_objective(sum(valued_time), score);
  for (int segment = 0; segment < size_of(valued_time); ++segment)
    set_objective(valued_time[segment], score.segments[segment]);
}

// Under a cap every passage is still recorded, so it counts as a payment.
void Scorer::add_costs(State& state, Score& score) const {
  const Network& network = layers_->network();
  const CollectionCost& collection = terms_.brief.collection;
  if (collection.any() || !network.external_costs.empty())
    state.social_cost.resize(layers_->arc_count());
  layers_->for_each_arc([&](int layer, int layered, int link) {
    if (link >= network.link_count()) return;
    const double flow = state.equilibrium.flow[layered];
    const int users = (*layers_)[layer].user_class;
    score.distance += flow * network.links[link].length;
    Totals& segment = score.segments[(*layers_)[layer].segment];
    segment.distance += flow * network.links[link].length;
    if (state.social_cost.empty()) return;
    const bool pays =
        state.toll[link] > 0 && terms_.tariff.multiplier_of(network, users) > 0 &&
        (layers_->rule().once.empty() ||
         layers_->price_of(layer, layered, link, terms_.tariff, state.toll[link]).paid > 0);
    const double external = network.external_costs.empty()
                                ? 0
                                : network.external_costs[users] * network.links[link].length;
    state.social_cost[layered] = external + (pays ? collection.per_payment : 0);
    segment.objective -= flow * state.social_cost[layered];
    score.external_cost += flow * external;
    score.collection_cost += pays ? flow * collection.per_payment : 0;
  });
  std::vector<bool> has_gantry(collection.any() ? network.road_count() : 0);
  for (int link = 0; collection.any() && link < network.link_count(); ++link) {
    if (state.toll[link] == 0 || has_gantry[network.road_of(link)]) continue;
    has_gantry[network.road_of(link)] = true;
    score.collection_cost += collection.per_link;
  }
  score.objective -= score.external_cost + score.collection_cost;
}

void Scorer::add_turns(const State& state, Score& score) const {
  const Routing& routing = layers_->routing();
  const std::size_t listed = listed_turns(layers_->network()).size();
  score.turn_flow.resize(listed * layers_->period_count());
  for (int layer = 0; !score.turn_flow.empty() && layer < layers_->size(); ++layer) {
    const auto flow = layers_->edges_of(layer, state.equilibrium.flow);
    score.turn_cost += (*layers_)[layer].users->pce * dot(flow, routing.penalty);
    for (int edge = 0; edge < routing.edge_count(); ++edge) {
      if (routing.turn[edge] != Routing::kNone)
        score.turn_flow[listed * (*layers_)[layer].period + routing.turn[edge]] += flow[edge];
    }
  }
}

}  // namespace tollsweep
