// Wardrop's model, in which nobody misjudges a cost.
#pragma once

#include "tollsweep/equilibrium/traffic_model.hpp"

namespace tollsweep {

std::unique_ptr<TrafficModel> make_wardrop_model(const Network& network, const LinkTimes& times,
                                                 const ModelOptions& options);

}  // namespace tollsweep
