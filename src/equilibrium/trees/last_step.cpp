#include "tollsweep/equilibrium/trees/last_step.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace tollsweep {
namespace {

// Calls `visit(arc, amount)` for each layered arc that a shift takes flow from.
void for_each_draw(const Response& response, const Response::Term& term, double shift, auto visit) {
  const int first = response.layers->arc(term.layer, 0);
  for (const auto [edge, coefficient] : response.edges_of(term)) {
    if (shift * coefficient < 0) visit(first + edge, -shift * coefficient);
  }
  if (term.kind == Response::Kind::kNoTravel && shift > 0) {
    visit(response.no_travel_arc(term), shift);
  }
}

// Cutting one shift can overdraw the arcs that it fed, so this repeats. In the end an overdrawn arc
// gives up no more than it had at first, which nothing can undo.
void cut_overdrafts(const Response& response, const Vector& first_flow, Vector& shift,
                    Vector& flow) {
  constexpr int kGentleRounds = 8;
  const double rounding = 1e-14 * std::ranges::max(first_flow);
  if (std::ranges::min(flow) >= -rounding) return;
  Vector drawn(flow.size());
  for (int index = 0; index < size_of(shift); ++index) {
    for_each_draw(response, response.terms[index], shift[index],
                  [&](int arc, double amount) { drawn[arc] += amount; });
  }
  std::vector<int> risky;
  for (int index = 0; index < size_of(shift); ++index) {
    bool overdraws = false;
    for_each_draw(response, response.terms[index], shift[index],
                  [&](int arc, double) { overdraws |= drawn[arc] > first_flow[arc]; });
    if (overdraws) risky.push_back(index);
  }
  Vector kept(flow.size());
  for (int round = 0; round < kGentleRounds + size_of(flow) && std::ranges::min(flow) < -rounding;
       ++round) {
    for (int arc = 0; arc < size_of(flow); ++arc) {
      const double allowed = round < kGentleRounds ? drawn[arc] + flow[arc] : first_flow[arc];
      kept[arc] =
          flow[arc] < -rounding && drawn[arc] > 0 ? std::clamp(allowed / drawn[arc], 0.0, 1.0) : 1;
    }
    for (const int index : risky) {
      const Response::Term& term = response.terms[index];
      double share = 1;
      for_each_draw(response, term, shift[index],
                    [&](int arc, double) { share = std::min(share, kept[arc]); });
      if (share == 1) continue;
      const double cut = (1 - share) * shift[index];
      for_each_draw(response, term, cut, [&](int arc, double amount) { drawn[arc] -= amount; });
      response.add_to_arcs(term, -cut, flow);
      shift[index] -= cut;
    }
  }
}

// `trips` is per layer. Those of a ring's period are what leaves its origin then.
void add_trips(const Response& response, const Response::Term& term, double shift, Vector& trips) {
  if (term.kind == Response::Kind::kCycle) return;
  if (term.kind != Response::Kind::kRetiming) {
    trips[response.layer_of_pair(term)] += shift;
    return;
  }
  const Layers& layers = *response.layers;
  const int start = layers.routing().start[layers.network().pairs[term.pair].origin];
  for (const auto [edge, coefficient] : response.edges_of(term)) {
    const auto [period, own] = std::div(edge, layers.edge_count());
    if (layers.routing().ends[own].tail == start) trips[term.layer + period] += shift * coefficient;
  }
}

// The users' cost moves by the mean flow times the change in time.
UserCost user_cost_after(const TreePoint& point, const Equilibrium& after) {
  const TreeLoading& loading = point.loading;
  const Layers& layers = point.layers();
  UserCost users{loading.user_cost, loading.felt_flow, after.flow};
  const Vector load = layers.load_of(after.flow);
  Vector rise(load.size());
  for (int link = 0; link < layers.link_count(); ++link) {
    rise[link] =
        point.times->at(link, load[link]).time + point.times->fixed_cost(link) - point.cost[link];
  }
  layers.for_each_arc([&](int layer, int arc, int link) {
    if (link >= layers.link_count()) return;
    const double felt =
        loading.valued_flow[arc] > 0 ? loading.felt_flow[arc] / loading.valued_flow[arc] : 1;
    users.by_time[arc] = felt * after.valued_flow[arc];
    users.by_layer[layer] += 0.5 * (loading.felt_flow[arc] + users.by_time[arc]) * rise[link];
  });
  return users;
}

}  // namespace

void take_last_step(Vector load_change, const Vector& anchor_change, TreeSolution& solution) {
  const TreePoint& point = solution.point;
  const TreeLoading& loading = point.loading;
  const Response& response = loading.response;
  solution.time_change.resize(load_change.size());
  std::ranges::transform(load_change, point.slope, solution.time_change.begin(), std::multiplies());
  solution.step = std::move(load_change);
  Equilibrium& after = solution.equilibrium;
  after.flow = loading.flow;
  after.valued_flow = loading.valued_flow;
  after.trips = loading.trips;
  Vector shift;
  shift.reserve(response.terms.size());
  for (const Response::Term& term : response.terms) {
    double rise = response.along_links(term, solution.time_change);
    if (term.moves_demand()) rise -= response.along_links(term, anchor_change);
    response.add_to_arcs(term, shift.emplace_back(-term.weight * rise), after.flow);
  }
  cut_overdrafts(response, loading.flow, shift, after.flow);
  for (double& flow : after.flow) flow = std::max(flow, 0.0);
  for (int arc = 0; arc < size_of(after.flow); ++arc)
    after.valued_flow[arc] += after.flow[arc] - loading.flow[arc];
  for (int index = 0; index < size_of(shift); ++index) {
    const Response::Term& term = response.terms[index];
    add_trips(response, term, shift[index], after.trips);
    if (term.valued_weight == term.weight) continue;
    response.add_to_arcs(term, shift[index] * (term.valued_weight / term.weight - 1),
                         after.valued_flow);
  }
  solution.users = user_cost_after(point, after);
}

}  // namespace tollsweep
