// Tolling one network at one alpha. Copies share the traffic model, which is the costly part,
// and may be used on several threads at once.
#pragma once

#include <memory>
#include <tuple>

#include "tollsweep/base/memo.hpp"
#include "tollsweep/equilibrium/traffic_model.hpp"
#include "tollsweep/pricing/design.hpp"
#include "tollsweep/pricing/scoring/scorer.hpp"
#include "tollsweep/pricing/shared_levels.hpp"

namespace tollsweep {

class TollProblem {
 public:
  TollProblem(std::shared_ptr<const Network> network, const ModelOptions& options,
              Objective objective, double alpha, const Start& start = {});
  // Keeps a reference to the network.
  TollProblem(const Network& network, const ModelOptions& options, Objective objective,
              double alpha)
      : TollProblem(std::shared_ptr<const Network>(std::shared_ptr<void>(), &network), options,
                    objective, alpha) {}

  // The same, for a scheme that charges these roads in its own way.
  TollProblem with(Tariff tariff, const std::vector<int>& roads, Brief brief = {}) const;
  // With tolls that lie on the roads, and are not set by period.
  TollProblem all_day() const {
    TollProblem problem = *this;
    problem.terms_.tariff.by_period = false;
    return problem;
  }
  TollProblem with_requirements(std::vector<Requirement> requirements) const {
    TollProblem problem = *this;
    problem.terms_.brief.requirements = std::move(requirements);
    return problem;
  }
  TollProblem without_requirements() const { return with_requirements({}); }

  // Whether results depend on a count of quantiles that is theirs to choose; see `refine`.
  bool refines_quantiles() const {
    return options_.refines_quantiles && !(options_.trees() && alpha_ > 0);
  }
  // The same problem with another count. Its model is kept, and shared like this one's.
  TollProblem with_quantiles(int count) const;
  // The same on fewer trees or quantiles, for a search to find its way on. It is kept likewise.
  std::optional<TollProblem> sketch() const;
  // These two have trees of their own, so that what is chosen on them owes nothing to this one's.
  // The first is for trying hundreds of designs, with a slope on every link. The second is as fine
  // as this one.
  TollProblem scout() const;
  TollProblem resampled() const;

  const Network& network() const { return *network_; }
  const ModelOptions& options() const { return options_; }
  const Objective& objective() const { return terms_.objective; }
  const Tariff& tariff() const { return terms_.tariff; }
  const Brief& brief() const { return terms_.brief; }
  std::vector<int> levels_of(const std::vector<int>& arcs) const { return levels_of_(arcs); }
  std::vector<std::vector<int>> arcs_by_level(const std::vector<int>& arcs) const {
    return arcs_by_group(arcs, levels_of(arcs));
  }
  double alpha() const { return alpha_; }
  const LinkTimes& times() const { return *traffic_->times; }
  const Layers& layers() const { return traffic_->model->layers(); }
  bool samples_trees() const { return traffic_->model->sampling() == Sampling::kTravellers; }
  bool samples_routes() const { return traffic_->model->sampling() == Sampling::kRoutes; }

  // A scorer that starts with no toll, and whose routes cover the given designs. Added routes draw
  // trips even with no toll, so its benefits are measured on those routes too.
  Scorer scorer(const std::vector<Design>& cases);

  // The no-toll score, without a gradient.
  const Score& baseline() { return *untolled({}); }

  // These two are with no toll, on the routes of `scorer`, which must be this problem's. They are
  // kept, unless routes are sampled.
  Score untolled_with_gradient(Scorer& scorer);
  std::shared_ptr<const Journeys> untolled_journeys(Scorer& scorer);

  Vector start() const { return traffic_->model->start(); }  // See TrafficModel.

  // A toll that matters, but not drastically: about a link's time, for the mean traveller.
  double toll_scale() const { return layers().toll_scale(tariff()); }

  // Designs that stand for every share of `highest`, for the choice of routes.
  std::vector<Design> cases_up_to(const Design& highest) const;

  // The tolls x t'(x) at the flows that they bring about, over all arcs. They come from a route set
  // of their own, so they hold here only to within the model's approximations.
  Vector marginal_cost_tolls() const;

  // With no toll, the mean over the links in play of x^2 t'(x), valued likewise.
  double mean_external_cost();

  // The same problem under ever smaller perception errors, all well above this one's. Their
  // objectives are smoother, and their optima lead a search past this one's kinks.
  std::vector<TollProblem> smoother_problems() const;

 private:
  struct Traffic {
    // `sibling` is null, or differs in its quantiles alone.
    Traffic(const TollProblem& problem, const Start& start, const Traffic* sibling);
    Traffic(const TollProblem& problem, const Traffic& plain);  // Under the problem's trip rule.

    std::shared_ptr<const LinkTimes> times;
    std::unique_ptr<TrafficModel> model;
    Lazy<Score> baseline;
    Memo<std::uint64_t, Score> extended_baselines{1};  // By the charges that routes were added for.
    Memo<std::uint64_t, Score> with_gradient;          // By tariff.
    Lazy<double> mean_external_cost;
    Lazy<double> route_work;
    Lazy<Journeys> journeys;
    // By rule and tariff. Each is as large as this one, and the tasks of a scheme come together.
    Memo<std::uint64_t, Traffic> under_rules{1};
  };

  void set_traffic(const Start& start, const Traffic* sibling = nullptr);
  TollProblem under(Sketch sketch) const;
  std::shared_ptr<const Score> untolled(const std::vector<Vector>& charge_cases);

  std::shared_ptr<const Network> network_;
  ModelOptions options_;
  Terms terms_;
  double alpha_;
  LevelsOf levels_of_ = levels_by_group(*network_, {}, {});
  TripRule rule_;
  // By quantiles, flow error and seed.
  std::shared_ptr<Memo<std::tuple<int, double, std::uint64_t>, Traffic>> by_fineness_;
  std::shared_ptr<Traffic> traffic_;
};

}  // namespace tollsweep
