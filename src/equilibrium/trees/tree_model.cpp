#include "tollsweep/equilibrium/trees/tree_model.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "tollsweep/base/memo.hpp"
#include "tollsweep/base/normal.hpp"
#include "tollsweep/equilibrium/trees/sure_solve.hpp"
#include "tollsweep/equilibrium/trees/survey_samples.hpp"
#include "tollsweep/equilibrium/trees/tree_tangent.hpp"
#include "tollsweep/equilibrium/trees/untolled_search.hpp"

namespace tollsweep {
namespace {

// A sketch aims at this many times fewer trees, but every origin keeps a batch.
constexpr double kSketchSaving = 16;
constexpr double kLeastSketchSaving = 3;
constexpr double kFewestSketchTrees = 2048;

// See TreeNewtonOptions.
constexpr double kTolledNoiseShare = 2.5;
constexpr double kAnyNoiseShare = 1e9;  // A start that meets the tolerance is kept as it is.
constexpr double kRoughStepFactor = 8;  // How much larger a rough solve's last step may be.

// A congestible link with no variance gets this share of the mean deviation, or the choice between
// two such links would be a single step.
constexpr double kLeastDeviation = 1e-3;

// The no-toll solution. A benefit's error is the difference of two sensitivities, which must come
// from equally thinned responses. Slopes at no toll need a finer one.
struct Untolled {
  const TreePoint& fine_point() {
    return fine.get([&] {
      const TreePoint& point = solution.point;
      TreeLoader own = loader;
      return TreePoint(*point.times, own, point.load, point.charge, {.every_link = true});
    });
  }

  // `follow(loader)` gives those of `point`. Where that is the no-toll one and comes first, it
  // anchors the survey's demand on its way. The survey for pairs is too large to keep.
  Journeys journeys(const TreePoint& point, Detail detail, auto follow) {
    std::optional<Journeys> found;
    const auto make = [&] {
      TreeLoader made = survey_loader(loader, detail);
      if (made.awaits_anchor() && &point == &solution.point) found = follow(made);
      if (made.awaits_anchor()) made.anchor_demand({solution.point.cost, solution.point.charge});
      return made;
    };
    TreeLoader surveyor = detail == Detail::kZones ? survey.get(make) : make();
    return found ? std::move(*found) : follow(surveyor);
  }

  Untolled(TreeSolution solved, TreeLoader used)
      : solution(std::move(solved)), loader(std::move(used)) {}

  TreeSolution solution;
  TreeLoader loader;
  Lazy<TreePoint> fine;
  Lazy<TreeLoader> survey;
};

class TreeAssignment final : public Assignment {
 public:
  TreeAssignment(std::shared_ptr<Untolled> shared, const ModelOptions& options)
      : shared_(std::move(shared)),
        loader_(shared_->loader),
        untolled_(shared_, &shared_->solution),
        latest_(untolled_),
        times_(untolled_->point.times),
        newton_{.tolerance = tolerance_in_use(options),
                .iterations = options.iterations,
                .noise_share =
                    kTolledNoiseShare * tolerance_in_use(options) / finest_tolerance(options),
                .untolled = untolled_.get(),
                .every_link = options.slopes_of_every_link} {}

  Equilibrium solve(const Vector& charge, const Vector& guess) override {
    if (charge == untolled_->point.charge && times_ == untolled_->point.times) {
      latest_ = untolled_;
      has_new_times_ = false;
    }
    if (charge != latest_->point.charge || has_new_times_ ||
        (latest_ != untolled_ && latest_is_rough_ && !rough_)) {
      TreeNewtonOptions newton = newton_;
      if (rough_) {
        newton.tolerance *= kRoughStepFactor;
        newton.noise_share *= kRoughStepFactor;
      }
      RoughStart start{start_for(charge, guess), 0};
      latest_ = untolled_;  // Its memory is free for the next.
      latest_ = std::make_shared<TreeSolution>(
          solve_surely(*times_, loader_, std::move(start), charge, newton));
      latest_is_rough_ = rough_;
      has_new_times_ = false;
    }
    return latest_->equilibrium;
  }

  void set_rough(bool rough) override { rough_ = rough; }

  void set_times(const LinkTimes& times) override {
    times_ = &times;
    has_new_times_ = true;
  }

  std::vector<Vector> load_noise() override {
    const Block noise = latest_->point.load_noise();
    std::vector<Vector> draws(kBlockWidth);
    for (int draw = 0; draw < kBlockWidth; ++draw) draws[draw] = column_of(noise, draw);
    return draws;
  }

  Sensitivity sensitivity(const Weights& weights) override {
    Sensitivity result = latest_->point.sensitivity(weights);
    if (latest_ == untolled_ && !weights.noise_only)
      result.by_charge = shared_->fine_point().sensitivity(weights).by_charge;
    return result;
  }

  std::unique_ptr<Tangent> tangent(double /*accuracy*/) override {
    return tree_tangent(latest_->point, loader_);
  }
  UserCost user_cost() override { return latest_->users; }
  double missed_share() override { return 0; }

  Journeys journeys(const Meters& meters) override {
    const TreePoint& point = latest_->point;
    Vector rise = meters.time;  // By the last step.
    for (int link = 0; link < size_of(rise); ++link)
      rise[link] += point.times->fixed_cost(link) - point.cost[link];
    return shared_->journeys(point, meters.detail, [&](TreeLoader& surveyor) {
      return surveyor.journeys({point.cost, point.charge}, rise, point.time_noise(), meters);
    });
  }

 private:
  // Tolls on many links meet enough ties in a thinned response.
  bool moves_many(const Vector& charge) const {
    constexpr int kManyLinks = 100;
    const int changed =
        std::transform_reduce(charge.begin(), charge.end(), untolled_->point.charge.begin(), 0,
                              std::plus(), std::not_equal_to());
    return changed >= kManyLinks * untolled_->point.layers().size();
  }

  // Both ways start from solutions, and leave out the last step that the no-toll one took.
  Vector start_for(const Vector& charge, const Vector& guess) const {
    const Layers& layers = untolled_->point.layers();
    const Vector settled = layers.load_of(untolled_->equilibrium.flow);
    Vector load = guess.empty() ? layers.load_of(latest_->equilibrium.flow) : guess;
    for (int link = 0; link < size_of(load); ++link)
      load[link] += untolled_->point.load[link] - settled[link];
    if (!guess.empty()) {
      for (double& each : load) each = std::max(each, 0.0);
      return load;
    }
    const bool needs_finer = latest_ == untolled_ && !moves_many(charge);
    const TreePoint& from = needs_finer ? shared_->fine_point() : latest_->point;
    Vector change = from.expected_change(charge);
    for (int link = 0; link < size_of(change); ++link)
      change[link] = load[link] + change[link] - from.load[link];
    return load_after(from, change);
  }

  std::shared_ptr<Untolled> shared_;
  TreeLoader loader_;
  std::shared_ptr<const TreeSolution> untolled_;
  std::shared_ptr<const TreeSolution> latest_;
  const LinkTimes* times_;
  TreeNewtonOptions newton_;
  bool has_new_times_ = false;
  bool rough_ = false;
  bool latest_is_rough_ = false;
};

// It is built from its start alone, so it is the same whether that was found here or elsewhere.
class TreeModel final : public TrafficModel {
 public:
  TreeModel(Layers all_layers, const LinkTimes& times, const ModelOptions& options, double alpha,
            const Start& start)
      : TrafficModel(std::move(all_layers)),
        times_(&times),
        options_(options),
        alpha_(alpha),
        deviation_(deviations_of(layers(), options.variance, alpha)) {
    const auto search = [&](const Start& from, Haste haste) {
      return search_untolled(layers(), times, options, deviation_, from, haste);
    };
    const bool is_given = size_of(start.own) == times.link_count() + 1;
    auto [found, is_proven] =
        is_given ? UntolledStart{start.own, true} : search(start, Haste::kHasty);
    start_ = std::move(found);
    const TreeNewtonOptions keeping{.tolerance = tolerance_in_use(options),
                                    .iterations = options.iterations,
                                    .noise_share = kAnyNoiseShare};
    TreeNewtonOptions judging = untolled_limits(options);
    judging.iterations = 0;
    untolled_ = solve_untolled(is_proven ? keeping : judging);
    if (is_proven || untolled_->solution.settled) return;
    untolled_.reset();
    start_ = search({.similar = start_}, Haste::kNone).start;
    untolled_ = solve_untolled(keeping);
  }

  std::unique_ptr<Assignment> assignment(const std::vector<Vector>& /*charge_cases*/) override {
    return std::make_unique<TreeAssignment>(untolled_, options_);
  }

  std::unique_ptr<TrafficModel> on(Layers other) const override {
    return std::make_unique<TreeModel>(std::move(other), *times_, options_, alpha_, Start{start_});
  }

  Sampling sampling() const override { return Sampling::kTravellers; }
  Vector start() const override { return start_; }

  std::optional<Sketch> sketch() const override {
    const TreeSamples& samples = untolled_->loader.samples();
    Sketch sketch{options_, start_};
    sketch.start.back() = std::max(kFewestSketchTrees, start_.back() / kSketchSaving);
    const double saving = samples.tree_count() / samples.tree_count_for(sketch.start.back());
    if (saving < kLeastSketchSaving) return std::nullopt;
    sketch.options.flow_error *= std::sqrt(saving);
    return sketch;
  }

 private:
  // With no toll, elastic demand changes the response and not the loading. So one point serves
  // both the solve, which must keep the table's trips, and the tolls that start from it.
  std::shared_ptr<Untolled> solve_untolled(TreeNewtonOptions newton) const {
    const bool every_link = newton.every_link = options_.slopes_of_every_link;
    TreeLoader loader(
        std::make_shared<TreeSamples>(layers(), deviation_, options_.seed, start_.back()));
    const auto with_loader = [&](TreeSolution solution) {
      return std::make_shared<Untolled>(std::move(solution), loader);
    };
    const auto point_at = [&](const Vector& load) {
      if (layers().demand_responds()) loader.anchor_demand();
      return TreePoint(*times_, loader, load, layers().own_charge(), {.every_link = every_link});
    };
    TreeLoader fixed = loader;
    TreePoint first = point_at({start_.begin(), start_.begin() + times_->link_count()});
    if (!layers().demand_responds())
      return with_loader(solve_trees_by_newton(std::move(first), loader, newton));
    TreePoint inelastic = first;
    for (Response::Term& term : inelastic.loading.response.terms) {
      if (term.moves_demand()) term.weight = 0;
    }
    inelastic.loading.response.finish();
    TreeSolution solution = solve_trees_by_newton(std::move(inelastic), fixed, newton);
    solution.point =
        solution.point.load == first.load ? std::move(first) : point_at(solution.point.load);
    return with_loader(std::move(solution));
  }

  const LinkTimes* times_;
  ModelOptions options_;
  double alpha_;
  Vector deviation_;
  Vector start_;
  std::shared_ptr<Untolled> untolled_;
};

}  // namespace

std::unique_ptr<TrafficModel> make_tree_model(const Network& network, const LinkTimes& times,
                                              const ModelOptions& options, double alpha,
                                              const Start& start) {
  return std::make_unique<TreeModel>(Layers(network, 1), times, options, alpha, start);
}

Vector deviations_of(const Layers& layers, VarianceForm form, double alpha) {
  const Network& network = layers.network();
  Vector deviation = perception_variance(layers, form, alpha);
  for (double& value : deviation) value = std::sqrt(value);
  const double least =
      kLeastDeviation * layers.in_play().mean([&](int link) { return deviation[link]; });
  for (int link = 0; link < network.link_count(); ++link) {
    if (network.links[link].delay > 0) deviation[link] = std::max(deviation[link], least);
  }
  return deviation;
}

double cut_off_share(const Layers& layers, VarianceForm form, double alpha) {
  const Vector variance = perception_variance(layers, form, alpha);
  double total = 0;
  int count = 0;
  for (const int index : layers.in_play().links) {
    if (variance[index] == 0) continue;
    const Link& link = layers.network().links[index];
    total += normal_below(-(link.free_flow_time + link.fixed_cost) / std::sqrt(variance[index]));
    ++count;
  }
  return count > 0 ? total / count : 0;
}

}  // namespace tollsweep
