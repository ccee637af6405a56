// The routes in use from one origin, with their flows.
//
// They are kept as a tree of shared beginnings, which also holds a route to every other node. That
// takes little more than a step for each node, however many destinations there are. It also gives
// good upper bounds on all distances, so finding the shortest routes again takes little work.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tollsweep/network/bucket_queue.hpp"
#include "tollsweep/network/graph.hpp"

namespace tollsweep {

struct OriginRoutes {
  static constexpr int kAtHome = -1;  // In place of a step: the trips that are not made.

  struct Step {
    int previous;  // An earlier step. The root is step 0.
    int link;
  };

  struct Route {
    int pair;  // In the network.
    int step;
    std::uint64_t fingerprint;  // Of its links.
    double flow;                // In pce.
  };

  // A pair that has several routes.
  struct Choice {
    int first;  // In `routes`.
    int count;
    float flow;
    float excess;  // Flow times the cost above the pair's least, at the latest shortest routes.
  };

  // Becomes a copy of `other`, with little spare memory and few allocations.
  void take_over(const OriginRoutes& other);

  // Lists `choices` from `routes`. Their flows and excess costs wait for the next round.
  void list_choices();

  // Appends a route's links, from its end back to its start.
  void append_links(int step, std::vector<int>& links) const {
    for (; step > 0; step = steps[step].previous) links.push_back(steps[step].link);
  }

  // Per step, the sum of `link_value` along its route.
  void sum_along(std::span<const double> link_value, Vector& sums) const;

  // Adds the routes' flows to their links.
  void add_flows(std::span<double> link_flow, Vector& scratch) const;

  // Calls `visit(routes)` with each pair's.
  void for_each_pair(auto visit) const {
    for (auto begin = routes.begin(), end = begin; begin != routes.end(); begin = end) {
      while (end != routes.end() && end->pair == begin->pair) ++end;
      visit(std::span(begin, end));
    }
  }

  int layer;
  Origin origin;
  std::vector<Step> steps = {{0, 0}};
  std::vector<Route> routes = {};  // By pair.
  std::vector<Choice> choices = {};
  int tidy_size = 0;  // Of `steps`, when it last held nothing unused.
};

// Shortest routes in one layer, found from an origin's known ones.
class RouteFinder {
 public:
  RouteFinder(const Network& network, const Graph& graph);

  void set_costs(Vector per_link);

  // Adds steps to `from` until it has a shortest route to every node.
  void find(OriginRoutes& from);

  // Of the latest origin.
  double distance(int node) const { return distance_[node]; }
  double cost_of(int step) const { return step_cost_[step]; }
  bool is_shortest(const OriginRoutes& from, int step) const {
    return step_cost_[step] <= distance_[head_[from.steps[step].link]];
  }
  int best_step(int node) const { return best_step_[node]; }
  std::uint64_t fingerprint(const OriginRoutes& from, int step);

  // Drops the steps that neither a route nor a shortest route uses, once they are many. That ends
  // the use of the functions above.
  void tidy(OriginRoutes& from);

 private:
  const Graph* graph_;
  std::vector<int> head_;  // Per link.
  struct Edge {
    int tail;
    int head;
    int link;
  };
  std::vector<Edge> through_edges_;
  Vector cost_;
  Vector distance_;
  std::vector<int> best_step_;
  std::vector<int> last_link_;
  Vector step_cost_;
  std::vector<std::uint64_t> fingerprints_;  // Per step, as far as they were needed.
  std::vector<int> new_index_;
  BucketQueue queue_;
};

}  // namespace tollsweep
