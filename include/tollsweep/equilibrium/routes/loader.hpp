// The probit loading y(c): arc flows at given arc costs, and its response H = -dy/dc.
#pragma once

#include "tollsweep/choice/chooser.hpp"
#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/equilibrium/routes/alternatives.hpp"

namespace tollsweep {

class Loader {
 public:
  Loader(const Alternatives& alternatives, const ModelOptions& options);

  // Multiplies every standard deviation, for continuation in alpha.
  void widen(double factor) { per_width_ = 1 / factor; }

  double typical_deviation() const { return alternatives_->typical_deviation / per_width_; }

  void load(const Vector& arc_cost, bool with_response, Vector& arc_flow);

  // The rest speak of the latest loading, which was made with its response.

  // product = H values, or H' values. Both are over arcs.
  void respond(const Vector& values, bool transposed, Vector& product);

  // H between real links, by columns. The network has at most kMostLinksForDense.
  Vector response_matrix(int link_count);

  // `arc_cost` is that of the latest loading. See expected_least_cost for the anchor.
  UserCost user_cost(const Vector& anchor_cost, const Vector& arc_cost);

 private:
  void set_costs(const Vector& arc_cost);
  void spread_over_routes(const Vector& per_trip);

  const Alternatives* alternatives_;
  Chooser chooser_;
  Choices choices_;
  double per_width_ = 1;
  int arc_count_ = 0;
  Vector cost_;                     // Per alternative, divided by the widening.
  std::vector<Vector> twin_share_;  // Per group of twins, each route's part.
  Vector route_value_;
  Vector value_;
  Vector product_;
};

}  // namespace tollsweep
