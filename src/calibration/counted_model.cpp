#include "tollsweep/calibration/counted_model.hpp"

#include <algorithm>

#include "tollsweep/pricing/scoring/quantile_budget.hpp"

namespace tollsweep {
namespace {

// With no scheme, the table's trips are made. Values of time then matter only for the network's own
// tolls, and only trees take a spread of them at no cost.
Network without_response(Network network, bool on_trees) {
  const bool keeps_spread = on_trees || has_own_tolls(network);
  for (UserClass& users : network.classes) {
    users.elasticity = users.retiming = 0;
    if (!keeps_spread)
      users.value_of_time = {ValueOfTime::Shape::kFixed, users.value_of_time.mean()};
  }
  return network;
}

// Whether the counts would change if two classes traded places at the same loads.
bool sees_classes(const Network& network) {
  const auto [least, most] = std::ranges::minmax(network.classes, {}, &UserClass::pce);
  return least.pce != most.pce || (network.classes.size() > 1 && has_counts_by_class(network));
}

void add_in_pce(const Layers& layers, const Vector& per_link, Vector& per_arc) {
  for (int layer = 0; layer < layers.size(); ++layer) {
    layers.routing(layer).for_each_road([&](int edge, int link) {
      per_arc[layers.arc(layer, edge)] += layers[layer].users->pce * per_link[link];
    });
  }
}

}  // namespace

CountedModel::CountedModel(Network network, ModelOptions options, double alpha, const Start& start)
    : network_(without_response(std::move(network), options.trees() && alpha > 0)),
      times_(network_),
      options_(options),
      alpha_(alpha) {
  options_.refines_quantiles = options_.refines_quantiles && values_of_time_vary(network_);
  if (options_.refines_quantiles)
    options_.quantiles = first_quantiles(network_, alpha, options_.quantiles);
  model_ = make_traffic_model(network_, times_, options_, alpha, start);
  assignment_ = model_->assignment({});
  assignment_->set_shares_ties(sees_classes(network_));
  equilibrium_ = assignment_->solve(model_->layers().own_charge(), {});
  flows_ = at_counts(equilibrium_.flow);
}

Vector CountedModel::at_counts(const Vector& flow) const {
  const Layers& layers = model_->layers();
  std::vector<Vector> by_class(network_.classes.size(), Vector(network_.link_count()));
  for (int layer = 0; layer < layers.size(); ++layer) {
    layers.routing(layer).for_each_road([&](int edge, int link) {
      by_class[layers[layer].user_class][link] += flow[layers.arc(layer, edge)];
    });
  }
  Vector flows(network_.counts.size());
  for (int index = 0; index < size_of(flows); ++index) {
    for (int users = 0; users < size_of(by_class); ++users) {
      if (network_.counts[index].covers(users))
        flows[index] += network_.counts[index].total_of(by_class[users]);
    }
  }
  return flows;
}

Vector CountedModel::on_arcs(const Vector& per_count) const {
  const Layers& layers = model_->layers();
  std::vector<Vector> by_class(network_.classes.size(), Vector(network_.link_count()));
  for (int index = 0; index < size_of(per_count); ++index) {
    for (int users = 0; users < size_of(by_class); ++users) {
      if (!network_.counts[index].covers(users)) continue;
      for (const int link : network_.counts[index].links) by_class[users][link] += per_count[index];
    }
  }
  Vector weight(layers.arc_count());
  for (int layer = 0; layer < layers.size(); ++layer) {
    layers.routing(layer).for_each_road([&](int edge, int link) {
      weight[layers.arc(layer, edge)] = by_class[layers[layer].user_class][link];
    });
  }
  return weight;
}

// By the logarithm of the group's free-flow times. That of a no-travel option is the links' mean.
Vector CountedModel::variance_change(int group) const {
  const Layers& layers = model_->layers();
  const double power = options_.variance == VarianceForm::kSquared ? 2 : 1;
  Vector change = perception_variance(layers, options_.variance, alpha_);
  for (int link = 0; link < network_.link_count(); ++link)
    change[link] *= calibration_->group_of[network_.road_of(link)] == group ? power : 0;
  std::fill(change.begin() + network_.link_count(), change.end(),
            layers.in_play().mean([&](int link) { return change[link]; }));
  return change;
}

void CountedModel::linearise(const Calibration& calibration, double accuracy) {
  calibration_ = &calibration;
  tangent_ = assignment_->tangent(accuracy);
  const Vector load = model_->layers().load_of(equilibrium_.flow);
  slopes_.assign(load.size(), {});
  for (int link = 0; link < size_of(load); ++link) {
    if (!network_.links[link].open()) continue;
    const auto [time, slope] = times_.at(link, load[link]);
    const double felt = tangent_->felt_share(link);
    slopes_[link] = {felt * slope, felt * time,
                     -felt * slope * (load[link] + network_.links[link].preload)};
  }
  flow_by_errors_.resize(calibration.free_flow_time && alpha_ > 0 ? calibration.groups.size() : 0);
  for (int group = 0; group < size_of(flow_by_errors_); ++group) {
    const Vector change = variance_change(group);
    if (sum(change) > 0) flow_by_errors_[group] = tangent_->flow_by_variance(change);
  }
}

// The response to times is symmetric in pce, so the adjoint gives it too.
Vector CountedModel::change_by(const LogFactors& change) {
  const Layers& layers = model_->layers();
  Vector flow = change.trips.empty() ? Vector(layers.arc_count()) : tangent_->flow_of(change.trips);
  for (int group = 0; group < size_of(flow_by_errors_); ++group) {
    for (int arc = 0; arc < size_of(flow_by_errors_[group]); ++arc)
      flow[arc] += change.free_flow_time[group] * flow_by_errors_[group][arc];
  }
  Vector rise = layers.load_of(flow);
  for (int link = 0; link < size_of(rise); ++link) {
    rise[link] *= slopes_[link].load;
    if (!calibration_->adjusts_links()) continue;
    const int group = calibration_->group_of[network_.road_of(link)];
    if (calibration_->free_flow_time)
      rise[link] += slopes_[link].free_flow_time * change.free_flow_time[group];
    if (calibration_->capacity) rise[link] += slopes_[link].capacity * change.capacity[group];
  }
  Vector weight(layers.arc_count());
  add_in_pce(layers, rise, weight);
  const Vector shift = tangent_->by_time(weight);
  for (int arc = 0; arc < layers.edge_arc_count(); ++arc)
    flow[arc] += shift[arc] / layers[arc / layers.edge_count()].users->pce;
  return at_counts(flow);
}

LogFactors CountedModel::slopes_of(const Vector& weight) {
  const Layers& layers = model_->layers();
  Vector whole = on_arcs(weight);
  const Vector by_time = tangent_->by_time(whole);
  Vector by_link(network_.link_count());
  for (int layer = 0; layer < layers.size(); ++layer)
    layers.routing(layer).for_each_road(
        [&](int edge, int link) { by_link[link] += by_time[layers.arc(layer, edge)]; });
  LogFactors slopes{{}, Vector(calibration_->groups.size()), Vector(calibration_->groups.size())};
  for (int link = 0; link < size_of(by_link); ++link) {
    if (calibration_->adjusts_links()) {
      const int group = calibration_->group_of[network_.road_of(link)];
      slopes.free_flow_time[group] += by_link[link] * slopes_[link].free_flow_time;
      slopes.capacity[group] += by_link[link] * slopes_[link].capacity;
    }
    by_link[link] *= slopes_[link].load;
  }
  add_in_pce(layers, by_link, whole);
  for (int group = 0; group < size_of(flow_by_errors_); ++group)
    slopes.free_flow_time[group] += dot(flow_by_errors_[group], whole);
  if (calibration_->demand) slopes.trips = tangent_->sums_by_pair(whole);
  return slopes;
}

}  // namespace tollsweep
