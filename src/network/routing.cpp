#include "tollsweep/network/routing.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

using Fare = Routing::Fare;

void add_edge(EdgeEnds ends, int link, int turn, double penalty, Fare fare, Routing& routing) {
  routing.ends.push_back(ends);
  routing.link.push_back(link);
  routing.turn.push_back(turn);
  routing.penalty.push_back(penalty);
  routing.fare.push_back(fare);
}

// Makes the states and edges that some origin reaches. A node keeps its number as the state of
// those who have yet to pay, and may leave it by any link.
class Unfolding {
 public:
  Unfolding(const Network& network, const TripRule& rule, Routing& routing)
      : network_(network),
        rule_(rule),
        routing_(routing),
        leaving_(network.node_count()),
        turns_from_(network.road_count()),
        charges_once_(network.road_count()),
        entered_(network.node_count()),
        queued_(network.node_count()) {
    for (int link = 0; link < network.road_count(); ++link) {
      const Link& road = network.links[link];
      if (is_ever_open(network, link) && road.from != road.to) leaving_[road.from].push_back(link);
    }
    for (int turn = 0; turn < size_of(network.turns); ++turn)
      turns_from_[network.turns[turn].from][network.turns[turn].to] = turn;
    for (const int link : rule.once) charges_once_[link] = true;
    close_dead_ends();
  }

  void run() {
    std::vector<bool> is_origin(network_.node_count());
    std::vector<bool> is_destination(network_.node_count());
    for (const OdPair& pair : network_.pairs)
      is_origin[pair.origin] = is_destination[pair.destination] = true;
    for (int node = 0; node < network_.node_count(); ++node) {
      if (is_origin[node]) add_start(node);
    }
    for (std::size_t next = 0; next < queue_.size(); ++next) leave(State(queue_[next]));
    for (int node = 0; node < network_.node_count(); ++node) {
      if (is_destination[node]) add_end(node);
    }
  }

 private:
  struct State {
    int index;
    int node;
    int approach;  // The link, where it has turn rules.
    bool paid;
  };

  int turn_between(int from, int to) const {
    if (from == Routing::kNone) return Routing::kNone;
    const auto found = turns_from_[from].find(to);
    return found == turns_from_[from].end() ? Routing::kNone : found->second;
  }

  bool is_banned(int turn) const { return turn != Routing::kNone && network_.turns[turn].banned(); }

  // A node that nobody passes through needs one state only. To turn round in a dead end is of use
  // only against a rule at its mouth.
  void close_dead_ends() {
    std::vector<std::vector<int>> neighbours(network_.node_count());
    std::vector<bool> has_rules(neighbours.size());
    std::vector<bool> leads_on(neighbours.size());
    for (const std::vector<int>& links : leaving_) {
      for (const int link : links) {
        const Link& road = network_.links[link];
        neighbours[road.from].push_back(road.to);
        neighbours[road.to].push_back(road.from);
        if (!turns_from_[link].empty()) has_rules[road.to] = true;
        for (const int next : leaving_[road.to]) {
          if (!is_banned(turn_between(link, next))) leads_on[road.to] = true;
        }
      }
    }
    for (int node = 0; node < network_.node_count(); ++node) {
      const std::vector<int> others = distinct(std::move(neighbours[node]));
      if (!leads_on[node] || (others.size() == 1 && !has_rules[others[0]]))
        routing_.through[node] = 0;
    }
  }

  int add_state(bool through) {
    routing_.through.push_back(through ? 1 : 0);
    return routing_.state_count() - 1;
  }

  void queue_node(int node) {
    if (!queued_[node]) queue_.push_back({node, node, Routing::kNone, false});
    queued_[node] = true;
  }

  int state_after(int link, bool paid) {
    const int node = network_.links[link].to;
    if (routing_.through[node] == 0) return node;
    const int approach = turns_from_[link].empty() ? Routing::kNone : link;
    const auto [known, is_new] = entered_[node].try_emplace({approach, paid}, node);
    if (is_new && (paid || approach != Routing::kNone)) {
      queue_.push_back({known->second = add_state(true), node, approach, paid});
    } else if (is_new) {
      queue_node(node);
    }
    return known->second;
  }

  void leave(const State& from) {
    for (const int link : leaving_[from.node]) {
      const int turn = turn_between(from.approach, link);
      if (is_banned(turn)) continue;
      const bool free = from.paid || (!rule_.once.empty() && !charges_once_[link]);
      add_edge({from.index, state_after(link, from.paid || charges_once_[link])}, link, turn,
               turn == Routing::kNone ? 0 : network_.turns[turn].penalty,
               free ? Fare::kFree : Fare::kToll, routing_);
    }
  }

  // The fee is offered at the start alone. Otherwise each route would have many equal paths.
  void add_start(int node) {
    int& start = routing_.start[node];
    if (rule_.capped && routing_.through[node] != 0) {
      leave({start = add_state(false), node, Routing::kNone, false});
    } else {
      queue_node(node);
    }
    if (!rule_.capped) return;
    for (const int link : leaving_[node])
      add_edge({start, state_after(link, true)}, link, Routing::kNone, 0, Fare::kCap, routing_);
  }

  void add_end(int node) {
    const auto& states = entered_[node];
    if (states.size() == 1) routing_.end[node] = states.begin()->second;
    if (states.size() <= 1) return;
    const int end = routing_.end[node] = add_state(false);
    for (const auto& [key, state] : states)
      add_edge({state, end}, Routing::kNone, Routing::kNone, 0, Fare::kFree, routing_);
  }

  const Network& network_;
  const TripRule& rule_;
  Routing& routing_;
  std::vector<std::vector<int>> leaving_;       // Per node, its links.
  std::vector<std::map<int, int>> turns_from_;  // Per link, by the next link.
  std::vector<bool> charges_once_;
  std::vector<std::map<std::pair<int, bool>, int>> entered_;  // Per node, by approach and payment.
  std::vector<bool> queued_;
  std::vector<State> queue_;
};

}  // namespace

Routing::Routing(const Network& network, const TripRule& rule)
    : plain(network.turns.empty() && rule.empty()),
      through(network.through),
      start(network.node_count()) {
  std::iota(start.begin(), start.end(), 0);
  end = start;
  if (!plain) Unfolding(network, rule, *this).run();
  for (int index = 0; plain && index < network.road_count(); ++index) {
    const Link& road = network.links[index];
    add_edge({road.from, road.to}, index, kNone, 0, Fare::kToll, *this);
  }
}

Routing Routing::in_period(const Network& network, int period) const {
  Routing own = *this;
  own.first_link = network.link_in(period, 0);
  for (int& each : own.link) each += each == kNone ? 0 : own.first_link;
  return own;
}

Vector Routing::on_edges(std::span<const double> per_link) const {
  Vector values(edge_count());
  for_each_road([&](int edge, int road) { values[edge] = per_link[road]; });
  return values;
}

Vector Routing::edge_times(std::span<const double> link_time) const {
  Vector times = on_edges(link_time);
  add_to(times.data(), penalty);
  return times;
}

std::vector<int> Routing::links_along(std::span<const int> edges) const {
  std::vector<int> links;
  for (const int edge : edges) {
    if (link[edge] != kNone) links.push_back(link[edge]);
  }
  return links;
}

}  // namespace tollsweep
