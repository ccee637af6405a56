// All origins' tangles, loaded in the likeliest way that gives each link its load.
//
// In that loading a route's share is in proportion to the product of its links' *odds*, which all
// travellers share. The logarithms of the odds minimise a convex function, whose gradient is the
// excess of the links' loads and whose Hessian is their covariance. So Newton's method finds them.
#pragma once

#include <optional>

#include "tollsweep/base/key_table.hpp"
#include "tollsweep/equilibrium/wardrop/tangles.hpp"
#include "tollsweep/equilibrium/wardrop/tie_covariance.hpp"

namespace tollsweep {

// A *pool* is the sum of all tangles with one key.
class TiePools {
 public:
  // Keeps a reference.
  explicit TiePools(const Layers& layers);

  // Returns the tangle's pool, and appends its flows to `flows` in the order of that pool's steps.
  int add(std::uint64_t key, int period, std::span<const Tangles::Step> tangle, Vector& flows);

  // Returns whether the loads are met, as closely as suits an equilibrium of that relative gap. It
  // may start from the odds of `earlier`, which may be null.
  bool settle(double gap, const TiePools* earlier);

  std::span<const PooledStep> steps_of(int pool) const {
    return std::span(steps_).subspan(first_step_[pool], first_step_[pool + 1] - first_step_[pool]);
  }
  int road_count() const { return size_of(target_); }

  // The change in the logarithms of the odds that moves the loads so much. Both are per road, and
  // the loads must be able to move so.
  Vector odds_for(const Vector& change) const { return covariance_->solve(change); }

 private:
  std::vector<std::uint64_t> signatures() const;
  // Those whose loads tell all the others'.
  std::vector<bool> telling_roads() const;
  Vector first_log_odds() const;
  // Sets the steps' shares and flows, and returns what each road's load lacks.
  Vector load(const Vector& log_odds);
  Vector step_from(const Vector& lack);
  void take_if_closer(Vector log_odds, Vector& lack);

  const Layers& layers_;
  KeyTable<std::uint64_t, int> pool_of_;
  std::vector<int> first_step_ = {0};  // Per pool, and past the last.
  std::vector<PooledStep> steps_;
  std::vector<int> road_of_;                     // Per link, or 0.
  std::vector<int> place_of_;                    // Per way, in the pool in hand.
  std::vector<int> link_of_ = {Routing::kNone};  // Per road, like the next two.
  Vector target_ = {0};
  Vector log_odds_;
  Vector leaving_;  // Per node, the flow that leaves its pool there.
  std::vector<int> roots_;
  std::optional<TieCovariance> covariance_;
};

}  // namespace tollsweep
