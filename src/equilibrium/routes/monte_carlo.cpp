#include "tollsweep/equilibrium/routes/monte_carlo.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <utility>

namespace tollsweep {
namespace {

void simulate_loading(const Perception& perception, const Alternatives& alternatives,
                      const Vector& cost, int draws, Random& random, Vector& loading) {
  const Network& network = perception.network;
  const RouteSet& routes = *alternatives.routes;
  boost::random::normal_distribution<double> normal;
  Paths::Taken taken;
  Vector mean_cost;
  alternatives.paths.take_cheapest(cost, taken, mean_cost);
  Vector error(perception.deviation.size());
  Vector route_cost;
  Vector route_flow(routes.route_count());
  for (int draw = 0; draw < draws; ++draw) {
    for (int arc = 0; arc < size_of(error); ++arc)
      error[arc] = perception.deviation[arc] * normal(random);
    routes.sum_along_routes(error, route_cost);
    add_to(route_cost.data(), mean_cost);
    for (int pair = 0; pair < size_of(network.pairs); ++pair) {
      const auto begin = route_cost.begin() + routes.first_route(pair);
      const auto best = std::min_element(begin, begin + routes.route_count(pair));
      route_flow[best - route_cost.begin()] += network.pairs[pair].trips;
    }
  }
  loading.resize(cost.size());
  alternatives.paths.sum_onto_arcs(taken, route_flow, loading);
  for (double& flow : loading) flow /= draws;
}

}  // namespace

Convergence solve_by_monte_carlo(const Perception& perception, const Alternatives& alternatives,
                                 const ModelOptions& options, FixedPoint& point) {
  const Layers& layers = point.loader->layers();
  Random random(hash_of(options.seed, point.charge));
  Vector flow_sum(point.arc_flow.size());
  Vector loading_sum(point.arc_flow.size());
  double previous = 0;
  Convergence result;
  for (long long check = 8; result.iterations < options.iterations && !result.converged;
       check *= 2) {
    std::ranges::fill(flow_sum, 0.0);
    std::ranges::fill(loading_sum, 0.0);
    // A last stretch that would be short, and so noisy, joins this one.
    const long long end = 3 * check / 2 > options.iterations ? options.iterations : check;
    while (result.iterations < end) {
      point.set_costs();
      simulate_loading(perception, alternatives, point.cost, options.draws, random,
                       point.arc_loading);
      const double step = 1.0 / (++result.iterations + 1);
      for (int arc = 0; arc < size_of(point.arc_flow); ++arc) {
        flow_sum[arc] += point.arc_flow[arc];
        loading_sum[arc] += point.arc_loading[arc];
        point.arc_flow[arc] += step * (point.arc_loading[arc] - point.arc_flow[arc]);
      }
      point.flow = layers.load_of(point.arc_flow);
    }
    const double latest =
        flow_residual(layers.load_of(flow_sum), layers.load_of(loading_sum),
                      sum(std::span(loading_sum).subspan(layers.edge_arc_count())));
    result.residual = std::max(latest, std::exchange(previous, latest));
    result.converged = result.residual <= options.tolerance &&
                       (check > 8 || result.iterations == options.iterations);
  }
  return result;
}

}  // namespace tollsweep
