// The objective, its gradient and its gain over no toll, at given tolls.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/traffic_model.hpp"

namespace tollsweep {

// Travel time and the users' cost are valued by each traveller, where tolls are money.
struct Objective {
  // All tolls paid less the users' expected cost. Otherwise mu * revenue - (1 - mu) * travel time.
  bool welfare = false;
  double mu = 0.5;
};

// The share of an objective that the default tolerance leaves in doubt.
inline constexpr double kSolverError = 2e-8;

struct Totals {
  double trips = 0;  // Those that are made.
  double travel_time = 0;
  double revenue = 0;
  double fixed_tolls = 0;       // Paid within the links' fixed costs. They are not in `revenue`.
  double user_cost = kMissing;  // Computed for welfare, and where there are classes.
};

struct Score : Totals {
  double objective = 0;
  double benefit = 0;
  double benefit_error = kMissing;  // One standard error, where travellers are sampled.
  double flow_error = kMissing;
  Convergence convergence;
  Totals change;  // From no toll, like `class_changes`.
  std::vector<Totals> classes;
  std::vector<Totals> class_changes;
  Vector flow;           // Vehicles per arc.
  Vector load;           // In pce, per link.
  Vector turn_flow;      // Vehicles per listed turn.
  double turn_cost = 0;  // The penalties, in pce.
  Vector gradient;       // By each arc's toll; empty where it was not asked for.
  Vector paying;         // With the gradient: what is paid for each unit of each arc's toll.
  Vector noise;          // See Sensitivity.

  double revenue_change() const { return change.revenue + change.fixed_tolls; }
  double error_or_zero() const { return noise.empty() ? 0 : benefit_error; }
};

// The standard error of the difference between two objectives; missing where nothing is sampled.
double error_of_difference(const Score& one, const Score& other);

class Scorer {
 public:
  // Benefits are measured against `untolled`, which must come from the same routes or samples.
  // Without it they are zero.
  Scorer(const LinkTimes& times, const TrafficModel& model, Objective objective, Tariff tariff,
         std::unique_ptr<Assignment> assignment, std::shared_ptr<const Score> untolled);

  // `toll` is per arc, and `guess` is as in Assignment::solve. Throws rather than return a value
  // that is not finite.
  Score score(const Vector& toll, const Vector& guess = {}, bool with_gradient = true);

  // With no toll, and the gradient of a small one on all of `arcs`.
  Score score_as_tolls_begin(const std::vector<int>& arcs);
  void set_rough(bool rough) { assignment_->set_rough(rough); }  // See Assignment.

  // Solves, and follows each pair's travellers.
  Journeys journeys(const Vector& toll, const Vector& guess);

  const Score& untolled() const { return *untolled_; }

  // At the latest score.
  double missed_share() { return assignment_->missed_share(); }

  bool sampled() const { return sampled_; }
  bool all_converged() const { return all_converged_; }
  int arc_count() const { return times_->arc_count(); }

 private:
  // What the objective is made from.
  struct State {
    Equilibrium equilibrium;
    UserCost users;
    Vector paid;         // Per layered arc, by one vehicle.
    Vector time;         // Per edge, with its penalty.
    Vector slope;        // Per link, like the next.
    Vector valued_flow;  // In money per unit of time.
  };

  void add_up(State& state, Score& score) const;
  void add_turns(const State& state, Score& score) const;
  Weights weights_of(const State& state) const;
  void set_gradient(const State& state, const Vector& toll, const Vector& by_charge,
                    Score& score) const;

  const LinkTimes* times_;
  const Layers* layers_;
  Objective objective_;
  Tariff tariff_;
  bool sampled_;
  double tie_breaking_share_;
  std::unique_ptr<Assignment> assignment_;
  std::shared_ptr<const Score> untolled_;
  bool all_converged_ = true;
};

}  // namespace tollsweep
