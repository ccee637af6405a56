#include "tollsweep/equilibrium/routes/route_generation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "tollsweep/base/stage.hpp"
#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

// Sampling aims below the target, which leaves room for the noise in its measurement.
constexpr double kAim = 0.8;
constexpr int kMostRounds = 12;
constexpr double kBusyShare = 0.05;  // Of a pair's trips, on a Wardrop route that seeds its set.

// Routes are sampled at roughly converged costs, by the default method whatever the study uses.
ModelOptions rough_options() {
  ModelOptions options;
  options.tolerance = 1e-3;
  return options;
}

int sample_count(const ModelOptions& options) {
  return static_cast<int>(std::clamp(3 / options.missed_share, 256.0, 65536.0));
}

Vector costs_at(const Perception& perception, const Vector& flow, const Vector& charge) {
  Vector cost;
  Vector slope;
  perception.times->costs(flow, cost, slope);
  Vector whole;
  perception.layers->add_charges(cost, charge, whole);
  return whole;
}

std::shared_ptr<const RouteSet> in_order_of(const Vector& arc_cost, const Perception& perception,
                                            const std::shared_ptr<const RouteSet>& routes) {
  Paths::Taken taken;
  Vector route_cost;
  Paths(perception.network, perception.routing, routes).take_cheapest(arc_cost, taken, route_cost);
  return std::make_shared<RouteSet>(cheapest_first(perception.network, *routes, route_cost));
}

// Each pair's well-used Wardrop routes, its no-travel option, and always one real route.
RouteSet seed_routes(const Perception& perception, const WardropAssignment& wardrop,
                     const Vector& cost) {
  const Network& network = perception.network;
  const Layers& layers = *perception.layers;
  const Routing& routing = perception.routing;
  const Graph graph(network, routing);
  ShortestPathTree tree(graph);
  int index = 0;
  return {network, [&](const Origin& origin) {
            tree.grow(routing.start[origin.node], cost);
            const int layer = origin.node / layers.network().node_count();
            std::vector<std::vector<Route>> pairs = wardrop.busy_routes(index++, kBusyShare);
            for (int pair = origin.begin; pair < origin.end; ++pair) {
              std::vector<Route>& routes = pairs[pair - origin.begin];
              for (Route& links : routes) {
                for (int& link : links) link += layer * layers.network().road_count();
              }
              Route edges;
              tree.append_route(routing.end[network.pairs[pair].destination], edges);
              routes.insert(routes.begin(), routing.links_along(edges));
              if (network.pairs[pair].elastic()) routes.push_back({network.no_travel_arc(pair)});
            }
            return pairs;
          }};
}

// Wardrop's loads with all classes as one.
Vector pooled_load(Network pooled, double deviation) {
  if (pooled.pairs.empty()) return Vector(pooled.link_count());
  std::map<std::pair<int, int>, OdPair> by_ends;
  for (const OdPair& pair : pooled.pairs) {
    const OdPair empty{pair.origin, pair.destination, 0, pair.no_travel_cost};
    by_ends.try_emplace({pair.origin, pair.destination}, empty).first->second.trips +=
        pooled.classes[pair.user_class].pce * pair.trips;
  }
  pooled.pairs.clear();
  for (const auto& [ends, pair] : by_ends) pooled.pairs.push_back(pair);
  pooled.classes = {{pooled.classes[0].name, {.centre = pooled.classes[0].value_of_time.mean()}}};
  const Layers one(pooled, 1);
  const LinkTimes times(pooled);
  WardropAssignment wardrop(one, times, {});
  return one.load_of(solve_within(deviation, one.own_charge(), wardrop).flow);
}

// The approximations depend a little on the order of the routes. Ties in that order should not turn
// on how the travellers were divided, nor on the other periods.
Vector load_for_order(const Network& day, double deviation) {
  Vector load;
  for (int period = 0; period < day.period_count(); ++period) {
    const Vector own = pooled_load(period_network(day, period), deviation);
    load.insert(load.end(), own.begin(), own.end());
  }
  return load;
}

// A route set and a flow that are improved in turn.
class Growth {
 public:
  Growth(const Perception& perception, std::shared_ptr<const RouteSet> routes, Vector flow)
      : perception_(&perception), routes_(std::move(routes)), flow_(std::move(flow)) {}

  const std::shared_ptr<const RouteSet>& routes() const { return routes_; }
  const Vector& flow() const { return flow_; }

  Survey survey(const Vector& charge, const Vector& cost_before, int samples,
                int most_routes) const {
    return perception_->sampler->survey(*routes_, costs_at(*perception_, flow_, charge),
                                        cost_before, samples, most_routes);
  }

  void add(const Survey& found, double least_merit) {
    assignment_.reset();
    routes_ =
        std::make_shared<RouteSet>(perception_->sampler->extend(*routes_, found, least_merit));
  }

  void solve(const Vector& charge) {
    if (!assignment_) {
      assignment_ = std::make_unique<RouteAssignment>(
          *perception_, std::make_shared<Alternatives>(perception_->alternatives_of(routes_)),
          rough_options(), flow_);
    }
    assignment_->solve(charge, {});
    flow_ = assignment_->iterate();
  }

 private:
  const Perception* perception_;
  std::shared_ptr<const RouteSet> routes_;
  Vector flow_;
  std::unique_ptr<RouteAssignment> assignment_;
};

}  // namespace

GeneratedRoutes generate_routes(Perception& perception) {
  const Network& network = perception.network;
  const ModelOptions& options = perception.options;
  const Vector no_toll = perception.layers->own_charge();
  WardropAssignment wardrop(*perception.layers, *perception.times, {});
  const double deviation = perception.typical_deviation;
  GeneratedRoutes result{
      nullptr, perception.layers->load_of(solve_within(deviation, no_toll, wardrop).flow)};
  const Vector cost = costs_at(perception, result.flow, no_toll);
  if (auto all = enumerate_routes(network, perception.routing, options.max_routes)) {
    const Vector order =
        perception.layers->size() == 1
            ? cost
            : costs_at(perception, load_for_order(perception.layers->network(), deviation),
                       no_toll);
    result.routes = in_order_of(order, perception, std::make_shared<RouteSet>(std::move(*all)));
    return result;
  }

  perception.sampler = std::make_unique<RouteSampler>(network, perception.routing,
                                                      perception.deviation, options.seed);
  Growth growth(perception, std::make_shared<RouteSet>(seed_routes(perception, wardrop, cost)),
                result.flow);
  const double aim = kAim * options.missed_share;
  for (int round = 0; round < kMostRounds; ++round) {
    // Wardrop costs are only a guide, so the first round takes just the plainly useful routes.
    const bool first = round == 0;
    set_stage(fmt::format("sampling routes, round {}", round + 1));
    perception.sampler->renew_samples();
    const Survey survey = growth.survey(no_toll, {}, sample_count(options) / (first ? 4 : 1),
                                        first ? options.max_routes / 2 : options.max_routes);
    const double merit = survey.merit_for(first ? 3 * aim : aim);
    const double gained = survey.gain(merit);
    if (!first) result.least_merit = std::min(result.least_merit, merit);
    if (gained > 0) growth.add(survey, merit);
    if (!first && gained < 0.3 * std::max(aim, survey.missed_share)) break;
    growth.solve(no_toll);
  }
  result.flow = growth.flow();
  result.routes =
      in_order_of(costs_at(perception, result.flow, no_toll), perception, growth.routes());
  return result;
}

std::shared_ptr<const RouteSet> extend_routes(const Perception& perception,
                                              const GeneratedRoutes& base,
                                              const std::vector<Vector>& charges) {
  const ModelOptions& options = perception.options;
  const double aim = kAim * options.missed_share;
  const Vector untolled_cost = costs_at(perception, base.flow, perception.layers->own_charge());
  Growth growth(perception, base.routes, base.flow);
  for (const Vector& charge : charges) {
    for (int round = 0; round < kMostRounds; ++round) {
      growth.solve(charge);
      const Survey survey =
          growth.survey(charge, untolled_cost, sample_count(options), options.max_routes * 3 / 2);
      const double merit = std::min(survey.merit_for(0.7 * aim), base.least_merit);
      const double gained = survey.gain(merit);
      if (gained > 0) growth.add(survey, merit);
      if (gained < 0.5 * std::max(aim, survey.missed_share)) break;
    }
  }
  return growth.routes();
}

}  // namespace tollsweep
