#include "tollsweep/equilibrium/routes/loader.hpp"

#include <algorithm>

#include "tollsweep/choice/expected_cost.hpp"

namespace tollsweep {

Loader::Loader(const Alternatives& alternatives, const ModelOptions& options)
    : alternatives_(&alternatives),
      chooser_(options.choice, options.draws, alternatives.choice_sets.largest_size()),
      choices_(alternatives.choice_sets),
      cost_(alternatives.route_of.size()),
      twin_share_(alternatives.twins.size()),
      value_(choices_.probability.size()) {}

void Loader::spread_over_routes(const Vector& per_trip) {
  const Alternatives& all = *alternatives_;
  for (int k = 0; k < size_of(all.route_of); ++k) {
    route_value_[all.route_of[k]] = all.trips_of[k] * per_trip[k];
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
  all.routes->sum_along_routes(arc_cost, route_value_);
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
  set_costs(arc_cost);
  chooser_.choose(all.choice_sets, cost_, with_response, choices_);
  spread_over_routes(choices_.probability);
  arc_flow.resize(arc_count_);
  all.routes->sum_onto_arcs(route_value_, arc_flow);
}

void Loader::respond(const Vector& values, bool transposed, Vector& product) {
  const Alternatives& all = *alternatives_;
  all.routes->sum_along_routes(values, route_value_);
  for (int k = 0; k < size_of(cost_); ++k) value_[k] = route_value_[all.route_of[k]];
  std::vector<std::pair<int, double>> switches;  // Flow that moves between twins, by route.
  for (int group = 0; group < size_of(all.twins); ++group) {
    const auto& [alternative, routes] = all.twins[group];
    const Vector& share = twin_share_[group];
    double& mean = value_[alternative] = 0;
    for (int i = 0; i < size_of(routes); ++i) mean += share[i] * route_value_[routes[i]];
    const double rate =
        all.trips_of[alternative] * choices_.probability[alternative] / all.twin_scale;
    for (int i = 0; i < size_of(routes); ++i) {
      switches.emplace_back(routes[i], rate * share[i] * (mean - route_value_[routes[i]]));
    }
  }
  multiply_jacobians(all.choice_sets, choices_, transposed, value_, product_);
  spread_over_routes(product_);
  for (const auto& [route, flow] : switches) route_value_[route] += flow;
  product.resize(arc_count_);
  all.routes->sum_onto_arcs(route_value_, product);
  for (double& entry : product) entry *= -per_width_;
}

Vector Loader::response_matrix(int link_count) {
  const Alternatives& all = *alternatives_;
  const std::ptrdiff_t stride = link_count;
  Vector matrix(stride * stride);
  Vector column;
  if (!all.twins.empty()) {
    Vector unit(arc_count_);
    for (int link = 0; link < link_count; ++link) {
      unit[link] = 1;
      respond(unit, false, column);
      std::copy_n(column.begin(), link_count, matrix.begin() + link * stride);
      unit[link] = 0;
    }
    return matrix;
  }
  // Each row of a Jacobian sums to zero, as each column does, so routes count only by how they
  // differ from the first.
  for (const ChoiceSet& set : all.choice_sets.sets) {
    const auto& [links, differences] = all.forks[set.index];
    const double scale = -per_width_ * all.trips_of[set.first];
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
      double* target = &matrix[links[position] * stride];
      const double* source = &column[alternative * width];
      for (std::ptrdiff_t i = 0; i < width; ++i) target[links[i]] += scale * sign * source[i];
    }
  }
  return matrix;
}

UserCost Loader::user_cost(const Vector& anchor_cost, const Vector& arc_cost) {
  const Alternatives& all = *alternatives_;
  set_costs(anchor_cost);
  const Vector anchor = cost_;
  set_costs(arc_cost);
  Vector expected = cost_;
  Vector gradient(cost_.size(), 1.0);
  for (const ChoiceSet& set : all.choice_sets.sets) {
    std::fill_n(expected.begin() + set.first, set.size, 0.0);
    expected[set.first] =
        expected_least_cost(chooser_, all.choice_sets.view(set, cost_), &anchor[set.first],
                            std::span(gradient).subspan(set.first, set.size));
  }
  UserCost result{{dot(expected, all.trips_of)}, Vector(arc_count_), {}};
  spread_over_routes(gradient);
  all.routes->sum_onto_arcs(route_value_, result.by_time);
  result.by_charge = result.by_time;
  return result;
}

}  // namespace tollsweep
