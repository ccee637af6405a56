// With B the swaps that carry flow on both sides and D the cost slopes, equal costs require
// dx = -B (B' D B)^+ B' dcharge. That matrix is symmetric, so the same solve serves the adjoint.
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

}  // namespace

Sensitivity swap_sensitivity(const RouteSwaps& swaps, const std::vector<int>& layer_of,
                             const ArcState& state, const Vector& weight,
                             const Vector& more_worth) {
  constexpr double kSquaredAccuracy = 1e-19;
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
  // Calls `visit(layered arc, vehicles)` for a unit shift. Elastic demand has no arc.
  const auto for_each_arc = [&](const Part& part, auto visit) {
    const auto along = [&](std::span<const int> side, double vehicles) {
      for (const int way : side) {
        if (way < layers.edge_count()) {
          visit(layers.arc(part.layer, way), vehicles);
        } else if (layers.has_no_travel()) {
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
  result.converged = solve_swaps(swaps, used, state.slope, kSquaredAccuracy * scale, shift);
  for (const Part& part : parts) {
    const double pce = layers[part.layer].users->pce;
    for_each_arc(part, [&](int arc, double vehicles) {
      result.by_charge[arc] += pce * vehicles * shift[part.swap];
    });
  }
  return result;
}

}  // namespace tollsweep
