// The probit model on route sets.
#pragma once

#include "tollsweep/equilibrium/traffic_model.hpp"

namespace tollsweep {

std::unique_ptr<TrafficModel> make_route_model(const Network& network, const LinkTimes& times,
                                               const ModelOptions& options, double alpha);

}  // namespace tollsweep
