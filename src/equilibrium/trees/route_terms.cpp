#include "tollsweep/equilibrium/trees/route_terms.hpp"

#include <algorithm>
#include <cmath>

namespace tollsweep {
namespace {

constexpr int kRingRoutes = 2;  // For each period: its own, and that in the ring's term.

// The trips that a thinned choice stands for; zero where it is left out.
double thinned(double trips, double least, std::uint64_t key) {
  return trips >= least ? trips : (Random(key).uniform() * least < trips ? least : 0);
}

}  // namespace

RouteTerms::RouteTerms(const TieRules& rules, int layer)
    : rules_(rules), layer_(layer), entry_of_edge_(rules.samples->layers->edge_count(), -1) {}

// The mean route of those lanes.
Response::Range RouteTerms::add_route(const BatchTrees& trees, Response::Kind kind,
                                      const Lanes& lanes, double weight) {
  std::vector<Response::Entry>& entries = found_.entries;
  const int begin = size_of(entries);
  for (int lane = lanes.first; lane < lanes.first + lanes.count; ++lane) {
    for (int node = trees.destinations[lanes.index]; node != 0;) {
      const TreeEdge& edge = trees.steps[trees.move_step[trees.last_move[node].lane[lane]]];
      if (entry_of_edge_[edge.edge] < 0) {
        entry_of_edge_[edge.edge] = size_of(entries);
        entries.push_back({edge.edge, 0});
      }
      entries[entry_of_edge_[edge.edge]].coefficient += 1.0F / static_cast<float>(lanes.count);
      node = edge.tail;
    }
  }
  for (Response::Entry& entry : std::span(entries).subspan(begin)) {
    entry_of_edge_[entry.index] = -1;
    entry.index = rules_.samples->layers->arc(lanes.period, entry.index);
  }
  Response::Term& term = found_.terms.emplace_back(
      Response::Term{{begin, size_of(entries)}, layer_, lanes.pair, kind});
  term.add_weight(static_cast<float>(weight), trees.value.lane[lanes.first]);
  return term.edges;
}

void RouteTerms::add_no_travel(const LayerOrigin& member, const PeriodWalk& walk) {
  const BatchDemand& demand = walk.demand;
  const BatchTrees& trees = walk.trees;
  for (int index = 0; index < size_of(demand.options); ++index) {
    const int pair = member.origin.begin + index;
    const double window =
        std::max(rules_.least_window, rules_.window_for(demand.options[index].deviation));
    const Floats& away = trees.distance[trees.destinations[index]];
    for (int lane = 0; lane < kBatchLanes; ++lane) {
      if (!(std::abs(away.lane[lane] - demand.home_cost[index].lane[lane]) < window)) continue;
      const double trips = thinned(scale_ * demand.arrivals[index].trips, rules_.least_trips,
                                   hash_of(trees.key, pair, lane));
      if (trips > 0)
        add_route(trees, Response::Kind::kNoTravel, {member.period, pair, index, lane, 1},
                  trips / (2 * window));
    }
  }
}

// The trips that a choice among so many routes counts for; zero where it is left out. Evenly spaced
// dice keep the right number of each origin's routes.
double RouteTerms::stands_for(double trips, int routes) {
  const double least = routes * rules_.least_route_trips;
  due_ += std::min(1.0, trips / least);
  if (due_ < 1) return 0;
  due_ -= 1;
  return std::max(trips, least);
}

void RouteTerms::add_elastic(const LayerOrigin& member, const PeriodWalk& walk) {
  const Demand<float>& demand = *walk.demand.elastic;
  for (int entry = 0; entry < size_of(demand.cost); ++entry) {
    if (!demand.flight.empty() && demand.flight[entry] > 0) continue;
    const int index = entry / 2;
    const double trips = stands_for(scale_ * kHalfLanes * walk.demand.arrivals[index].trips, 1);
    if (trips == 0 || demand.slope[entry] == 0) continue;
    add_route(walk.trees, Response::Kind::kDemand,
              {member.period, demand.begin + index, index, entry % 2 * kHalfLanes, kHalfLanes},
              -demand.slope[entry] * (trips * demand.share[entry]));
  }
}

// A ring is kept or left out whole, so that its trips are conserved.
void RouteTerms::add_ring(std::span<const RingMember<float>> members, const BatchWalk& walk) {
  const auto table_trips = [&](const RingMember<float>& member) {
    return scale_ * kHalfLanes *
           walk.periods[member.period].demand.arrivals[member.index / 2].trips;
  };
  double table = 0;
  for (const RingMember<float>& member : members) table += table_trips(member);
  const double counted = stands_for(table, kRingRoutes * size_of(members));
  if (counted == 0) return;

  std::vector<std::pair<Response::Range, double>> routes;
  double reach = 0;
  const int first_lane = members[0].index % 2 * kHalfLanes;
  for (const RingMember<float>& member : members) {
    const auto& [demand, period, pair, entry] = member;
    const double made = counted / table * table_trips(member) * demand->share[entry];
    reach += made / demand->flight[entry];
    routes.emplace_back(add_route(walk.periods[period].trees, Response::Kind::kDemand,
                                  {period, pair, entry / 2, first_lane, kHalfLanes},
                                  made * (demand->flight[entry] - demand->slope[entry])),
                        made);
  }
  if (!(reach > 0)) return;
  const int begin = size_of(found_.entries);
  for (const auto& [route, made] : routes) {
    const double pull = made / std::sqrt(reach);
    for (int i = route.begin; i < route.end; ++i) {
      const auto [edge, coefficient] = found_.entries[i];
      found_.entries.push_back({edge, static_cast<float>(pull * coefficient)});
    }
  }
  found_.terms.push_back(
      {{begin, size_of(found_.entries)}, layer_, members[0].pair, Response::Kind::kRetiming});
  found_.terms.back().add_weight(-1, walk.periods[members[0].period].trees.value.lane[first_lane]);
}

void RouteTerms::add(const SampledOrigin& from, BatchWalk& walk) {
  scale_ = rules_.scale_of(from);
  due_ = Random(walk.periods[from.day.front().period].trees.key).uniform();
  for (const LayerOrigin& member : from.day) {
    add_no_travel(member, walk.periods[member.period]);
    if (walk.elastic()) add_elastic(member, walk.periods[member.period]);
  }
  if (walk.elastic())
    walk.rule.for_each_ring(std::span(walk.demand),
                            [&](const auto& members) { add_ring(members, walk); });
}

}  // namespace tollsweep
