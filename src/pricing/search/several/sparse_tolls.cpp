#include "tollsweep/pricing/search/several/sparse_tolls.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/stage.hpp"
#include "tollsweep/pricing/search/several/climb.hpp"

namespace tollsweep {
namespace {

constexpr double kRevenuePenalty = 0.01;
constexpr double kOtherPatternShare = 0.9;  // Of the revenue. Above it, tolls have hardly moved.
constexpr double kFirstPenalty = 0.02;      // Of the mean benefit of a toll point.
constexpr int kMostStages = 60;
constexpr int kDropsTried = 3;       // Those that lose least before the others adapt.
constexpr int kMostToDropFrom = 40;  // The work grows with its square.

// A large network has thousands of toll points to shed, and every sample is costly.
struct Pace {
  double penalty_growth;
  int samples_per_stage;
  bool rough;
};
constexpr Pace kCareful = {1.5, 60, false};
constexpr Pace kBrisk = {2, 20, true};

struct Penalty {
  double on_count = 0;  // Times log(1 + toll / knee), which grows little once past the knee.
  Vector on_toll = {};  // Per arc, or empty.
};

Design highest_tolls(const Design& design, int count, double least_toll) {
  const std::vector<int> order = places_by(
      design.arcs.size(), [&](int i) { return design.tolls[i]; }, std::greater());
  Design kept;
  for (const int i : std::span(order).first(count)) {
    kept.arcs.push_back(design.arcs[i]);
    kept.tolls.push_back(std::max(design.tolls[i], least_toll));
  }
  return kept;
}

class Descent {
 public:
  Descent(TollProblem& problem, const Design& first_best, const SearchOptions& search)
      : scorer_(problem.scorer(problem.cases_up_to(first_best))),
        box_(box_of(problem, search)),
        least_toll_(std::exchange(box_.min, 0)),
        knee_(0.3 * box_.scale),
        pace_(is_large(problem.network()) ? kBrisk : kCareful) {
    scorer_.begin_search();
    scorer_.set_rough(pace_.rough);
    box_.brisk = pace_.rough;
  }

  Score score(const Design& design) { return scorer_.score(design.over_all(scorer_.arc_count())); }

  Design climb(Design design, const Penalty& penalty, int stages = 1) {
    const auto penalised = [&](const Vector& tolls) {
      const Score at = score({design.arcs, tolls});
      BoxSample sample{at.objective, design.select(at.gradient), at.error_or_zero()};
      for (int i = 0; i < size_of(tolls); ++i) {
        const double rate = penalty.on_toll.empty() ? 0 : penalty.on_toll[design.arcs[i]];
        sample.value -= penalty.on_count * std::log1p(tolls[i] / knee_) + rate * tolls[i];
        sample.gradient[i] -= penalty.on_count / (knee_ + tolls[i]) + rate;
      }
      return sample;
    };
    box_.most_samples = stages * pace_.samples_per_stage;
    design.tolls = maximise_in_box(penalised, design.tolls, box_).point;
    return design;
  }

  // Adds one design of each size, by dropping the toll point that the others best make up for.
  void drop_one_by_one(Design design, std::vector<Design>& starts) {
    if (design.arcs.size() > 2) design = climb(design, {});
    while (design.arcs.size() > 2) {
      set_stage(fmt::format("dropping one of {} toll points", design.arcs.size()));
      std::multimap<double, Design, std::greater<>> rests;
      for (int i = 0; i < size_of(design.arcs); ++i) {
        Design rest = design.without(i);
        rests.emplace(score(rest).objective, std::move(rest));
      }
      double best = -kInfinity;
      auto rest = rests.begin();
      for (int tried = 0; tried < kDropsTried; ++tried, ++rest) {
        Design climbed = climb(rest->second, {});
        if (const double value = score(climbed).objective; value > best) {
          best = value;
          design = std::move(climbed);
        }
      }
      starts.push_back(highest_tolls(design, size_of(design.arcs), least_toll_));
    }
  }

  // Adds one design of each size: the highest tolls of the last stage that had so many.
  void thin_out(Design design, double benefit, int most, std::vector<Design>& starts) {
    std::map<int, Design> by_size;
    double weight = kFirstPenalty * benefit / size_of(design.arcs);
    for (int stage = 0; stage < kMostStages; ++stage, weight *= pace_.penalty_growth) {
      design = design.charged_part(1e-3 * knee_);
      for (int size = 2; size <= std::min(most, size_of(design.arcs)); ++size) {
        by_size[size] = highest_tolls(design, size, least_toll_);
      }
      if (design.arcs.size() <= 2) break;
      set_stage(fmt::format("working down from {} toll points", design.arcs.size()));
      design = climb(design, {weight});
    }
    for (const auto& [size, start] : by_size) starts.push_back(start);
  }

 private:
  Scorer scorer_;
  BoxOptions box_;
  double least_toll_;
  double knee_;
  Pace pace_;
};

}  // namespace

std::vector<Design> sparse_starts(TollProblem& problem, const std::vector<int>& arcs,
                                  const SearchOptions& search, int most) {
  Design design{arcs, Design{arcs, {}}.select(problem.marginal_cost_tolls())};
  for (double& toll : design.tolls) toll = std::min(toll, search.max);
  Descent descent(problem, design, search);
  design = descent.climb(design, {});
  const Score top = descent.score(design);
  std::vector<Design> starts;
  if (!(top.benefit > 0)) return starts;
  descent.thin_out(design, top.benefit, most, starts);
  // Many toll patterns give the best flows, and the one of least revenue tends to be sparse.
  const Vector met = through_schedule(problem.network(), problem.tariff(), top.flow);
  Penalty on_revenue{0, met};
  for (double& rate : on_revenue.on_toll) rate *= kRevenuePenalty;
  const Design thrifty = descent.climb(design, on_revenue, 3);
  const bool large = is_large(problem.network());
  const Vector flow = design.select(met);
  if (!large || dot(thrifty.tolls, flow) < kOtherPatternShare * dot(design.tolls, flow))
    descent.thin_out(thrifty, top.benefit, most, starts);
  if (large) return starts;
  Design largest;
  for (const Design& start : starts) {
    const int size = size_of(start.arcs);
    if (size >= size_of(largest.arcs) && size <= kMostToDropFrom) largest = start;
  }
  descent.drop_one_by_one(std::move(largest), starts);
  return starts;
}

}  // namespace tollsweep
