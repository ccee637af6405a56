#include "tollsweep/equilibrium/trees/untolled_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "tollsweep/base/stage.hpp"
#include "tollsweep/equilibrium/trees/sure_solve.hpp"

namespace tollsweep {
namespace {

// Fewer trees than this make steps too coarse for Newton's method.
constexpr double kFirstTrees = 8192;
constexpr double kMostTrees = 0x1p27;
constexpr double kLeastErrorRatio = 0.1;  // From one round of samples to the next.

// From a similar model. Twice the demand of a congested city takes about a dozen.
constexpr int kMostWarmSteps = 15;

// The count aims below the target, which leaves room for the noise in the error's estimate.
constexpr double kErrorAim = 0.95;

struct OwnPeriod {
  OwnPeriod(const Network& day, int period, LinkTimes::Kind kind)
      : network(period_network(day, period)), layers(network, 1), times(network, kind) {}

  Network network;
  Layers layers;
  LinkTimes times;
};

// What is solved at once. With no toll nobody retimes, so a period may go alone, on the day's own
// travellers. It then takes no more steps than it needs, and its trees stay in the cache.
class Span {
 public:
  Span(const Layers& layers, const LinkTimes& times) : layers_(&layers), times_(&times) {}
  Span(const Network& day, int period, LinkTimes::Kind kind)
      : own_(std::make_unique<OwnPeriod>(day, period, kind)),
        layers_(&own_->layers),
        times_(&own_->times),
        first_link_(day.link_in(period, 0)) {}

  void sample(const std::shared_ptr<const TreeSamples>& whole) {
    if (loader_) return loader_->resample(part_of(whole));
    loader_.emplace(part_of(whole));
  }

  // A similar model's load is near this one's too, unless the two differ greatly. Returns whether
  // that led to a solution.
  bool solve_from(const Start& given, TreeNewtonOptions newton) {
    Vector load(times_->link_count());
    for (int link = 0; link < size_of(load); ++link) {
      if (layers_->network().links[link].open())
        load[link] = given.growth * given.similar[first_link_ + link];
    }
    newton.iterations = std::min(newton.iterations, kMostWarmSteps);
    take(
        solve_trees_by_newton(*times_, *loader_, std::move(load), layers_->own_charge(), 0, newton),
        newton);
    return convergence_.iterations < newton.iterations;
  }

  // `few` are quicker samples, or null.
  void guess(const std::shared_ptr<const TreeSamples>& few) {
    std::optional<TreeLoader> quick;
    if (few) quick.emplace(part_of(few));
    next_ = rough_start(*times_, quick ? *quick : *loader_, layers_->own_charge());
  }

  void solve(const TreeNewtonOptions& newton) {
    take(solve_surely(*times_, *loader_, next_, layers_->own_charge(), newton), newton);
  }

  double flow_error() const { return flow_error_; }
  double total_load() const { return sum(load_); }
  bool was_cut_short() const { return cut_short_; }
  bool is_proven() const { return !own_ && !foreseen_; }
  // A period may have too few trips to matter, so its stall is left for the day to judge.
  bool stalled(int most_iterations) const {
    return is_proven() && !convergence_.converged && convergence_.iterations < most_iterations;
  }
  void put_load(Vector& whole) const { std::ranges::copy(load_, whole.begin() + first_link_); }

 private:
  std::shared_ptr<const TreeSamples> part_of(std::shared_ptr<const TreeSamples> whole) const {
    return own_ ? std::make_shared<TreeSamples>(*layers_, *whole, first_link_) : std::move(whole);
  }

  void take(const TreeSolution& solution, const TreeNewtonOptions& newton) {
    convergence_ = solution.equilibrium.convergence;
    flow_error_ = solution.equilibrium.flow_error;
    foreseen_ = solution.foreseen;
    cut_short_ = flow_error_ > newton.most_flow_error;
    next_ = {load_after(solution.point, solution.step), 0};
    load_ = foreseen_ ? next_.load : solution.point.load;
  }

  std::unique_ptr<OwnPeriod> own_;
  const Layers* layers_;
  const LinkTimes* times_;
  int first_link_ = 0;
  std::optional<TreeLoader> loader_;
  RoughStart next_ = {};

  // Of the latest solve.
  Vector load_;
  Convergence convergence_;
  double flow_error_ = 0;
  bool foreseen_ = false;
  bool cut_short_ = false;
};

// A no-travel option's errors go by its place in the whole day. A period with no trips has no load.
std::vector<Span> spans_of(const Layers& layers, const LinkTimes& times, Haste haste) {
  std::vector<Span> spans;
  if (haste == Haste::kNone || layers.period_count() == 1 || layers.has_no_travel()) {
    spans.emplace_back(layers, times);
    return spans;
  }
  const Vector trips = trips_by_period(layers.network());
  for (int period = 0; period < size_of(trips); ++period) {
    if (trips[period] > 0) spans.emplace_back(layers.network(), period, times.kind());
  }
  return spans;
}

double flow_error_of(const std::vector<Span>& spans) {
  if (spans.size() == 1) return spans.front().flow_error();
  double error = 0;
  double load = 0;
  for (const Span& span : spans) {
    error += span.flow_error() * span.total_load();
    load += span.total_load();
  }
  return load > 0 ? error / load : 0;
}

}  // namespace

// Every benefit is measured against the no-toll solution, so it gets more care than the others.
// What its last step leaves would pass for a small toll's gain or loss.
TreeNewtonOptions untolled_limits(const ModelOptions& options) {
  constexpr double kNoiseShare = 0.4;
  constexpr double kToleranceShare = 0.5;
  return {.tolerance = tolerance_in_use(options),
          .iterations = options.iterations,
          .noise_share = kNoiseShare,
          .tolerance_share = kToleranceShare,
          .most_flow_error = options.flow_error};
}

UntolledStart search_untolled(const Layers& layers, const LinkTimes& times,
                              const ModelOptions& options, const Vector& deviation,
                              const Start& given, Haste haste) {
  const auto newton_within = [&](double most_flow_error) {
    TreeNewtonOptions newton = untolled_limits(options);
    newton.most_flow_error = most_flow_error;
    newton.foresees = haste == Haste::kHasty;
    return newton;
  };
  const auto samples_of = [&](double count) {
    return std::make_shared<TreeSamples>(layers, deviation, options.seed, count);
  };
  const bool has_similar = size_of(given.similar) == times.link_count() + 1;
  double trees = has_similar ? given.similar.back() : kFirstTrees;
  std::shared_ptr<const TreeSamples> samples = samples_of(trees);
  const auto tell_stage = [&] {
    set_stage(fmt::format("the no-toll flows, on {:.0f} trees", samples->tree_count()));
  };
  std::shared_ptr<const TreeSamples> few;
  std::vector<Span> spans = spans_of(layers, times, haste);
  for (Span& span : spans) {
    set_stage("a first guess at the no-toll flows");
    span.sample(samples);
    if (has_similar && span.solve_from(given, newton_within(options.flow_error))) continue;
    if (!few && trees > kFirstTrees) few = samples_of(kFirstTrees);
    span.guess(few);
    tell_stage();
    span.solve(newton_within(options.flow_error));
  }
  for (;;) {
    const double error = flow_error_of(spans);
    const bool enough = error <= options.flow_error;
    for (Span& span : spans) {
      if (enough && span.was_cut_short()) span.solve(newton_within(kInfinity));
    }
    // More samples also make finer steps, which may be all that a stalled solve lacks.
    const bool stalled =
        error > 0.1 * options.flow_error &&
        std::ranges::any_of(spans, [&](auto& span) { return span.stalled(options.iterations); });
    if ((enough && !stalled) || trees >= kMostTrees) break;
    const double ratio = enough ? 0.5 : kErrorAim * options.flow_error / error;
    trees = std::min(samples->trees_for(std::max(ratio, kLeastErrorRatio)), kMostTrees);
    samples = samples_of(trees);
    tell_stage();
    for (Span& span : spans) {
      span.sample(samples);
      span.solve(newton_within(options.flow_error * (span.flow_error() / error)));
    }
  }
  UntolledStart found{Vector(times.link_count() + 1), std::ranges::all_of(spans, &Span::is_proven)};
  for (const Span& span : spans) span.put_load(found.start);
  found.start.back() = trees;
  return found;
}

}  // namespace tollsweep
