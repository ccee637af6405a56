#include "tollsweep/equilibrium/routes/loader.hpp"

#include <algorithm>
#include <utility>

#include "tollsweep/choice/expected_cost.hpp"

namespace tollsweep {

Loader::Loader(const Layers& layers, const Alternatives& alternatives, const ModelOptions& options)
    : layers_(&layers),
      alternatives_(&alternatives),
      chooser_(options.choice, options.draws, alternatives.choice_sets.largest_size()),
      choices_(alternatives.choice_sets),
      cost_(alternatives.route_of.size()),
      twin_share_(alternatives.twins.size()),
      trips_(alternatives.trips_of),
      value_(choices_.probability.size()) {}

void Loader::spread_over_routes(const Vector& per_trip) {
  const Alternatives& all = *alternatives_;
  for (int k = 0; k < size_of(all.route_of); ++k) {
    route_value_[all.route_of[k]] = trips_[k] * per_trip[k];
  }
  for (int group = 0; group < size_of(all.twins); ++group) {
    const std::vector<int>& routes = all.twins[group].routes;
    const double whole = route_value_[routes.front()];
    for (int i = 0; i < size_of(routes); ++i) {
      route_value_[routes[i]] = whole * twin_share_[group][i];
    }
  }
}

void Loader::set_costs(const Vector& arc_cost) {
  const Alternatives& all = *alternatives_;
  arc_count_ = size_of(arc_cost);
  all.paths.take_cheapest(arc_cost, taken_, route_value_);
  for (int k = 0; k < size_of(cost_); ++k) cost_[k] = per_width_ * route_value_[all.route_of[k]];
  for (int group = 0; group < size_of(all.twins); ++group) {
    const auto& [alternative, routes] = all.twins[group];
    double least = kInfinity;
    for (const int route : routes) least = std::min(least, route_value_[route]);
    Vector& share = twin_share_[group];
    share.clear();
    for (const int route : routes) {
      share.push_back(std::exp(per_width_ * (least - route_value_[route]) / all.twin_scale));
    }
    const double total = sum(share);
    for (double& part : share) part /= total;
    cost_[alternative] = per_width_ * least - all.twin_scale * std::log(total);
  }
}

void Loader::load(const Vector& arc_cost, bool with_response, Vector& arc_flow) {
  const Alternatives& all = *alternatives_;
  if (!untolled_cost_.empty()) set_demand(arc_cost);
  set_costs(arc_cost);
  chooser_.choose(all.choice_sets, cost_, with_response, choices_);
  spread_over_routes(choices_.probability);
  arc_flow.resize(arc_count_);
  all.paths.sum_onto_arcs(taken_, route_value_, arc_flow);
}

void Loader::respond(const Vector& values, bool transposed, Vector& product) {
  const Alternatives& all = *alternatives_;
  all.paths.sum_along_routes(taken_, values, route_value_);
  for (int k = 0; k < size_of(cost_); ++k) value_[k] = route_value_[all.route_of[k]];
  std::vector<std::pair<int, double>> switches;  // Flow that moves between twins, by route.
  for (int group = 0; group < size_of(all.twins); ++group) {
    const auto& [alternative, routes] = all.twins[group];
    const Vector& share = twin_share_[group];
    double& mean = value_[alternative] = 0;
    for (int i = 0; i < size_of(routes); ++i) mean += share[i] * route_value_[routes[i]];
    const double rate = trips_[alternative] * choices_.probability[alternative] / all.twin_scale;
    for (int i = 0; i < size_of(routes); ++i) {
      switches.emplace_back(routes[i], rate * share[i] * (mean - route_value_[routes[i]]));
    }
  }
  multiply_jacobians(all.choice_sets, choices_, transposed, value_, product_);
  if (!untolled_cost_.empty()) respond_with_demand(transposed);
  spread_over_routes(product_);
  for (const auto& [route, flow] : switches) route_value_[route] += flow;
  product.resize(arc_count_);
  all.paths.sum_onto_arcs(taken_, route_value_, product);
  for (double& entry : product) entry *= -per_width_;
}

Vector Loader::respond_on_links(std::span<const double> values, bool transposed) {
  Vector product;
  respond(layers_->spread(values), transposed, product);
  return layers_->load_of(product);
}

Vector Loader::response_matrix() {
  const Alternatives& all = *alternatives_;
  const int link_count = layers_->link_count();
  const std::ptrdiff_t stride = link_count;
  Vector matrix(stride * stride);
  Vector column;
  if (!all.twins.empty() || !untolled_cost_.empty()) {
    Vector unit(link_count);
    for (int link = 0; link < link_count; ++link) {
      unit[link] = 1;
      std::ranges::copy(respond_on_links(unit, false), matrix.begin() + link * stride);
      unit[link] = 0;
    }
    return matrix;
  }
  // Each row of a Jacobian sums to zero, as each column does, so routes count only by how they
  // differ from the first.
  for (const ChoiceSet& set : all.choice_sets.sets) {
    const auto& [links, differences] = all.forks[set.index];
    if (links.empty()) continue;
    const int roads = layers_->network().road_count();
    const int layer = links.front() / roads;
    const int first = layer * roads - layers_->routing(layer).first_link;
    const double scale = -per_width_ * all.trips_of[set.first] * (*layers_)[layer].users->pce;
    const std::ptrdiff_t size = set.size;
    const std::ptrdiff_t width = std::ssize(links);
    const double* slope = &choices_.jacobian[set.first_cell];
    column.assign(size * width, 0.0);  // The links' response to each alternative's cost.
    for (const auto& [alternative, position, sign] : differences) {
      for (std::ptrdiff_t j = 1; j < size; ++j) {
        column[j * width + position] += sign * slope[j * size + alternative];
      }
    }
    for (const auto& [alternative, position, sign] : differences) {
      double* target = &matrix[(links[position] - first) * stride];
      const double* source = &column[alternative * width];
      for (std::ptrdiff_t i = 0; i < width; ++i)
        target[links[i] - first] += scale * sign * source[i];
    }
  }
  return matrix;
}

void Loader::for_each_pair(auto visit) const {
  for (int layer = 0; layer < layers_->size(); ++layer) {
    const Layer& own = (*layers_)[layer];
    for (int pair = own.begin_pair; pair < own.end_pair; ++pair) visit(layer, own.layered(pair));
  }
}

void Loader::set_expected_costs(const Vector& arc_cost) {
  const Alternatives& all = *alternatives_;
  set_costs(anchor_cost_);
  const Vector anchor = cost_;
  set_costs(arc_cost);
  expected_cost_.resize(all.first_of.size() - 1);
  expected_gradient_.assign(cost_.size(), 1.0);
  for (int pair = 0; pair < size_of(expected_cost_); ++pair)
    expected_cost_[pair] = cost_[all.first_of[pair]];
  all.choice_sets.for_each_part([&](std::span<const ChoiceSet> part) {
    for (const ChoiceSet& set : part) {
      expected_cost_[set.index] =
          expected_least_cost(chooser_, all.choice_sets.view(set, cost_), &anchor[set.first],
                              std::span(expected_gradient_).subspan(set.first, set.size));
    }
  });
  for (double& cost : expected_cost_) cost /= per_width_;
}

void Loader::set_anchor(const Vector& arc_cost, bool elastic) {
  anchor_cost_ = arc_cost;
  if (!elastic) return;
  set_expected_costs(arc_cost);
  widened_untolled_cost_ = untolled_cost_ = expected_cost_;
  demand_slope_.resize(untolled_cost_.size());
  felt_cost_ = user_cost_ = expected_cost_;
  demand_.resize(layers_->size());
  for_each_pair([&](int layer, int pair) {
    if ((*layers_)[layer].users->elasticity != 0 && untolled_cost_[pair] < 0) {
      throw std::domain_error(
          "at this alpha a trip's expected cost is below zero, so it has no elasticity; use a "
          "smaller alpha, or choice: trees");
    }
  });
}

// Widened errors lower every expected cost, which is no reason to travel more.
void Loader::set_demand(const Vector& arc_cost) {
  const Alternatives& all = *alternatives_;
  if (std::exchange(widened_for_, per_width_) != per_width_) {
    set_expected_costs(anchor_cost_);
    widened_untolled_cost_ = expected_cost_;
  }
  set_expected_costs(arc_cost);
  for_each_pair([&](int layer, int pair) {
    felt_cost_[pair] = expected_cost_[pair];
    if ((*layers_)[layer].users->responds())
      felt_cost_[pair] += untolled_cost_[pair] - widened_untolled_cost_[pair];
  });
  for (int layer = 0; layer < layers_->size(); ++layer) {
    const Layer& own = (*layers_)[layer];
    demand_[layer].ask(
        own.begin_pair, own.end_pair, std::span(untolled_cost_).subspan(own.first_pair),
        std::span(felt_cost_).subspan(own.first_pair, own.end_pair - own.begin_pair));
  }
  for (int layer = 0; layer < layers_->size(); layer += layers_->period_count())
    layers_->demand_rule(layer).apply(day_from(layer));
  for_each_pair([&](int layer, int pair) {
    const Demand<double>& demand = demand_[layer];
    const int i = pair - (*layers_)[layer].first_pair;
    user_cost_[pair] = demand.user_cost[i];
    demand_slope_[pair] = demand.slope[i] - (demand.flight.empty() ? 0 : demand.flight[i]);
    for (int k = all.first_of[pair]; k < all.first_of[pair + 1]; ++k)
      trips_[k] = demand.share[i] * all.trips_of[k];
  });
}

// Adds P (d log q / dS) dS/dc, or its transpose, to the product with the Jacobians.
void Loader::respond_with_demand(bool transposed) {
  const std::vector<int>& first_of = alternatives_->first_of;
  const Vector& inner = transposed ? choices_.probability : expected_gradient_;
  const Vector& outer = transposed ? expected_gradient_ : choices_.probability;
  Vector change(demand_slope_.size());
  Vector growth(change.size());
  for (int pair = 0; pair < size_of(change); ++pair) {
    for (int k = first_of[pair]; k < first_of[pair + 1]; ++k) change[pair] += inner[k] * value_[k];
    growth[pair] = demand_slope_[pair] * change[pair];
  }
  for (int layer = 0; layer < layers_->size(); layer += layers_->period_count()) {
    const auto layered = [&](const RingMember<double>& member) {
      return (*layers_)[layer + member.period].first_pair + member.index;
    };
    layers_->demand_rule(layer).for_each_ring(day_from(layer), [&](const auto& members) {
      double drawn = 0;
      double reach = 0;
      for (const RingMember<double>& member : members) {
        const double trips = trips_[first_of[layered(member)]];
        drawn += trips * change[layered(member)];
        reach += trips / member.demand->flight[member.index];
      }
      for (const RingMember<double>& member : members)
        growth[layered(member)] += reach > 0 ? drawn / reach : 0;
    });
  }
  for (int pair = 0; pair < size_of(growth); ++pair) {
    for (int k = first_of[pair]; k < first_of[pair + 1]; ++k) {
      if (first_of[pair + 1] - first_of[pair] == 1) product_[k] = 0;
      product_[k] += outer[k] * growth[pair] / per_width_;
    }
  }
}

Vector Loader::flow_of(const Vector& growth) {
  const Alternatives& all = *alternatives_;
  for_each_pair([&](int layer, int layered) {
    const int pair = (*layers_)[layer].pair_of(layered);
    for (int k = all.first_of[layered]; k < all.first_of[layered + 1]; ++k)
      value_[k] = choices_.probability[k] * growth[pair];
  });
  spread_over_routes(value_);
  Vector flow(arc_count_);
  all.paths.sum_onto_arcs(taken_, route_value_, flow);
  return flow;
}

Vector Loader::sums_by_pair(const Vector& weight) {
  const RouteSet& routes = *alternatives_->routes;
  Vector along;
  alternatives_->paths.sum_along_routes(taken_, weight, along);
  spread_over_routes(choices_.probability);
  Vector sums(layers_->network().pairs.size());
  for_each_pair([&](int layer, int layered) {
    for (int route = routes.first_route(layered); route < routes.first_route(layered + 1); ++route)
      sums[(*layers_)[layer].pair_of(layered)] += route_value_[route] * along[route];
  });
  return sums;
}

Vector Loader::added_trips() const {
  Vector added(layers_->size());
  if (untolled_cost_.empty()) return added;
  for_each_pair([&](int layer, int pair) {
    const int first = alternatives_->first_of[pair];
    added[layer] += trips_[first] - alternatives_->trips_of[first];
  });
  return added;
}

double Loader::user_cost_of(int pair) const {
  const double cost = (untolled_cost_.empty() ? expected_cost_ : user_cost_)[pair];
  return alternatives_->trips_of[alternatives_->first_of[pair]] * cost;
}

Journeys Loader::journeys(const Vector& arc_cost, const Meters& meters) {
  const Alternatives& all = *alternatives_;
  const RouteSet& routes = *all.routes;
  Vector arc_flow, arc_time, time, distance, paid, tolled, links;
  load(arc_cost, false, arc_flow);
  const Vector route_flow = route_value_;
  if (untolled_cost_.empty()) set_expected_costs(arc_cost);
  Vector link_time = meters.time;
  link_time.resize(arc_count(layers_->network()));
  layers_->add_charges(link_time, Vector(arc_count_), arc_time);
  all.paths.sum_along_routes(taken_, arc_time, time);
  all.paths.sum_along_routes(taken_, layers_->spread(meters.length), distance);
  all.paths.sum_along_routes(taken_, meters.paid, paid);
  all.paths.sum_along_routes(taken_, meters.tolled, tolled);
  all.paths.sum_along_routes(taken_, layers_->spread(Vector(layers_->link_count(), 1.0)), links);
  Journeys result(size_of(layers_->network().pairs));
  for_each_pair([&](int layer, int layered) {
    const Layer& own = (*layers_)[layer];
    const int pair = own.pair_of(layered);
    const int first = routes.first_route(layered);
    for (int route = first; route < first + routes.route_count(layered); ++route) {
      if (links[route] > 0)
        result.add(pair, route_flow[route],
                   {time[route], distance[route], paid[route], tolled[route]});
    }
    const double trips = all.trips_of[all.first_of[layered]];
    result.cost[pair] += own.value * trips * expected_cost_[layered];
    if (!demand_.empty())
      result.retimed[pair] += trips * demand_[layer].leaving(layered - own.first_pair);
    result.user_cost[pair] += own.value * user_cost_of(layered);
  });
  return result;
}

UserCost Loader::user_cost(const Vector& arc_cost) {
  const Alternatives& all = *alternatives_;
  if (untolled_cost_.empty()) set_expected_costs(arc_cost);
  UserCost result{Vector(layers_->size()), Vector(arc_count_), {}};
  for_each_pair([&](int layer, int pair) { result.by_layer[layer] += user_cost_of(pair); });
  spread_over_routes(expected_gradient_);
  all.paths.sum_onto_arcs(taken_, route_value_, result.by_time);
  result.by_charge = result.by_time;
  return result;
}

}  // namespace tollsweep
