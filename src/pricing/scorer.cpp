#include "tollsweep/pricing/scorer.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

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
      assignment_(std::move(assignment)),
      untolled_(std::move(untolled)) {}

Score Scorer::score(const Vector& toll, const Vector& guess, bool with_gradient) {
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
    if (with_gradient) set_gradient(state, sensitivity.by_charge, result);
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
  state.time.resize(layers.link_count());
  state.slope.resize(layers.link_count());
  for (int link = 0; link < layers.link_count(); ++link) {
    const auto [time, slope] = times_->at(link, score.load[link]);
    state.time[link] = time;
    state.slope[link] = slope;
  }
  score.flow.resize(arc_count());
  state.valued_flow.resize(layers.link_count());
  layers.for_each_arc([&](int layer, int layered, int arc) {
    score.flow[arc] += equilibrium.flow[layered];
    if (arc < layers.link_count()) state.valued_flow[arc] += layers[layer].value * valued[layered];
  });
  score.user_cost = state.users.by_layer.empty() ? kMissing : 0;
  score.classes.assign(layers.network().classes.size(), score);
  for (int layer = 0; layer < layers.size(); ++layer) {
    const auto flow = layers.links_of(layer, equilibrium.flow);
    const double travel_time = dot(flow, state.time);
    const double revenue = dot(flow, layers.links_of(layer, state.paid));
    for (Totals* totals :
         {static_cast<Totals*>(&score), &score.classes[layers[layer].user_class]}) {
      totals->trips += equilibrium.trips[layer];
      totals->travel_time += travel_time;
      totals->revenue += revenue;
      totals->fixed_tolls += dot(layers.network().fixed_tolls, flow);
      if (!state.users.by_layer.empty())
        totals->user_cost += layers[layer].value * state.users.by_layer[layer];
    }
  }
  score.objective = objective_.welfare
                        ? score.revenue + score.fixed_tolls - score.user_cost
                        : objective_.mu * score.revenue -
                              (1 - objective_.mu) * dot(state.valued_flow, state.time);
}

// A vehicle counts by what it pays, by its own time, and by the delay that it causes the others.
Weights Scorer::weights_of(const State& state) const {
  const Layers& layers = *layers_;
  const bool welfare = objective_.welfare;
  const double on_revenue = welfare ? 1 : objective_.mu;
  const double on_time = welfare ? 0 : 1 - objective_.mu;
  Vector delayed(layers.link_count());
  for (int link = 0; link < layers.link_count(); ++link) {
    delayed[link] = on_time * state.valued_flow[link];
    for (int layer = 0; welfare && layer < layers.size(); ++layer) {
      delayed[link] += layers[layer].value * state.users.by_time[layers.arc(layer, link)];
    }
  }
  Weights weights{Vector(layers.arc_count()), {}, welfare ? -1.0 : 0.0};
  const Vector& fixed_tolls = layers.network().fixed_tolls;
  const bool apart = !welfare && !state.equilibrium.valued_flow.empty();
  if (apart) weights.valued_flow = weights.flow;
  for (int layer = 0; layer < layers.size(); ++layer) {
    for (int link = 0; link < layers.link_count(); ++link) {
      const int arc = layers.arc(layer, link);
      weights.flow[arc] = on_revenue * state.paid[arc] -
                          layers[layer].users->pce * delayed[link] * state.slope[link];
      if (welfare && !fixed_tolls.empty()) weights.flow[arc] += fixed_tolls[link];
      (apart ? weights.valued_flow : weights.flow)[arc] -=
          on_time * layers[layer].value * state.time[link];
    }
  }
  return weights;
}

// dZ/dtoll = (partial Z / partial toll) + (dx/dtoll)' (partial Z / partial x).
void Scorer::set_gradient(const State& state, const Vector& by_charge, Score& score) const {
  const Layers& layers = *layers_;
  score.gradient.assign(arc_count(), 0);
  score.paying.assign(arc_count(), 0);
  layers.for_each_arc([&](int layer, int layered, int arc) {
    const double paying = state.equilibrium.flow[layered];
    const double earning = arc < layers.link_count() ? paying : 0;
    const double direct =
        objective_.welfare ? earning - state.users.by_charge[layered] : objective_.mu * earning;
    const double rate = layers.rate(tariff_, layer, arc);
    score.gradient[arc] += rate * (direct + by_charge[layered] / layers[layer].value);
    score.paying[arc] += rate * paying;
  });
}

}  // namespace tollsweep
