// With B the swaps that carry flow on both sides and D the cost slopes, equal costs require
// dx = -B (B' D B)^+ B' dcharge. That matrix is symmetric, so the same solve serves the adjoint.
// Elastic demand is an outer solve round that one.
#include <algorithm>

#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

namespace tollsweep {
namespace {

using Swap = RouteSwaps::Swap;

// Swaps may depend on one another. Where classes can then trade places at no cost, the objective
// need not even be unique, so this takes conjugate residuals, which find a least-squares solution.
bool solve_swaps(const RouteSwaps& all, const std::vector<Swap>& used, const Vector& slope,
                 double scale, Vector& right) {
  const int count = size_of(used);
  Vector diagonal(count);
  Vector residual(count);  // Divided by the diagonal.
  for (int s = 0; s < count; ++s)
    residual[s] = right[s] / (diagonal[s] = all.curvature(used[s], slope));
  Vector& solution = right;
  std::ranges::fill(solution, 0.0);
  Vector direction(count);
  Vector image(count);
  Vector change(slope.size());
  double previous = kInfinity;
  for (int iteration = 0; iteration < 1000 + 10 * count; ++iteration) {
    std::ranges::fill(change, 0.0);
    for (int s = 0; s < count; ++s) all.add_along(used[s], residual[s], change);
    double error = 0;
    for (int element = 0; element < size_of(change); ++element) {
      error += change[element] * change[element] * slope[element];
      change[element] *= slope[element];
    }
    if (error <= scale) return true;
    double image_size = 0;
    for (int s = 0; s < count; ++s) {
      direction[s] = residual[s] + error / previous * direction[s];
      image[s] = all.difference(used[s], change) + error / previous * image[s];
      image_size += image[s] * image[s] / diagonal[s];
    }
    previous = error;
    const double length = error / image_size;
    if (!std::isfinite(length)) break;
    for (int s = 0; s < count; ++s) {
      solution[s] += length * direction[s];
      residual[s] -= length * image[s] / diagonal[s];
    }
  }
  return false;
}

// Conjugate gradients for the rise in costs that the demand responds to. `shift` comes as the
// swaps' right-hand side. Leaves the demand settled.
bool solve_with_demand(const RouteSwaps& all, const std::vector<Swap>& used, const Vector& slope,
                       double scale, double squared_accuracy, TreeDemand& demand, Vector& shift) {
  constexpr double kOverSwaps = 1e5;  // The inner solves must be the finer.
  constexpr int kMostSteps = 500;
  bool solved = true;
  // The rise that a change of `load` comes to, once the swaps have shifted by `own`.
  const auto rise_from = [&](Vector load, Vector& own) {
    Vector first(load.size());
    std::ranges::transform(load, slope, first.begin(), std::multiplies());
    for (int s = 0; s < size_of(used); ++s) own[s] -= all.difference(used[s], first);
    solved &= solve_swaps(all, used, slope, scale + squared_accuracy * dot(load, first), own);
    for (int s = 0; s < size_of(used); ++s) all.add_along(used[s], own[s], load);
    std::ranges::transform(load, slope, load.begin(), std::multiplies());
    return load;
  };
  Vector shortfall = rise_from(demand.lacking().load, shift);
  Vector rise(slope.size());
  DemandDirections direction;
  double first_size = 0;
  for (int step = 0;; ++step) {
    const Vector product = demand.times(shortfall).load;
    const double size = dot(shortfall, product);
    first_size = std::max(first_size, size);
    if (size <= kOverSwaps * squared_accuracy * first_size || step == kMostSteps) {
      demand.settle_on(rise);
      return solved && step < kMostSteps;
    }
    direction.turn(shortfall, product);
    const Vector& load = direction.load;
    Vector own(used.size());
    const Vector relief = rise_from(load, own);
    const double length = dot(shortfall, load) / (dot(direction.rise, load) + dot(relief, load));
    for (int s = 0; s < size_of(used); ++s) shift[s] -= length * own[s];
    for (int link = 0; link < size_of(rise); ++link) {
      rise[link] += length * direction.rise[link];
      shortfall[link] -= length * (direction.rise[link] + relief[link]);
    }
  }
}

}  // namespace

Sensitivity swap_sensitivity(const RouteSwaps& swaps, const std::vector<int>& layer_of,
                             const ArcState& state, const Vector& weight, const Vector& more_worth,
                             TreeDemand* demand, double squared_accuracy) {
  const Layers& layers = *state.layers;
  std::vector<Swap> used;
  std::vector<RouteSwaps::Ways> ways;
  std::vector<int> place(swaps.swaps.size(), -1);
  for (int index = 0; index < size_of(place); ++index) {
    const Swap& swap = swaps.swaps[index];
    const double reach = std::min(-swap.least, swap.most) * swaps.curvature(swap, state.slope);
    if (reach <= std::abs(swaps.excess(swap, state))) continue;
    place[index] = size_of(used);
    used.push_back(swap);
    ways.push_back(swaps.ways_of(index));
  }
  // The layers of one swap share a shift in proportion to their flows.
  struct Part {
    int swap;
    int layer;
    double share;
  };
  std::vector<Part> parts;
  Vector shift(used.size());
  std::vector<int> last_part(used.size(), -1);
  for (const RouteSwaps::Member& member : swaps.members) {
    const int s = place[member.swap];
    if (s < 0) continue;
    const int layer = layer_of[member.origin];
    if (last_part[s] < 0 || parts[last_part[s]].layer != layer) {
      last_part[s] = size_of(parts);
      parts.push_back({s, layer, 0});
    }
    const double share = (member.most - member.least) / (used[s].most - used[s].least);
    parts[last_part[s]].share += share / layers[layer].users->pce;
    if (!more_worth.empty()) shift[s] -= share * more_worth[&member - swaps.members.data()];
  }
  // Calls `visit(layered arc, vehicles)` for a unit shift.
  const auto for_each_arc = [&](const Part& part, auto visit) {
    const auto along = [&](std::span<const int> side, double vehicles) {
      for (const int way : side) {
        if (way < layers.edge_count()) {
          visit(layers.arc(part.layer, way), vehicles);
        } else {
          visit(layers.edge_arc_count() + way - layers.edge_count(), vehicles);
        }
      }
    };
    along(ways[part.swap].gaining, part.share);
    along(ways[part.swap].losing, -part.share);
  };
  double scale = 0;
  for (const Part& part : parts) {
    const double bend = swaps.curvature(used[part.swap], state.slope);
    for_each_arc(part, [&](int arc, double vehicles) {
      shift[part.swap] -= vehicles * weight[arc];
      scale += std::pow(vehicles * weight[arc], 2) / bend;
    });
  }
  Sensitivity result{Vector(weight.size())};
  scale *= squared_accuracy;
  if (demand == nullptr) {
    result.converged = solve_swaps(swaps, used, state.slope, scale, shift);
  } else {
    result.converged =
        solve_with_demand(swaps, used, state.slope, scale, squared_accuracy, *demand, shift);
    demand->add_lack_to(result.by_charge);
  }
  for (const Part& part : parts) {
    const double pce = layers[part.layer].users->pce;
    for_each_arc(part, [&](int arc, double vehicles) {
      result.by_charge[arc] += pce * vehicles * shift[part.swap];
    });
  }
  return result;
}

}  // namespace tollsweep
