#include "tollsweep/equilibrium/traffic_model.hpp"

#include "tollsweep/equilibrium/routes/route_model.hpp"
#include "tollsweep/equilibrium/trees/tree_model.hpp"
#include "tollsweep/equilibrium/wardrop/wardrop_model.hpp"

namespace tollsweep {

std::unique_ptr<TrafficModel> make_traffic_model(const Network& network, const LinkTimes& times,
                                                 const ModelOptions& options, double alpha,
                                                 const Start& start) {
  if (alpha == 0) return make_wardrop_model(network, times, options);
  if (options.trees()) return make_tree_model(network, times, options, alpha, start);
  return make_route_model(network, times, options, alpha);
}

}  // namespace tollsweep
