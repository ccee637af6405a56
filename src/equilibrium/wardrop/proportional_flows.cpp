#include "tollsweep/equilibrium/wardrop/proportional_flows.hpp"

#include <algorithm>
#include <cmath>

namespace tollsweep {
namespace {

constexpr double kSettled = 1e-7;  // The largest share of a fork's flow that a pass still moves.
// Overlapping forks settle slowly, so the passes are held to about this many edges times origins.
constexpr double kWork = 4e6;
constexpr double kLeastPasses = 10;
constexpr double kMostPasses = 1000;

}  // namespace

ProportionalFlows::ProportionalFlows(OpenBush open, std::span<const std::shared_ptr<Bush>> bushes,
                                     const std::vector<Fork>& forks)
    : ends_(open.ends), flow_(ends_.size()), inflow_(open.flow.size()), involved_(bushes.size()) {
  if (forks.empty()) return;
  double work = 0;
  for (const Fork& fork : forks) {
    for (const Branches& branches : fork) {
      for (const std::vector<int>* side : {&branches.one, &branches.other}) {
        for (const int edge : *side) {
          flow_[edge].resize(bushes.size());
          inflow_[ends_[edge].head].resize(bushes.size());
          work += size_of(bushes);
        }
      }
    }
  }
  for (int origin = 0; origin < size_of(bushes); ++origin) {
    open.open(*bushes[origin]);
    open.for_each_flow(*bushes[origin], [&](int edge, double flow) {
      if (Vector& all = inflow_[open.ends[edge].head]; !all.empty()) all[origin] += flow;
      if (!flow_[edge].empty()) flow_[edge][origin] = flow;
    });
  }
  const double passes = std::clamp(kWork / work, kLeastPasses, kMostPasses);
  double moved = 1;
  for (int pass = 0; pass < passes && moved > kSettled; ++pass) {
    moved = 0;
    // The forks that matter are listed first, and have the last word.
    for (auto fork = forks.rbegin(); fork != forks.rend(); ++fork)
      moved = std::max(moved, equalise(*fork));
  }
}

void ProportionalFlows::flow_along(const std::vector<int>& side, Vector& along) const {
  along = flow_[side.front()];
  for (const int edge : std::span(side).subspan(1)) {
    const Vector& own = flow_[edge];
    const Vector& all = inflow_[ends_[edge].head];
    for (std::size_t origin = 0; origin < along.size(); ++origin) {
      along[origin] *=
          own[origin] / std::max({all[origin], own[origin], std::numeric_limits<double>::min()});
    }
  }
}

void ProportionalFlows::add_along(const std::vector<int>& side, double sign, const Vector& amount) {
  for (const int edge : side) {
    Vector& own = flow_[edge];
    Vector& all = inflow_[ends_[edge].head];
    for (std::size_t origin = 0; origin < amount.size(); ++origin) {
      own[origin] = std::max(0.0, own[origin] + sign * amount[origin]);
      all[origin] += sign * amount[origin];
    }
  }
}

double ProportionalFlows::equalise(const Fork& fork) {
  double on_one = 0;
  double whole = 0;
  for (const auto& [one, other] : fork) {
    flow_along(one, one_);
    flow_along(other, other_);
    on_one += sum(one_);
    whole += sum(one_) + sum(other_);
  }
  if (whole == 0) return 0;
  // Branches may overlap, so all shifts are found before any is made.
  std::vector<Vector> shifts;
  double moved = 0;
  for (const auto& [one, other] : fork) {
    if (fork.size() > 1) {
      flow_along(one, one_);
      flow_along(other, other_);
    }
    Vector& shift = shifts.emplace_back(one_.size());
    for (std::size_t origin = 0; origin < shift.size(); ++origin) {
      const double both = one_[origin] + other_[origin];
      if (both > 0) involved_[origin] = true;
      shift[origin] = on_one / whole * both - one_[origin];
      moved += std::abs(shift[origin]);
    }
  }
  for (int index = 0; index < size_of(fork); ++index) {
    add_along(fork[index].one, 1, shifts[index]);
    add_along(fork[index].other, -1, shifts[index]);
  }
  return moved / whole;
}

void ProportionalFlows::correct(int origin, Vector& edge_flow) const {
  for (int edge = 0; edge < size_of(flow_); ++edge) {
    if (!flow_[edge].empty()) edge_flow[edge] = flow_[edge][origin];
  }
}

}  // namespace tollsweep
