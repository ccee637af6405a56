// The probit loading y(c): arc flows at given arc costs, and its response H = -dy/dc.
#pragma once

#include "tollsweep/choice/chooser.hpp"
#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/demand_rule.hpp"
#include "tollsweep/equilibrium/layers.hpp"
#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/equilibrium/routes/alternatives.hpp"

namespace tollsweep {

class Loader {
 public:
  // Its arcs are the layered arcs.
  Loader(const Layers& layers, const Alternatives& alternatives, const ModelOptions& options);

  const Layers& layers() const { return *layers_; }

  // See expected_least_cost. With `elastic`, demand is also that of the table at these costs.
  void set_anchor(const Vector& arc_cost, bool elastic);

  // Multiplies every standard deviation, for continuation in alpha.
  void widen(double factor) { per_width_ = 1 / factor; }

  double typical_deviation() const { return alternatives_->typical_deviation / per_width_; }

  void load(const Vector& arc_cost, bool with_response, Vector& arc_flow);

  // The rest speak of the latest loading, which was made with its response.

  // product = H values, or H' values. Both are over arcs.
  void respond(const Vector& values, bool transposed, Vector& product);

  // The same for values on the links that all layers share, in pce.
  Vector respond_on_links(std::span<const double> values, bool transposed);

  // That as a matrix, by columns. The network `is_dense`.
  Vector response_matrix();

  // See Tangent.
  Vector flow_of(const Vector& growth);
  Vector sums_by_pair(const Vector& weight);

  // Per layer, where demand is elastic: the trips made less those of the table.
  Vector added_trips() const;

  // `arc_cost` is that of the latest loading.
  UserCost user_cost(const Vector& arc_cost);

  // Loads again, without the response.
  Journeys journeys(const Vector& arc_cost, const Meters& meters);

 private:
  void set_costs(const Vector& arc_cost);
  void spread_over_routes(const Vector& per_trip);
  void set_expected_costs(const Vector& arc_cost);
  void set_demand(const Vector& arc_cost);
  double user_cost_of(int pair) const;
  void respond_with_demand(bool transposed);
  std::span<Demand<double>> day_from(int layer) {
    return std::span(demand_).subspan(layer, layers_->period_count());
  }

  // Calls `visit(layer, layered pair)`.
  void for_each_pair(auto visit) const;

  const Layers* layers_;
  const Alternatives* alternatives_;
  Chooser chooser_;
  Choices choices_;
  Paths::Taken taken_;
  double per_width_ = 1;
  int arc_count_ = 0;
  Vector cost_;                     // Per alternative, divided by the widening.
  std::vector<Vector> twin_share_;  // Per group of twins, each route's part.
  Vector trips_;                    // Per alternative, those that its pair makes.
  Vector anchor_cost_;
  Vector expected_cost_;      // Per pair, without the widening.
  Vector expected_gradient_;  // Per alternative.

  // Per pair, where demand is elastic.
  Vector untolled_cost_;
  Vector widened_untolled_cost_;
  double widened_for_ = 1;
  Vector demand_slope_;  // Of the logarithm of the trips, by the pair's own expected cost.
  Vector felt_cost_;
  Vector user_cost_;                    // See Demand.
  std::vector<Demand<double>> demand_;  // Per layer.

  Vector route_value_;
  Vector value_;
  Vector product_;
};

}  // namespace tollsweep
