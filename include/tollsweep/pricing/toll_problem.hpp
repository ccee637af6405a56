// Everything about tolling one network at one alpha that does not depend on the scheme.
#pragma once

#include <memory>
#include <optional>

#include "tollsweep/equilibrium/traffic_model.hpp"
#include "tollsweep/pricing/box_search.hpp"
#include "tollsweep/pricing/design.hpp"
#include "tollsweep/pricing/interval_search.hpp"
#include "tollsweep/pricing/scorer.hpp"

namespace tollsweep {

class TollProblem {
 public:
  // Keeps a reference to the network.
  TollProblem(const Network& network, const ModelOptions& options, Objective objective,
              double alpha);
  TollProblem(const TollProblem&) = delete;
  TollProblem& operator=(const TollProblem&) = delete;

  const Network& network() const { return *network_; }
  const ModelOptions& options() const { return options_; }
  const LinkTimes& times() const { return times_; }
  bool samples_routes() const { return model_->samples_routes(); }

  // A scorer that starts with no toll, and whose routes cover the given designs.
  Scorer scorer(const std::vector<Design>& cases);

  // The no-toll score, without a gradient.
  const Score& baseline();

  // Designs that stand for every share of `highest`, for the choice of routes.
  std::vector<Design> cases_up_to(const Design& highest) const;

  BoxOptions box(const SearchOptions& search) const;

  // The tolls x t'(x) at the flows that they bring about, over all arcs. They come from a route set
  // of their own, so they hold here only to within the model's approximations.
  Vector marginal_cost_tolls() const;

  // The same problem under ever smaller perception errors, all well above this one's. Their
  // objectives are smoother, and their optima lead a search past this one's kinks.
  std::vector<std::unique_ptr<TollProblem>> smoother_problems() const;

 private:
  const Network* network_;
  ModelOptions options_;
  Objective objective_;
  double alpha_;
  double trips_;
  LinkTimes times_;
  std::unique_ptr<TrafficModel> model_;
  std::optional<Score> baseline_;
};

}  // namespace tollsweep
