#include "tollsweep/equilibrium/routes/route_set.hpp"

#include <algorithm>

#include "tollsweep/base/lists.hpp"

namespace tollsweep {

RouteSet::RouteSet(const Network& network, const Source& source) {
  for (const Origin& origin : origins_of(network)) add_origin(source(origin));
}

void RouteSet::add_origin(const std::vector<std::vector<Route>>& pairs) {
  Tree tree{{{0, 0}}, route_count(), 0};
  std::vector<int> first_child = {0};
  std::vector<int> next_sibling = {0};
  const auto descend = [&](int step, int arc) {
    for (int child = first_child[step]; child != 0; child = next_sibling[child]) {
      if (tree.steps[child].arc == arc) return child;
    }
    next_sibling.push_back(first_child[step]);
    first_child[step] = size_of(tree.steps);
    first_child.push_back(0);
    tree.steps.push_back({step, arc});
    return first_child[step];
  };
  for (const std::vector<Route>& routes : pairs) {
    for (const Route& route : routes) {
      int step = 0;
      std::uint64_t fingerprint = 0;
      for (const int arc : route) {
        step = descend(step, arc);
        fingerprint += arc_tag(arc);
      }
      const auto begin = last_step_.begin() + first_route_.back();
      if (std::find(begin, last_step_.end(), step) != last_step_.end()) continue;
      last_step_.push_back(step);
      fingerprint_.push_back(static_cast<std::uint32_t>(fingerprint));
    }
    first_route_.push_back(route_count());
    tree_of_pair_.push_back(size_of(trees_));
  }
  tree.end_route = route_count();
  tree.steps.shrink_to_fit();
  most_steps_ = std::max(most_steps_, size_of(tree.steps));
  step_count_ += tree.steps.size();
  trees_.push_back(std::move(tree));
}

std::vector<Route> RouteSet::routes(int pair) const {
  const std::vector<Step>& steps = trees_[tree_of_pair_[pair]].steps;
  std::vector<Route> result;
  result.reserve(route_count(pair));
  Route backwards;
  for (int route = first_route_[pair]; route < first_route_[pair + 1]; ++route) {
    backwards.clear();
    for (int step = last_step_[route]; step != 0; step = steps[step].previous) {
      backwards.push_back(steps[step].arc);
    }
    result.emplace_back(backwards.rbegin(), backwards.rend());
  }
  return result;
}

Parts RouteSet::parts_of(std::size_t steps) const {
  constexpr std::size_t kLeastSteps = 100'000;  // About a tenth of a millisecond.
  return {0, size_of(trees_),
          1 + static_cast<int>(std::max(steps, kLeastSteps) * trees_.size() / (step_count_ + 1))};
}

void RouteSet::sum_along_routes(const Vector& arc_value, Vector& route_value) const {
  route_value.resize(route_count());
  const Parts parts = parts_of(0);
  for_each_part(parts.count(), [&](int part) {
    Vector so_far(most_steps_);
    for (const Tree& tree : parts.of(trees_, part)) {
      for (int step = 1; step < size_of(tree.steps); ++step) {
        so_far[step] = so_far[tree.steps[step].previous] + arc_value[tree.steps[step].arc];
      }
      for (int route = tree.begin_route; route < tree.end_route; ++route) {
        route_value[route] = so_far[last_step_[route]];
      }
    }
  });
}

void RouteSet::sum_onto_arcs(const Vector& route_value, Vector& arc_value) const {
  constexpr std::size_t kStepsPerArc = 16;  // Each part has a sum for every arc.
  std::ranges::fill(arc_value, 0.0);
  const Parts parts = parts_of(kStepsPerArc * arc_value.size());
  const auto sum_part = [&](int part) {
    Vector own(arc_value.size());
    Vector beyond;
    for (const Tree& tree : parts.of(trees_, part)) {
      beyond.assign(tree.steps.size(), 0.0);
      for (int route = tree.begin_route; route < tree.end_route; ++route) {
        beyond[last_step_[route]] = route_value[route];
      }
      for (int step = size_of(tree.steps) - 1; step > 0; --step) {
        const double value = beyond[step];
        own[tree.steps[step].arc] += value;
        beyond[tree.steps[step].previous] += value;
      }
    }
    return own;
  };
  merge_parts(parts.count(), sum_part, [&](const Vector& own) { add_to(arc_value.data(), own); });
}

RouteSet cheapest_first(const Network& network, const RouteSet& routes, const Vector& route_cost) {
  return {network, [&](const Origin& origin) {
            std::vector<std::vector<Route>> pairs;
            for (int pair = origin.begin; pair < origin.end; ++pair) {
              std::vector<Route> unsorted = routes.routes(pair);
              const std::vector<int> order = places_by(unsorted.size(), [&](int route) {
                return route_cost[routes.first_route(pair) + route];
              });
              std::vector<Route>& sorted = pairs.emplace_back();
              for (const int route : order) sorted.push_back(std::move(unsorted[route]));
            }
            return pairs;
          }};
}

}  // namespace tollsweep
