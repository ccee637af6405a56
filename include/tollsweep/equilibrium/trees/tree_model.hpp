// The probit model without route sets: sampled travellers, each on their own shortest-path tree.
#pragma once

#include "tollsweep/equilibrium/traffic_model.hpp"

namespace tollsweep {

// Takes as many samples as the no-toll equilibrium needs to meet `options.flow_error`.
std::unique_ptr<TrafficModel> make_tree_model(const Network& network, const LinkTimes& times,
                                              const ModelOptions& options, double alpha,
                                              const Start& start);

// Of each arc's perceived cost, as trees sample it.
Vector deviations_of(const Layers& layers, VarianceForm form, double alpha);

// At free flow, the mean chance over the links in play that a perceived time is cut off at zero.
double cut_off_share(const Layers& layers, VarianceForm form, double alpha);

}  // namespace tollsweep
