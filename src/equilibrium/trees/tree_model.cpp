#include "tollsweep/equilibrium/trees/tree_model.hpp"

#include <algorithm>

#include "tollsweep/choice/normal.hpp"
#include "tollsweep/equilibrium/trees/rough_start.hpp"
#include "tollsweep/equilibrium/trees/tree_newton.hpp"
#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

// Fewer trees than this make steps too coarse for Newton's method.
constexpr double kFirstTrees = 8192;
constexpr double kMostTrees = 0x1p27;
constexpr double kLeastErrorRatio = 0.1;  // From one round of samples to the next.

// The count aims below the target, which leaves room for the noise in the error's estimate.
constexpr double kAim = 0.95;

// See TreeNewtonOptions. Every benefit is measured against the no-toll solution, so it gets more
// care.
constexpr double kUntolledNoiseShare = 0.4;
constexpr double kTolledNoiseShare = 2.5;

// A congestible link with no variance gets this share of the mean deviation, or the choice between
// two such links would be a single step.
constexpr double kLeastDeviation = 1e-3;

Vector deviations_of(const Network& network, VarianceForm form, double alpha) {
  Vector deviation = perception_variance(network, form, alpha);
  for (double& value : deviation) value = std::sqrt(value);
  const double least = kLeastDeviation * sum(deviation) / size_of(deviation);
  for (int link = 0; link < network.link_count(); ++link) {
    if (network.links[link].delay > 0) deviation[link] = std::max(deviation[link], least);
  }
  return deviation;
}

// Under extreme congestion or at a tiny alpha, Newton's method can lose its way. Wardrop's
// equilibrium is then very near the solution, and gives a second start.
TreeSolution solve_surely(const LinkTimes& times, TreeLoader& loader, RoughStart start,
                          const Vector& charge, const TreeNewtonOptions& options) {
  TreeSolution first =
      solve_trees_by_newton(times, loader, std::move(start.load), charge, start.reach, options);
  const Convergence& reached = first.equilibrium.convergence;
  const double error = first.equilibrium.flow_error;
  if (reached.converged || reached.iterations >= options.iterations || reached.residual < error)
    return first;
  const TreeSamples& samples = loader.samples();
  WardropAssignment wardrop(*samples.layers, times, {});
  const Equilibrium near =
      solve_within(sum(samples.deviation) / size_of(samples.deviation), charge, wardrop);
  TreeSolution second =
      solve_trees_by_newton(times, loader, samples.layers->load_of(near.flow), charge, 0, options);
  return std::move(second.equilibrium.convergence.residual < reached.residual ? second : first);
}

// The no-toll solution. A benefit's error is the difference of two sensitivities, which must come
// from equally thinned responses. Slopes at no toll need a finer one.
struct Untolled {
  TreeSolution solution;
  TreePoint fine_point;
};

class TreeAssignment final : public Assignment {
 public:
  TreeAssignment(TreeLoader loader, const std::shared_ptr<const Untolled>& untolled,
                 const ModelOptions& options)
      : loader_(std::move(loader)),
        untolled_(untolled, &untolled->solution),
        fine_point_(&untolled->fine_point),
        latest_(untolled_),
        newton_{.tolerance = tolerance_in_use(options),
                .iterations = options.iterations,
                .noise_share =
                    kTolledNoiseShare * tolerance_in_use(options) / finest_tolerance(options),
                .untolled = untolled_.get(),
                .every_link = options.slopes_of_every_link} {}

  Equilibrium solve(const Vector& charge, const Vector& guess) override {
    if (charge == untolled_->point.charge) latest_ = untolled_;
    if (charge != latest_->point.charge) {
      latest_ = std::make_shared<TreeSolution>(solve_surely(
          *latest_->point.times, loader_, {start_for(charge, guess), 0}, charge, newton_));
    }
    return latest_->equilibrium;
  }

  Sensitivity sensitivity(const Weights& weights) override {
    Sensitivity result = latest_->point.sensitivity(weights);
    if (latest_ == untolled_) result.by_charge = fine_point_->sensitivity(weights).by_charge;
    return result;
  }

  UserCost user_cost() override { return latest_->users; }
  double missed_share() override { return 0; }

 private:
  // Both ways start from solutions, and leave out the last step that the no-toll one took.
  Vector start_for(const Vector& charge, const Vector& guess) const {
    const TreePoint& from = latest_ == untolled_ ? *fine_point_ : latest_->point;
    const Layers& layers = from.layers();
    const Vector settled = layers.load_of(untolled_->equilibrium.flow);
    Vector change = guess.empty() ? layers.load_of(latest_->equilibrium.flow) : guess;
    const Vector expected = guess.empty() ? from.expected_change(charge) : Vector(change.size());
    for (int link = 0; link < size_of(change); ++link) {
      change[link] += untolled_->point.load[link] - settled[link];
      change[link] = guess.empty() ? change[link] + expected[link] - from.load[link]
                                   : std::max(change[link], 0.0);
    }
    return guess.empty() ? load_after(from, change) : change;
  }

  TreeLoader loader_;
  std::shared_ptr<const TreeSolution> untolled_;
  const TreePoint* fine_point_;
  std::shared_ptr<const TreeSolution> latest_;
  TreeNewtonOptions newton_;
};

class TreeModel final : public TrafficModel {
 public:
  TreeModel(const Network& network, const LinkTimes& times, const ModelOptions& options,
            double alpha)
      : TrafficModel(Layers(network, 1)),
        options_(options),
        deviation_(deviations_of(network, options.variance, alpha)),
        loader_(samples(kFirstTrees)) {
    TreeSolution solution = solve_untolled(times);
    TreePoint& point = solution.point;
    if (layers().has_elasticity()) {  // The loading stays as it is, but its response does not.
      loader_.anchor_demand({point.cost, point.charge});
      point = TreePoint(times, loader_, point.load, point.charge,
                        {.every_link = options.slopes_of_every_link});
    }
    TreePoint fine(times, loader_, point.load, point.charge, {.every_link = true});
    untolled_ = std::make_shared<Untolled>(Untolled{std::move(solution), std::move(fine)});
  }

  std::unique_ptr<Assignment> assignment(const std::vector<Vector>& /*charge_cases*/) override {
    return std::make_unique<TreeAssignment>(loader_, untolled_, options_);
  }

  Sampling sampling() const override { return Sampling::kTravellers; }

 private:
  std::shared_ptr<const TreeSamples> samples(double trees) const {
    return std::make_shared<TreeSamples>(layers(), deviation_, options_.seed, trees);
  }

  // Few samples come near the solution, and their error tells how many are needed.
  TreeSolution solve_untolled(const LinkTimes& times) {
    const Vector charge = layers().own_charge();
    RoughStart start = rough_start(times, loader_, charge);
    for (double trees = kFirstTrees;;) {
      const TreeNewtonOptions newton{tolerance_in_use(options_), options_.iterations,
                                     kUntolledNoiseShare,        nullptr,
                                     options_.flow_error,        options_.slopes_of_every_link};
      TreeSolution solution = solve_surely(times, loader_, start, charge, newton);
      const double error = solution.equilibrium.flow_error;
      const Convergence& convergence = solution.equilibrium.convergence;
      // More samples also make finer steps, which may be all that a stalled solve lacks.
      const bool stalled = !convergence.converged && convergence.iterations < options_.iterations &&
                           error > 0.1 * options_.flow_error;
      if ((error <= options_.flow_error && !stalled) || trees >= kMostTrees) return solution;
      const double ratio = error <= options_.flow_error ? 0.5 : kAim * options_.flow_error / error;
      trees = std::min(loader_.samples().trees_for(std::max(ratio, kLeastErrorRatio)), kMostTrees);
      loader_.resample(samples(trees));
      start = {layers().load_of(solution.equilibrium.flow), 0};
    }
  }

  ModelOptions options_;
  Vector deviation_;
  TreeLoader loader_;
  std::shared_ptr<const Untolled> untolled_;
};

}  // namespace

std::unique_ptr<TrafficModel> make_tree_model(const Network& network, const LinkTimes& times,
                                              const ModelOptions& options, double alpha) {
  return std::make_unique<TreeModel>(network, times, options, alpha);
}

double cut_off_share(const Network& network, VarianceForm form, double alpha) {
  const Vector variance = perception_variance(network, form, alpha);
  double total = 0;
  int count = 0;
  for (int index = 0; index < network.link_count(); ++index) {
    if (variance[index] == 0) continue;
    const Link& link = network.links[index];
    total += normal_below(-(link.free_flow_time + link.fixed_cost) / std::sqrt(variance[index]));
    ++count;
  }
  return count > 0 ? total / count : 0;
}

}  // namespace tollsweep
