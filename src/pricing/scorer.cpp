#include "tollsweep/pricing/scorer.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "tollsweep/pricing/design.hpp"

namespace tollsweep {

namespace {

Totals difference(const Totals& after, const Totals& before) {
  return {after.trips - before.trips, after.travel_time - before.travel_time,
          after.revenue - before.revenue, after.fixed_tolls - before.fixed_tolls,
          after.user_cost - before.user_cost};
}

}  // namespace

double error_of_difference(const Score& one, const Score& other) {
  if (one.noise.empty()) return kMissing;
  if (one.objective == other.objective && one.noise == other.noise) return 0;
  // Two solves end with slightly different last steps, even where the toll moves no sample.
  constexpr double kSolverShare = 0.005;  // Of one objective's sampling error.
  double variance = kSolverShare * kSolverShare * dot(other.noise, other.noise);
  for (int part = 0; part < size_of(one.noise); ++part) {
    variance += std::pow(one.noise[part] - other.noise[part], 2);
  }
  return std::sqrt(variance);
}

Scorer::Scorer(const LinkTimes& times, const TrafficModel& model, Objective objective,
               Tariff tariff, std::unique_ptr<Assignment> assignment,
               std::shared_ptr<const Score> untolled)
    : times_(&times),
      layers_(&model.layers()),
      objective_(objective),
      tariff_(std::move(tariff)),
      sampled_(model.sampling() == Sampling::kTravellers),
      tie_breaking_share_(model.tie_breaking_share()),
      assignment_(std::move(assignment)),
      untolled_(std::move(untolled)) {}

// With no toll, Wardrop's flows may be split into routes in many ways, which differ in how many
// trips meet the links and in their classes. The least toll picks one. So the slopes are carried
// back from two small tolls. Those of quantiles are no guide in any case, and are not worth that.
Score Scorer::score_as_tolls_begin(const std::vector<int>& arcs) {
  const bool mixes_classes = layers_->size() > 1 && !values_of_time_vary(layers_->network());
  if (tie_breaking_share_ == 0 || (layers_->rule().once.empty() && !mixes_classes))
    return score(Vector(arc_count()));
  const double small = tie_breaking_share_ * std::min(layers_->toll_scale(tariff_), tariff_.cap);
  constexpr double kSortingFactor =
      20;  // So small a toll leaves traces on the wrong routes at first.
  const auto toll_at = [&](double level) {
    return Design::uniform(arcs, level).over_all(arc_count());
  };
  assignment_->solve(layers_->charges(tariff_, toll_at(kSortingFactor * small)), {});
  const Score far = score(toll_at(2 * small));
  const Score near = score(toll_at(small));
  Score result = *untolled_;
  for (Vector Score::*slopes : {&Score::gradient, &Score::paying}) {
    for (int arc = 0; arc < arc_count(); ++arc)
      (result.*slopes).push_back(2 * (near.*slopes)[arc] - (far.*slopes)[arc]);
  }
  result.convergence.converged = near.convergence.converged && far.convergence.converged;
  return result;
}

Score Scorer::score(const Vector& toll, const Vector& guess, bool with_gradient) {
  if (with_gradient && tie_breaking_share_ > 0 && !layers_->rule().once.empty() && sum(toll) == 0)
    return score_as_tolls_begin(layers_->rule().once);
  State state;
  state.equilibrium = assignment_->solve(layers_->charges(tariff_, toll), guess);
  state.paid = layers_->payments(tariff_, toll);
  if (objective_.welfare || layers_->network().in_money()) state.users = assignment_->user_cost();
  Score result;
  result.convergence = state.equilibrium.convergence;
  result.flow_error = state.equilibrium.flow_error;
  add_up(state, result);
  if (with_gradient || sampled_) {
    Weights weights = weights_of(state);
    weights.noise_only = !with_gradient;
    Sensitivity sensitivity = assignment_->sensitivity(weights);
    result.convergence.converged = result.convergence.converged && sensitivity.converged;
    result.noise = std::move(sensitivity.noise);
    if (with_gradient) set_gradient(state, toll, sensitivity.by_charge, result);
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
  result.class_changes.resize(result.classes.size());
  std::ranges::transform(result.classes, start.classes, result.class_changes.begin(), difference);
  result.convergence.converged = result.convergence.converged && start.convergence.converged;
  all_converged_ = all_converged_ && result.convergence.converged;
  return result;
}

Journeys Scorer::journeys(const Vector& toll, const Vector& guess) {
  const Layers& layers = *layers_;
  const Vector load = layers.load_of(assignment_->solve(layers.charges(tariff_, toll), guess).flow);
  Meters meters{{}, layers.payments(tariff_, toll), Vector(layers.arc_count())};
  for (int link = 0; link < layers.link_count(); ++link)
    meters.time.push_back(times_->at(link, load[link]).time);
  layers.for_each_arc(
      [&](int, int layered, int arc) { meters.tolled[layered] = toll[arc] > 0 ? 1 : 0; });
  return assignment_->journeys(meters);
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
  const Routing& routing = layers.routing();
  state.time = routing.edge_times(link_time);
  const Vector& own_tolls = layers.network().fixed_tolls;
  const Vector fixed_tolls = own_tolls.empty() ? Vector() : routing.on_edges(own_tolls);
  double valued_time = 0;
  score.flow.resize(arc_count());
  state.valued_flow.resize(layers.link_count());
  layers.for_each_arc([&](int layer, int layered, int arc) {
    score.flow[arc] += equilibrium.flow[layered];
    if (arc < layers.link_count()) state.valued_flow[arc] += layers[layer].value * valued[layered];
  });
  score.user_cost = state.users.by_layer.empty() ? kMissing : 0;
  score.classes.assign(layers.network().classes.size(), score);
  for (int layer = 0; layer < layers.size(); ++layer) {
    const auto flow = layers.edges_of(layer, equilibrium.flow);
    const double travel_time = dot(flow, state.time);
    const double revenue = dot(flow, layers.edges_of(layer, state.paid));
    valued_time += layers[layer].value * dot(layers.edges_of(layer, valued), state.time);
    for (Totals* totals :
         {static_cast<Totals*>(&score), &score.classes[layers[layer].user_class]}) {
      totals->trips += equilibrium.trips[layer];
      totals->travel_time += travel_time;
      totals->revenue += revenue;
      totals->fixed_tolls += dot(fixed_tolls, flow);
      if (!state.users.by_layer.empty())
        totals->user_cost += layers[layer].value * state.users.by_layer[layer];
    }
  }
  score.objective = objective_.welfare
                        ? score.revenue + score.fixed_tolls - score.user_cost
                        : objective_.mu * score.revenue - (1 - objective_.mu) * valued_time;
  add_turns(state, score);
}

void Scorer::add_turns(const State& state, Score& score) const {
  const Routing& routing = layers_->routing();
  score.turn_flow.resize(listed_turns(layers_->network()).size());
  for (int layer = 0; !score.turn_flow.empty() && layer < layers_->size(); ++layer) {
    const auto flow = layers_->edges_of(layer, state.equilibrium.flow);
    score.turn_cost += (*layers_)[layer].users->pce * dot(flow, routing.penalty);
    for (int edge = 0; edge < routing.edge_count(); ++edge) {
      if (routing.turn[edge] != Routing::kNone) score.turn_flow[routing.turn[edge]] += flow[edge];
    }
  }
}

// A vehicle counts by what it pays, by its own time, and by the delay that it causes the others.
Weights Scorer::weights_of(const State& state) const {
  const Layers& layers = *layers_;
  const bool welfare = objective_.welfare;
  const double on_revenue = welfare ? 1 : objective_.mu;
  const double on_time = welfare ? 0 : 1 - objective_.mu;
  Vector delayed(layers.link_count());
  for (int link = 0; link < layers.link_count(); ++link)
    delayed[link] = on_time * state.valued_flow[link];
  for (int layer = 0; welfare && layer < layers.size(); ++layer) {
    layers.routing().for_each_road([&](int edge, int link) {
      delayed[link] += layers[layer].value * state.users.by_time[layers.arc(layer, edge)];
    });
  }
  Weights weights{Vector(layers.arc_count()), {}, welfare ? -1.0 : 0.0};
  const Vector& fixed_tolls = layers.network().fixed_tolls;
  const bool apart = !welfare && !state.equilibrium.valued_flow.empty();
  if (apart) weights.valued_flow = weights.flow;
  for (int layer = 0; layer < layers.size(); ++layer) {
    layers.routing().for_each_road([&](int edge, int link) {
      const int arc = layers.arc(layer, edge);
      weights.flow[arc] = on_revenue * state.paid[arc] -
                          layers[layer].users->pce * delayed[link] * state.slope[link];
      if (welfare && !fixed_tolls.empty()) weights.flow[arc] += fixed_tolls[link];
      (apart ? weights.valued_flow : weights.flow)[arc] -=
          on_time * layers[layer].value * state.time[edge];
    });
  }
  return weights;
}

// dZ/dtoll = (partial Z / partial toll) + (dx/dtoll)' (partial Z / partial x).
void Scorer::set_gradient(const State& state, const Vector& toll, const Vector& by_charge,
                          Score& score) const {
  const Layers& layers = *layers_;
  score.gradient.assign(arc_count(), 0);
  score.paying.assign(arc_count(), 0);
  layers.for_each_arc([&](int layer, int layered, int arc) {
    const double paying = state.equilibrium.flow[layered];
    const double earning = arc < layers.link_count() ? paying : 0;
    const double direct =
        objective_.welfare ? earning - state.users.by_charge[layered] : objective_.mu * earning;
    const double rate = layers.price_of(layer, layered, arc, tariff_, toll[arc]).rate;
    score.gradient[arc] += rate * (direct + by_charge[layered] / layers[layer].value);
    score.paying[arc] += rate * paying;
  });
}

}  // namespace tollsweep
