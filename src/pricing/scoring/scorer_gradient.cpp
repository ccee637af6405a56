// The derivatives of a blend of the objective and of measures, at a scorer's latest solution.
#include "tollsweep/pricing/scoring/scorer.hpp"

namespace tollsweep {
namespace {

// What a blend counts a unit of each for, in one segment.
struct Factors {
  Factors(const Blend& blend, const Objective& objective, int segment)
      : revenue(blend.objective * (objective.welfare ? 1 : objective.mu) + blend.revenue[segment]),
        fixed_tolls((objective.welfare ? blend.objective : 0) + blend.revenue[segment]),
        surplus((objective.welfare ? blend.objective : 0) + blend.surplus[segment]) {}

  double revenue;
  double fixed_tolls;
  double surplus;
};

}  // namespace

// A vehicle counts by what it pays, by its own time, and by the delay that it causes the others.
Weights Scorer::weights_of(const Blend& blend) const {
  const Layers& layers = *layers_;
  const State& state = latest_;
  const Objective& objective = terms_.objective;
  const double on_time = objective.welfare ? 0 : blend.objective * (1 - objective.mu);
  Weights weights{Vector(layers.arc_count())};
  Vector delayed(layers.link_count());
  for (int link = 0; link < layers.link_count(); ++link)
    delayed[link] = on_time * state.valued_flow[link];
  for (int layer = 0; layer < layers.size(); ++layer) {
    const double surplus = Factors(blend, objective, layers[layer].segment).surplus;
    weights.user_cost.push_back(0 - surplus);
    const double on_own_time = blend.travel_time[layers[layer].segment];
    if (surplus == 0 && on_own_time == 0) continue;
    layers.routing(layer).for_each_road([&](int edge, int link) {
      const int arc = layers.arc(layer, edge);
      if (surplus != 0) delayed[link] += surplus * layers[layer].value * state.users.by_time[arc];
      delayed[link] -= on_own_time * state.equilibrium.flow[arc];
    });
  }
  const Vector& fixed_tolls = layers.network().fixed_tolls;
  const bool apart = !objective.welfare && !state.equilibrium.valued_flow.empty();
  if (apart) weights.valued_flow = weights.flow;
  for (int layer = 0; layer < layers.size(); ++layer) {
    const Factors factors(blend, objective, layers[layer].segment);
    const double pce = layers[layer].users->pce;
    const Vector& time = state.time[layers[layer].period];
    layers.routing(layer).for_each_road([&](int edge, int link) {
      const int arc = layers.arc(layer, edge);
      double& weight = weights.flow[arc];
      weight = factors.revenue * state.paid[arc] - pce * delayed[link] * state.slope[link] +
               blend.travel_time[layers[layer].segment] * time[edge];
      if (!fixed_tolls.empty()) weight += factors.fixed_tolls * fixed_tolls[link];
      if (!state.social_cost.empty()) weight -= blend.objective * state.social_cost[arc];
      if (!blend.load.empty()) weight += pce * blend.load[link];
      (apart ? weights.valued_flow[arc] : weight) -= on_time * layers[layer].value * time[edge];
    });
  }
  return weights;
}

// dZ/dtoll = (partial Z / partial toll) + (dx/dtoll)' (partial Z / partial x).
Vector Scorer::gradient_from(const Blend& blend, const Vector& by_charge, Vector* paying) const {
  const Layers& layers = *layers_;
  Vector gradient(arc_count());
  if (paying != nullptr) paying->assign(arc_count(), 0);
  layers.for_each_arc([&](int layer, int layered, int arc) {
    const Factors factors(blend, terms_.objective, layers[layer].segment);
    const double flow = latest_.equilibrium.flow[layered];
    double direct = arc < layers.link_count() ? factors.revenue * flow : 0;
    if (factors.surplus != 0) direct -= factors.surplus * latest_.users.by_charge[layered];
    const double rate = layers.price_of(layer, layered, arc, terms_.tariff, latest_.toll[arc]).rate;
    gradient[arc] += rate * (direct + by_charge[layered] / layers[layer].value);
    if (paying != nullptr) (*paying)[arc] += rate * flow;
  });
  if (paying != nullptr) *paying = by_toll(std::move(*paying));
  return by_toll(std::move(gradient));
}

Vector Scorer::gradient_of(const Score& score, double on_objective, const Vector& pressure,
                           double on_revenue) {
  Blend blend(layers_->network(), on_objective);
  std::ranges::fill(blend.revenue, on_revenue);
  for (int index = 0; index < size_of(pressure); ++index) {
    const Requirement& each = terms_.brief.requirements[index];
    const double weight = pressure[index] / score.standings[index].size;
    if (weight != 0) measures_.add_to(blend, each, each.is_floor ? weight : -weight, score.load);
  }
  return gradient_from(blend, assignment_->sensitivity(weights_of(blend)).by_charge, nullptr);
}

Vector Scorer::gradient_of_excess(const Score& score, int requirement) {
  Vector pressure(score.standings.size());
  pressure[requirement] = -1;
  return gradient_of(score, 0, pressure);
}

}  // namespace tollsweep
