#include "tollsweep/equilibrium/trees/tree_newton.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/slope_bracket.hpp"
#include "tollsweep/equilibrium/step_path.hpp"

namespace tollsweep {
namespace {

// The columns of the one linear solve that each point needs.
constexpr int kStep = 0;      // Towards the aim.
constexpr int kLastStep = 1;  // Towards a residual of zero.
constexpr int kDraws = 3;
constexpr int kNoise = 2;
constexpr int kNoiseOfChange = kNoise + kDraws;

constexpr double kStepAccuracy = 0.01;

// Where the tolls move no sample at all, this share of the whole sampling error stands in.
constexpr double kLeastNoise = 0.01;

// A step makes progress where it leaves less than this share of the least energy so far.
constexpr double kProgress = 0.6;
constexpr int kPatience = 3;     // Steps without progress, once the tolerance is met.
constexpr int kMostStalls = 30;  // The same, before it is.
constexpr int kMostTrials = 4;
constexpr double kHopelessSlope = 2;  // Of the first. A trial that rises faster is not appraised.

// Under heavy congestion, a step that had to be cut short is followed by others. So one is first
// tried at no more than this many times the length of the last.
constexpr double kLengthGrowth = 2.5;
constexpr double kLeastLength = 0.2;

// Samples that will be replaced need only a step within this share of their flow error. But a few
// steep links can hide in that, and would take as many steps on the costly samples that follow.
constexpr double kTooFewShare = 0.5;
constexpr int kTooFewPatience = 6;

// From within this many sampling errors, one more step meets a tolerance that is some times lower.
constexpr double kNearNoiseShare = 1.5;
constexpr double kForeseenFall = 3;
constexpr double kForeseenErrorShare = 0.97;  // Of the most, since its estimate will move a little.

// No step takes more than this share of a link's load. The linear model does not know that a link
// can only be emptied.
constexpr double kMostEmptying = 0.8;

struct Appraisal {
  Block solved;
  bool reached = false;
  double size = 0;
  double flow_error = 0;
  double energy = 0;
  double noise_energy = 0;
};

double relative_size(const Block& block, int column, double whole) {
  double size = 0;
  for (const BlockRow& row : block) size += std::abs(row.column[column]);
  return size / whole;
}

Appraisal appraise(const TreePoint& point, const Vector& aim, const TreeSolution* untolled) {
  const Response& response = point.loading.response;
  Appraisal result{Block(point.load.size())};
  Block& block = result.solved;
  point.add_noise(1, kNoise, kDraws, block);
  for (int link = 0; link < size_of(block); ++link) {
    double* row = block[link].column;
    row[kStep] = point.shortfall[link] - aim[link];
    row[kLastStep] = point.shortfall[link];
    std::copy_n(row + kNoise, kDraws, row + kNoiseOfChange);
  }
  if (untolled != nullptr) {
    untolled->point.add_noise(-1, kNoiseOfChange, kDraws, block);
    for (const Response::Term& term : response.terms) {
      if (!term.moves_demand()) continue;
      const double shift = point.layers()[term.layer].users->pce * term.weight *
                           response.along_links(term, untolled->time_change);
      for (const auto [link, coefficient] : response.links_of(term))
        block[link].column[kLastStep] += shift * coefficient;
    }
  }
  result.reached = solve_with_response(response, point.slope, kStepAccuracy, block);
  // Where tolls keep nearly everybody at home, a share of the no-toll traffic sets the scale.
  const double whole = std::max({sum(point.load), sum(point.load) + sum(point.shortfall),
                                 untolled != nullptr ? 0.1 * sum(untolled->point.load) : 0,
                                 std::numeric_limits<double>::min()});
  result.size = relative_size(block, kStep, whole);
  result.energy = point.energy(block, kStep);
  for (int draw = 0; draw < kDraws; ++draw) {
    result.flow_error += relative_size(block, kNoise + draw, whole) / kDraws;
    result.noise_energy +=
        std::max(point.energy(block, kNoiseOfChange + draw),
                 kLeastNoise * kLeastNoise * point.energy(block, kNoise + draw)) /
        kDraws;
  }
  return result;
}

class Path {
 public:
  Path(const TreePoint& point, const Vector& change)
      : start_(&point.load),
        path_(*point.times, point.load, point.loading.response.diagonal, change) {}

  Vector at(double length, Vector& tangent) const {
    Vector load(start_->size());
    tangent.resize(load.size());
    path_.move(length, load, tangent);
    for (int link = 0; link < size_of(load); ++link) {
      const double least = (1 - kMostEmptying) * (*start_)[link];
      if (load[link] >= least) continue;
      load[link] = least;
      tangent[link] = 0;
    }
    return load;
  }

 private:
  const Vector* start_;
  StepPath path_;
};

// The mean change in a traveller's time on a link.
double reach_of(const TreePoint& from, const Vector& load) {
  double total = 0;
  for (int link = 0; link < size_of(load); ++link) {
    const double rise =
        from.times->at(link, load[link]).time + from.times->fixed_cost(link) - from.cost[link];
    total += from.load[link] * std::abs(rise);
  }
  return total > 0 ? total / sum(from.load) : 0;
}

// Each point makes its own response. Steep links turn on a few ties, so an earlier one would
// mislead.
class Iteration {
 public:
  Iteration(TreePoint& point, TreeLoader& loader, const TreeNewtonOptions& options)
      : point_(point),
        loader_(loader),
        options_(options),
        aim_(options.untolled != nullptr ? options.untolled->point.shortfall
                                         : Vector(point.load.size())),
        appraisal_(appraise(point, aim_, options.untolled)) {}

  const Appraisal& appraisal() const { return appraisal_; }

  // Near the solution the objective's slope is mostly noise, so a trial that leaves less than
  // `good_energy` will do as well.
  void step(double good_energy) {
    Vector change = column_of(appraisal_.solved, kStep);
    for (double& entry : change) entry *= longest_;
    const Path path(point_, change);
    const double first_slope = point_.descent(change, aim_);
    SlopeBracket bracket(first_slope);
    Vector tangent;
    Vector load = path.at(1, tangent);
    const ResponseOptions response{reach_of(point_, load), options_.every_link};
    point_.loading = {};  // No step goes back, and the trials need the memory.
    for (int trial = 1;; ++trial, load = path.at(bracket.length(), tangent)) {
      const double length = bracket.length();
      TreePoint next(*point_.times, loader_, load, point_.charge, response);
      const double slope = next.descent(tangent, aim_);
      const bool accepted = bracket.accepts(slope) || trial == kMostTrials;
      if (!accepted && !(slope < -kHopelessSlope * first_slope)) continue;
      Appraisal found = appraise(next, aim_, options_.untolled);
      if (!accepted && !(found.energy < good_energy)) continue;
      point_ = std::move(next);
      appraisal_ = std::move(found);
      longest_ = std::clamp(kLengthGrowth * length * longest_, kLeastLength, 1.0);
      return;
    }
  }

 private:
  TreePoint& point_;
  TreeLoader& loader_;
  const TreeNewtonOptions& options_;
  Vector aim_;
  Appraisal appraisal_;
  double longest_ = 1;
};

}  // namespace

Vector load_after(const TreePoint& point, const Vector& change) {
  Vector tangent;
  return Path(point, change).at(1, tangent);
}

TreeSolution solve_trees_by_newton(const LinkTimes& times, TreeLoader& loader, Vector load,
                                   const Vector& charge, double reach,
                                   const TreeNewtonOptions& options) {
  return solve_trees_by_newton(
      TreePoint(times, loader, std::move(load), charge, {reach, options.every_link}), loader,
      options);
}

TreeSolution solve_trees_by_newton(TreePoint first, TreeLoader& loader,
                                   const TreeNewtonOptions& options) {
  const TreeSolution* untolled = options.untolled;
  TreeSolution solution{std::move(first)};
  TreePoint& point = solution.point;
  double least_energy = kInfinity;
  Iteration newton(point, loader, options);
  for (int iteration = 0, stalls = 0;; ++iteration) {
    const Appraisal& next = newton.appraisal();
    stalls = next.energy < kProgress * least_energy ? 0 : stalls + 1;
    least_energy = std::min(least_energy, next.energy);
    const bool small = next.size <= options.tolerance && next.reached;
    const bool quiet =
        next.energy <= options.noise_share * options.noise_share * next.noise_energy &&
        next.size <= options.tolerance_share * options.tolerance;
    const bool near = next.energy <= kNearNoiseShare * kNearNoiseShare * next.noise_energy;
    const bool too_few = next.flow_error > options.most_flow_error &&
                         next.size <= kTooFewShare * next.flow_error &&
                         (near || stalls >= kTooFewPatience);
    const bool ends = too_few || (small && (quiet || stalls >= kPatience)) ||
                      stalls >= kMostStalls || iteration >= options.iterations;
    solution.foreseen = options.foresees && !ends && near && stalls == 0 &&
                        next.size <= kForeseenFall * options.tolerance &&
                        next.flow_error <= kForeseenErrorShare * options.most_flow_error;
    if (ends || solution.foreseen) {
      solution.settled = small && quiet && next.flow_error <= options.most_flow_error;
      take_last_step(column_of(next.solved, kLastStep),
                     untolled != nullptr ? untolled->time_change : Vector(), solution);
      solution.equilibrium.convergence = {next.size, iteration, small};
      solution.equilibrium.flow_error = next.flow_error;
      return solution;
    }
    newton.step(kProgress * least_energy);
  }
}

}  // namespace tollsweep
