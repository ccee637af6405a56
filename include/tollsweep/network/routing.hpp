// The graph that routes are found on.
//
// A link is a road, whose time follows its flow. An *edge* is a step of a route: a link as it is
// entered from one *state* of a traveller. A state is a node, with what else decides the cost of
// going on: the link that led there, where that has turn rules, and whether the trip has paid all
// that it will. Several edges may so share a link, with its time and its perception error.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// How a scheme's tolls are more than a sum over links. At most one of the two holds.
struct TripRule {
  // The first of these roads on a route charges its toll, and the rest are free.
  std::vector<int> once = {};
  // A trip may pay a fee as it sets out, and then pays no tolls.
  bool capped = false;

  bool empty() const { return once.empty() && !capped; }
};

struct EdgeEnds {
  int tail;
  int head;
};

struct Routing {
  static constexpr int kNone = -1;
  // What a scheme charges on an edge.
  enum class Fare : std::uint8_t { kToll, kFree, kCap };

  Routing() = default;
  // It serves the network's own OD pairs, and has the links of the first period.
  explicit Routing(const Network& network, const TripRule& rule = {});

  // The same states and edges, on the links of a period. This one must be of the first.
  Routing in_period(const Network& network, int period) const;

  int state_count() const { return size_of(through); }
  int edge_count() const { return size_of(ends); }

  // Calls `visit(edge, link)` for each edge that has a link.
  void for_each_road(auto visit) const {
    const int count = edge_count();
    for (int edge = 0; plain && edge < count; ++edge) visit(edge, first_link + edge);
    for (int edge = 0; !plain && edge < count; ++edge) {
      if (link[edge] != kNone) visit(edge, link[edge]);
    }
  }
  // Per edge, its link's entry, or zero.
  Vector on_edges(std::span<const double> per_link) const;
  // The same, with the penalties.
  Vector edge_times(std::span<const double> link_time) const;
  std::vector<int> links_along(std::span<const int> edges) const;

  bool plain = true;   // Whether the states are just the nodes, and the edges the roads.
  int first_link = 0;  // Of its period.
  // Per edge. One with no link only joins a destination's states to its end.
  std::vector<EdgeEnds> ends;
  std::vector<int> link;
  std::vector<int> turn;  // The listed one that leads onto the link, or none.
  Vector penalty;
  std::vector<Fare> fare;

  std::vector<std::uint8_t> through;  // Per state: 0 where routes may only start or end.
  std::vector<int> start;             // Per node: the states at which its trips start and end.
  std::vector<int> end;
};

// Two stretches of a route may share links, which then cancel between them.
class NetLinks {
 public:
  explicit NetLinks(int link_count) : net_(link_count) {}

  void add(int link, float amount) {
    if (link == Routing::kNone) return;
    met_.push_back(link);
    net_[link] += amount;
  }

  // Calls `visit(link, amount)` for those that are left, in their order, and starts afresh.
  void drain(auto visit) {
    for (const int link : met_) {
      if (net_[link] != 0) visit(link, net_[link]);
      net_[link] = 0;
    }
    met_.clear();
  }

 private:
  std::vector<float> net_;
  std::vector<int> met_;
};

}  // namespace tollsweep
