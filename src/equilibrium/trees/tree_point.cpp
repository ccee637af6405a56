#include "tollsweep/equilibrium/trees/tree_point.hpp"

#include <algorithm>

#include "tollsweep/base/normal.hpp"

namespace tollsweep {
namespace {

// Of linear solves. The response is itself good to no more than a percent.
constexpr double kGuessAccuracy = 0.03;
constexpr double kAdjointAccuracy = 0.01;
constexpr double kNoiseAccuracy = 0.03;

// Where the loaded links have no variance, a small share of the mean serves.
double typical_deviation_at(const TreeSamples& samples, const Vector& load) {
  const Vector& deviation = samples.deviation;
  const double least = 1e-3 * samples.mean_deviation;
  const double typical = sum(load) > 0 ? std::max(dot(load, deviation) / sum(load), least) : least;
  return typical > 0 ? typical : 1;
}

// The change in load where each term's travellers shift by `amount(term)`, once times have reacted.
Vector settled_shift(const TreePoint& point, double accuracy, bool& converged, auto amount) {
  const Response& response = point.loading.response;
  Block change(point.load.size());
  for (int index = 0; index < size_of(response.terms); ++index) {
    const Response::Term& term = response.terms[index];
    const double shift = amount(index);
    for (const auto [link, coefficient] : response.links_of(term))
      change[link].column[0] += shift * coefficient;
  }
  converged = solve_with_response(response, point.slope, accuracy, change);
  return column_of(change, 0);
}

}  // namespace

Vector column_of(const Block& block, int column) {
  Vector values(block.size());
  for (int link = 0; link < size_of(block); ++link) values[link] = block[link].column[column];
  return values;
}

TreePoint::TreePoint(const LinkTimes& link_times, TreeLoader& loader, Vector link_load,
                     Vector arc_charge, ResponseOptions response)
    : times(&link_times), load(std::move(link_load)), charge(std::move(arc_charge)) {
  const Vector& deviation = loader.samples().deviation;
  times->costs(load, cost, slope);
  if (!std::isfinite(sum(cost) + sum(slope))) throw CostOverflow();
  response.typical_deviation = typical_deviation_at(loader.samples(), load);
  response.mean_load = sum(load) / std::max(1, size_of(loader.samples().layers->in_play().links));
  loading = loader.load({cost, charge}, response);
  shortfall = layers().load_of(loading.flow);
  for (int link = 0; link < size_of(load); ++link) {
    shortfall[link] -= load[link];
    if (deviation[link] > 0) slope[link] *= normal_below(cost[link] / deviation[link]);
  }
}

double TreePoint::descent(const Vector& direction, const Vector& aim) const {
  double total = 0;
  for (int link = 0; link < size_of(load); ++link) {
    total -= slope[link] * (shortfall[link] - aim[link]) * direction[link];
  }
  return total;
}

// The true change in time counts, since a link that is empty has no slope.
double TreePoint::energy(const Block& changes, int column) const {
  double total = 0;
  for (int link = 0; link < size_of(load); ++link) {
    const double change = changes[link].column[column];
    const double time_change =
        std::abs(change) < 0.1 * load[link]
            ? slope[link] * change
            : times->at(link, load[link] + change).time + times->fixed_cost(link) - cost[link];
    total += time_change * (change + loading.response.diagonal[link] * time_change);
  }
  return total;
}

Vector TreePoint::expected_change(const Vector& other_charge) const {
  const Response& response = loading.response;
  Vector rise(charge.size());
  std::ranges::transform(other_charge, charge, rise.begin(), std::minus());
  bool ignored = false;
  return settled_shift(*this, kGuessAccuracy, ignored, [&](int index) {
    const Response::Term& term = response.terms[index];
    return -layers()[term.layer].users->pce * term.per_value_weight *
           response.along_arcs(term, rise);
  });
}

void TreePoint::add_noise(double sign, int first_column, int count, Block& block) const {
  for (const NoiseGroup& group : loading.noise) {
    BlockRow factor{};
    for (int draw = 0; draw < count; ++draw) {
      factor.column[first_column + draw] =
          (hash_of(group.part, draw) % 2 == 0 ? sign : -sign) * layers()[group.layer].users->pce;
    }
    layers().routing(group.layer).for_each_road([&](int edge, int link) {
      for (int column = 0; column < kBlockWidth; ++column) {
        block[link].column[column] += factor.column[column] * group.flow[edge];
      }
    });
  }
}

Block TreePoint::load_noise() const {
  Block noise(load.size());
  add_noise(1, 0, kBlockWidth, noise);
  solve_with_response(loading.response, slope, kNoiseAccuracy, noise);
  return noise;
}

Block TreePoint::time_noise() const {
  Block noise = load_noise();
  for (int link = 0; link < size_of(noise); ++link) {
    for (double& draw : noise[link].column) draw *= slope[link];
  }
  return noise;
}

// A unit of load that is put on a link changes the objective through the times by
// -D (I + H D)^-1 H weight. With that added to the weights, nothing else needs to react.
Sensitivity TreePoint::sensitivity(const Weights& weights) const {
  const Response& response = loading.response;
  Vector on_flow(response.terms.size());
  Vector on_valued(response.terms.size());
  Sensitivity result{Vector(charge.size())};
  Vector on_load = settled_shift(*this, kAdjointAccuracy, result.converged, [&](int index) {
    const Response::Term& term = response.terms[index];
    on_flow[index] = response.along_arcs(term, weights.flow);
    if (!weights.valued_flow.empty())
      on_valued[index] = response.along_arcs(term, weights.valued_flow);
    return term.weight * on_flow[index] + term.valued_weight * on_valued[index];
  });
  for (int link = 0; link < size_of(load); ++link) on_load[link] *= -slope[link];
  for (int index = 0; index < size_of(response.terms); ++index) {
    const Response::Term& term = response.terms[index];
    const double whole =
        on_flow[index] + layers()[term.layer].users->pce * response.along_links(term, on_load);
    response.add_to_arcs(term, -term.per_value_weight * whole - term.weight * on_valued[index],
                         result.by_charge);
  }
  const std::vector<Vector> on_edge_load = layers().on_edges(on_load);
  result.noise.resize(loading.noise.size() / layers().period_count());
  for (const NoiseGroup& group : loading.noise) {
    const Layer& layer = layers()[group.layer];
    const auto weighted = [](const std::vector<float>& flow, std::span<const double> weight) {
      return std::inner_product(flow.begin(), flow.end(), weight.begin(), 0.0);
    };
    double noise = (weights.user_cost.empty() ? 0 : weights.user_cost[group.layer]) * layer.value *
                       group.user_cost +
                   weighted(group.flow, layers().edges_of(group.layer, weights.flow)) +
                   layer.users->pce * weighted(group.flow, on_edge_load[layer.period]);
    if (!weights.valued_flow.empty()) {
      noise += weighted(group.valued_flow.empty() ? group.flow : group.valued_flow,
                        layers().edges_of(group.layer, weights.valued_flow));
    }
    result.noise[group.part] += noise;
  }
  return result;
}

Vector TreePoint::by_time(const Vector& weight) const {
  const Response& response = loading.response;
  Vector on_flow(response.terms.size());
  bool ignored = false;
  Vector on_load = settled_shift(*this, kAdjointAccuracy, ignored, [&](int index) {
    return response.terms[index].weight *
           (on_flow[index] = response.along_arcs(response.terms[index], weight));
  });
  for (int link = 0; link < size_of(load); ++link) on_load[link] *= -slope[link];
  Vector result(charge.size());
  for (int index = 0; index < size_of(response.terms); ++index) {
    const Response::Term& term = response.terms[index];
    const double pce = layers()[term.layer].users->pce;
    response.add_to_arcs(
        term, -term.weight * (on_flow[index] + pce * response.along_links(term, on_load)), result);
  }
  return result;
}

}  // namespace tollsweep
