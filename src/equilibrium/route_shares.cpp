#include "tollsweep/equilibrium/route_shares.hpp"

#include <algorithm>

namespace tollsweep {

RouteShares::RouteShares(const Layers& layers, const Vector& flow)
    : layers_(&layers),
      at_home_(flow.begin() + layers.edge_arc_count(), flow.end()),
      approaches_(layers.origin_count()) {
  for (int segment = 0; segment < layers.network().segment_count(); ++segment)
    graphs_.push_back(layers.graph_of(segment));
  for (int layer = 0; layer < layers.size(); ++layer)
    first_origin_.push_back(first_origin_.back() + size_of(layers.origins(layer)));
}

// Travellers who misjudge times may pass two nodes in either order. Where no node has all its
// inflow, that which lacks the least goes next, and does without the rest.
void RouteShares::set(const LayerOrigin& member, std::span<const double> flow) {
  const Graph& graph = graphs_[(*layers_)[member.layer].segment];
  std::vector<int> awaited(graph.node_count());
  Vector inflow(awaited.size());
  for (const auto [head, edge] : graph.exits) {
    if (flow[edge] <= 0) continue;
    ++awaited[head];
    inflow[head] += flow[edge];
  }
  Vector arrived(awaited.size());
  std::vector<int> ready = {layers_->routing().start[member.origin.node]};
  awaited[ready.front()] = 0;
  std::vector<int> begun;
  std::vector<Approach> own;
  for (std::size_t next = 0; next < ready.size(); ++next) {
    for (const auto [head, edge] : graph.leaving(ready[next])) {
      if (flow[edge] <= 0 || awaited[head] == 0) continue;
      own.push_back({edge, 0});
      if (--awaited[head] == 0) {
        ready.push_back(head);
      } else if (arrived[head] == 0) {
        begun.push_back(head);
      }
      arrived[head] += flow[edge];
    }
    if (next + 1 < ready.size()) continue;
    std::erase_if(begun, [&](int node) { return awaited[node] == 0; });
    if (begun.empty()) break;
    ready.push_back(
        std::ranges::max(begun, {}, [&](int node) { return arrived[node] / inflow[node]; }));
    awaited[ready.back()] = 0;
  }
  for (auto& [edge, share] : own)
    share = static_cast<float>(flow[edge] / arrived[layers_->routing().ends[edge].head]);
  approaches_[member.index] = std::vector(own);  // With no spare room.
}

Parts RouteShares::parts_of(int layer) const {
  constexpr int kLeastNodes = 50'000;  // Over a part's origins.
  constexpr int kMostParts = 32;       // Each has a flow for every edge.
  const int count = size_of(layers_->origins(layer));
  return {0, count,
          1 + std::max(count / kMostParts, kLeastNodes / layers_->routing().state_count())};
}

void RouteShares::for_each_pair(int layer, const Origin& origin, auto visit) const {
  const OdPair* pairs = layers_->network().pairs.data();
  const int* end_of = layers_->routing().end.data();
  const double share = layers_->share_of(layer, origin.begin);
  for (int pair = origin.begin; pair < origin.end; ++pair) {
    const double at_home = at_home_.empty() ? 0 : at_home_[(*layers_)[layer].layered(pair)];
    visit(pair, end_of[pairs[pair].destination], share * pairs[pair].trips - at_home);
  }
}

Vector RouteShares::flow_of(const Vector& growth) {
  const Layers& layers = *layers_;
  const EdgeEnds* ends = layers.routing().ends.data();
  Vector whole(layers.arc_count());
  for (int layer = 0; layer < layers.size(); ++layer) {
    const Parts parts = parts_of(layer);
    const auto carry = [&](int part) {
      Vector flow(layers.edge_count());
      Vector through(layers.routing().state_count());
      for (int index = parts.begin_of(part); index < parts.end_of(part); ++index) {
        std::ranges::fill(through, 0.0);
        for_each_pair(layer, layers.origins(layer)[index],
                      [&](int pair, int end, double made) { through[end] += made * growth[pair]; });
        const std::vector<Approach>& own = approaches_[first_origin_[layer] + index];
        for (auto each = own.rbegin(); each != own.rend(); ++each) {
          const double more = each->share * through[ends[each->edge].head];
          flow[each->edge] += more;
          through[ends[each->edge].tail] += more;
        }
      }
      return flow;
    };
    merge_parts(parts.count(), carry,
                [&](const Vector& flow) { add_to(&whole[layers.arc(layer, 0)], flow); });
  }
  return whole;
}

Vector RouteShares::sums_by_pair(const Vector& weight) {
  const Layers& layers = *layers_;
  const EdgeEnds* ends = layers.routing().ends.data();
  Vector sums(layers.network().pairs.size());
  for (int layer = 0; layer < layers.size(); ++layer) {
    const Parts parts = parts_of(layer);
    const double* per_edge = layers.edges_of(layer, weight).data();
    for_each_part(parts.count(), [&](int part) {
      Vector mean(layers.routing().state_count());
      for (int index = parts.begin_of(part); index < parts.end_of(part); ++index) {
        std::ranges::fill(mean, 0.0);
        for (const auto [edge, share] : approaches_[first_origin_[layer] + index])
          mean[ends[edge].head] += share * (mean[ends[edge].tail] + per_edge[edge]);
        for_each_pair(layer, layers.origins(layer)[index],
                      [&](int pair, int end, double made) { sums[pair] += made * mean[end]; });
      }
    });
  }
  return sums;
}

}  // namespace tollsweep
