// The objective and its gradient at given tolls.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

struct Objective {
  // Revenue less the users' expected cost. Otherwise mu * revenue - (1 - mu) * travel time.
  bool welfare = false;
  double mu = 0.5;
};

struct Score {
  double objective = 0;
  double revenue = 0;
  double travel_time = 0;
  double trips = 0;             // Those that are made.
  double user_cost = kMissing;  // Computed for welfare only.
  Convergence convergence;
  Vector flow;      // Per arc.
  Vector gradient;  // By each arc's toll; empty where it was not asked for.
};

class Scorer {
 public:
  Scorer(const LinkTimes& times, double total_trips, Objective objective,
         std::unique_ptr<Assignment> assignment)
      : times_(&times),
        total_trips_(total_trips),
        objective_(objective),
        assignment_(std::move(assignment)) {}

  // `guess` is as in Assignment::solve. Throws rather than return a value that is not finite.
  Score score(const Vector& toll, const Vector& guess = {}, bool with_gradient = true);

  // At the latest score.
  double missed_share() { return assignment_->missed_share(); }

  bool all_converged() const { return all_converged_; }
  int arc_count() const { return times_->arc_count(); }

 private:
  Vector gradient(const Vector& toll, const UserCost& users, Score& score);

  const LinkTimes* times_;
  double total_trips_;
  Objective objective_;
  std::unique_ptr<Assignment> assignment_;
  bool all_converged_ = true;
};

}  // namespace tollsweep
