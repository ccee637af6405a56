#include "tollsweep/equilibrium/routes/route_generation.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

// Sampling aims below the target, which leaves room for the noise in its measurement.
constexpr double kAim = 0.8;
constexpr int kMostRounds = 12;

// Routes are sampled at roughly converged costs, by the default method whatever the study uses.
ModelOptions rough_options() {
  ModelOptions options;
  options.tolerance = 1e-3;
  return options;
}

int sample_count(const ModelOptions& options) {
  return static_cast<int>(std::clamp(3 / options.missed_share, 256.0, 65536.0));
}

Vector costs_at(const Perception& perception, const Vector& flow, const Vector& toll) {
  Vector cost;
  Vector slope;
  perception.times->costs(flow, toll, cost, slope);
  return cost;
}

// Wardrop flows whose costs are right to well within a perception error.
Vector wardrop_start(const Perception& perception, WardropAssignment& wardrop) {
  const Vector no_toll(perception.variance.size());
  wardrop.set_tolerance(1e-3);
  wardrop.solve(no_toll, {});
  const double deviation = std::sqrt(sum(perception.variance) / size_of(no_toll));
  const double needed =
      0.01 * deviation * total_trips(*perception.network) / wardrop.user_cost().by_layer[0];
  if (needed < 1e-3) wardrop.set_tolerance(std::max(needed, 1e-9));
  return wardrop.solve(no_toll, {}).flow;
}

// Each pair's well-used Wardrop routes, its no-travel option, and always one real route.
RouteSet seed_routes(const Network& network, const RouteFlows& flows, const Vector& cost) {
  const Graph graph(network);
  ShortestPathTree tree(graph);
  return {network, [&](const Origin& origin) {
            tree.grow(origin.node, cost);
            std::vector<std::vector<Route>> pairs;
            for (int pair = origin.begin; pair < origin.end; ++pair) {
              const OdPair& od = network.pairs[pair];
              std::vector<Route>& routes = pairs.emplace_back(1);
              tree.append_route(od.destination, routes.front());
              for (const RouteFlows::Entry& route : flows.of_pair(pair)) {
                const auto arcs = flows.arcs_of(route);
                if (route.flow >= 0.05 * od.trips) routes.emplace_back(arcs.begin(), arcs.end());
              }
              if (od.elastic()) routes.push_back({network.no_travel_arc(pair)});
            }
            return pairs;
          }};
}

// A route set and a flow that are improved in turn.
class Growth {
 public:
  Growth(const Perception& perception, std::shared_ptr<const RouteSet> routes, Vector flow)
      : perception_(&perception), routes_(std::move(routes)), flow_(std::move(flow)) {}

  const std::shared_ptr<const RouteSet>& routes() const { return routes_; }
  const Vector& flow() const { return flow_; }

  Survey survey(const Vector& toll, const Vector& cost_before, int samples, int most_routes) const {
    return perception_->sampler->survey(*routes_, costs_at(*perception_, flow_, toll), cost_before,
                                        samples, most_routes);
  }

  void add(const Survey& found, double least_merit) {
    assignment_.reset();
    routes_ =
        std::make_shared<RouteSet>(perception_->sampler->extend(*routes_, found, least_merit));
  }

  void solve(const Vector& toll) {
    if (!assignment_) {
      assignment_ = std::make_unique<RouteAssignment>(
          *perception_,
          std::make_shared<Alternatives>(*perception_->network, routes_, perception_->variance),
          rough_options(), flow_);
    }
    assignment_->solve(toll, {});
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
  const Network& network = *perception.network;
  const ModelOptions& options = perception.options;
  const Vector no_toll(perception.variance.size());
  WardropAssignment wardrop(network, *perception.times, {});
  GeneratedRoutes result{nullptr, wardrop_start(perception, wardrop)};
  const Vector cost = costs_at(perception, result.flow, no_toll);
  if (const auto all = enumerate_routes(network, options.max_routes)) {
    result.routes = std::make_shared<RouteSet>(cheapest_first(network, *all, cost));
    return result;
  }

  perception.sampler = std::make_unique<RouteSampler>(network, perception.deviation, options.seed);
  Growth growth(perception,
                std::make_shared<RouteSet>(seed_routes(network, wardrop.route_flows(), cost)),
                result.flow);
  const double aim = kAim * options.missed_share;
  for (int round = 0; round < kMostRounds; ++round) {
    // Wardrop costs are only a guide, so the first round takes just the plainly useful routes.
    const bool first = round == 0;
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
  result.routes = std::make_shared<RouteSet>(
      cheapest_first(network, *growth.routes(), costs_at(perception, result.flow, no_toll)));
  return result;
}

std::shared_ptr<const RouteSet> extend_routes(const Perception& perception,
                                              const GeneratedRoutes& base,
                                              const std::vector<Vector>& tolls) {
  const ModelOptions& options = perception.options;
  const double aim = kAim * options.missed_share;
  const Vector untolled_cost = costs_at(perception, base.flow, Vector(base.flow.size()));
  Growth growth(perception, base.routes, base.flow);
  for (const Vector& toll : tolls) {
    for (int round = 0; round < kMostRounds; ++round) {
      growth.solve(toll);
      const Survey survey =
          growth.survey(toll, untolled_cost, sample_count(options), options.max_routes * 3 / 2);
      const double merit = std::min(survey.merit_for(0.7 * aim), base.least_merit);
      const double gained = survey.gain(merit);
      if (gained > 0) growth.add(survey, merit);
      if (gained < 0.5 * std::max(aim, survey.missed_share)) break;
    }
  }
  return growth.routes();
}

}  // namespace tollsweep
