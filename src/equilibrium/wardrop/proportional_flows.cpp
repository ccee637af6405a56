#include "tollsweep/equilibrium/wardrop/proportional_flows.hpp"

#include <algorithm>
#include <cmath>

namespace tollsweep {
namespace {

constexpr double kSettled = 1e-7;  // The largest share of a fork's flow that a pass still moves.
// Overlapping forks settle slowly, so the passes are held to about this many links times origins.
constexpr double kWork = 4e6;
constexpr double kLeastPasses = 10;
constexpr double kMostPasses = 1000;

}  // namespace

ProportionalFlows::ProportionalFlows(OpenBush open, std::span<const std::shared_ptr<Bush>> bushes,
                                     const std::vector<Fork>& forks)
    : network_(&open.layers->network()),
      flow_(network_->links.size()),
      inflow_(network_->node_ids.size()),
      involved_(bushes.size()) {
  if (forks.empty()) return;
  double work = 0;
  for (const Fork& fork : forks) {
    for (const std::vector<int>* side : {&fork.one, &fork.other}) {
      for (const int link : *side) {
        flow_[link].resize(bushes.size());
        inflow_[open.ends[link].head].resize(bushes.size());
        work += size_of(bushes);
      }
    }
  }
  for (int origin = 0; origin < size_of(bushes); ++origin) {
    open.open(*bushes[origin]);
    open.for_each_flow(*bushes[origin], [&](int link, double flow) {
      if (Vector& all = inflow_[open.ends[link].head]; !all.empty()) all[origin] += flow;
      if (!flow_[link].empty()) flow_[link][origin] = flow;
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
  for (const int link : std::span(side).subspan(1)) {
    const Vector& own = flow_[link];
    const Vector& all = inflow_[network_->links[link].to];
    for (std::size_t origin = 0; origin < along.size(); ++origin) {
      along[origin] *=
          own[origin] / std::max({all[origin], own[origin], std::numeric_limits<double>::min()});
    }
  }
}

void ProportionalFlows::add_along(const std::vector<int>& side, double sign, const Vector& amount) {
  for (const int link : side) {
    Vector& own = flow_[link];
    Vector& all = inflow_[network_->links[link].to];
    for (std::size_t origin = 0; origin < amount.size(); ++origin) {
      own[origin] = std::max(0.0, own[origin] + sign * amount[origin]);
      all[origin] += sign * amount[origin];
    }
  }
}

double ProportionalFlows::equalise(const Fork& fork) {
  flow_along(fork.one, one_);
  flow_along(fork.other, other_);
  const double whole = sum(one_) + sum(other_);
  if (whole == 0) return 0;
  const double share = sum(one_) / whole;
  Vector& shift = one_;
  double moved = 0;
  for (std::size_t origin = 0; origin < shift.size(); ++origin) {
    const double both = one_[origin] + other_[origin];
    if (both > 0) involved_[origin] = true;
    shift[origin] = share * both - one_[origin];
    moved += std::abs(shift[origin]);
  }
  add_along(fork.one, 1, shift);
  add_along(fork.other, -1, shift);
  return moved / whole;
}

void ProportionalFlows::correct(int origin, Vector& link_flow) const {
  for (int link = 0; link < size_of(flow_); ++link) {
    if (!flow_[link].empty()) link_flow[link] = flow_[link][origin];
  }
}

}  // namespace tollsweep
