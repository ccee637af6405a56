// The objective, its gradient and its gain over no toll, at given tolls.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/traffic_model.hpp"
#include "tollsweep/pricing/scoring/measures.hpp"
#include "tollsweep/pricing/scoring/tie_effect.hpp"

namespace tollsweep {

// Travel time and the users' cost are valued by each traveller, where tolls are money.
struct Objective {
  // All tolls paid less the users' expected cost. Otherwise mu * revenue - (1 - mu) * travel time.
  bool welfare = false;
  double mu = 0.5;
};

// What scores one scheme's designs.
struct Terms {
  Objective objective;
  Tariff tariff = {};
  Brief brief = {};
  double tolerance = 0;  // The solver's.
};

// What a change of tolls does on each link. Those of several changes add up.
struct Shift {
  Vector takings;  // The further revenue, if nobody reacted.
  Vector load;     // To first order.
};

class Scorer {
 public:
  // Benefits are measured against `untolled`, which must come from the same routes or samples.
  // Without it they are zero.
  Scorer(const LinkTimes& times, const TrafficModel& model, Terms terms,
         std::unique_ptr<Assignment> assignment, std::shared_ptr<const Score> untolled);

  // `toll` is per arc, and `guess` is as in Assignment::solve. Throws rather than return a value
  // that is not finite.
  Score score(const Vector& toll, const Vector& guess = {}, bool with_gradient = true);

  // With no toll, and the gradient of a small one on all of `arcs`.
  Score score_as_tolls_begin(const std::vector<int>& arcs);
  void set_rough(bool rough) { assignment_->set_rough(rough); }  // See Assignment.
  // From now on a score need be right only in its benefit, its standings and their gradients.
  void begin_search();
  // Makes all of a search's last score right.
  void end_search(const Vector& toll, Score& found);

  // Of the objective times `on_objective`, less each requirement's excess times its `pressure`.
  // `score` is the latest. The revenue counts too, by `on_revenue`.
  Vector gradient_of(const Score& score, double on_objective, const Vector& pressure,
                     double on_revenue = 0);
  Vector gradient_of_excess(const Score& score, int requirement);

  // From the latest score to `toll`, for one linear solve.
  Shift shift_to(const Vector& toll);
  // About what a shift adds to the objective beyond what the gradient says. `score` is the latest.
  double second_order(const Score& score, const Shift& shift) const;

  // The loads where the links have other times. That is no score, and the next must have a guess.
  Vector load_under(const LinkTimes& times, const Vector& toll, const Vector& guess);

  // Solves, and follows each pair's travellers.
  Journeys journeys(const Vector& toll, const Vector& guess, Detail detail = Detail::kZones);

  const Score& untolled() const { return *untolled_; }
  // The same with its standings, for no solve. They have no sampling error.
  Score no_toll() const;

  // Where the objective depends on who takes a tie, it jumps as the least toll sorts the classes. A
  // solver needs this much to do so. Zero where there is no such jump.
  double least_sorting_toll() const {
    return ties_ == TieEffect::kOnObjective ? sorting_toll() : 0;
  }

  // At the latest score.
  double missed_share() { return assignment_->missed_share(); }

  // Likewise, per link: what a unit of time is worth to all its vehicles.
  const Vector& valued_flow() const { return latest_.valued_flow; }
  // Such as the flow that each of the scheme's own tolls bears on.
  Vector by_toll(Vector per_arc) const {
    return through_schedule(layers_->network(), terms_.tariff, std::move(per_arc));
  }

  const Measures& measures() const { return measures_; }
  bool sampled() const { return sampled_; }
  double hope() const { return hope_; }  // The highest of all its scores.
  int arc_count() const { return times_->arc_count(); }

 private:
  // What the objective is made from.
  struct State {
    Equilibrium equilibrium;
    UserCost users;
    Vector toll;               // Per arc, as it is in force.
    Vector paid;               // Per layered arc, by one vehicle, like the next.
    Vector social_cost;        // External and of collection, or empty.
    std::vector<Vector> time;  // Per period and edge, with its penalty.
    Vector slope;              // Per link, like the next.
    Vector valued_flow;        // In money per unit of time.
  };

  double sorting_toll() const;
  Vector in_force(const Vector& toll) const {
    return tolls_in_force(layers_->network(), terms_.tariff, toll);
  }
  Vector charges_at(const Vector& toll) const {
    return layers_->charges(terms_.tariff, in_force(toll));
  }
  void prepare_changes();
  Score solve(const Vector& toll, const Vector& guess);
  void add_up(State& state, Score& score) const;
  void add_costs(State& state, Score& score) const;
  void add_turns(const State& state, Score& score) const;
  void add_standings(Score& score);
  Vector noise_of(const Requirement& requirement);
  Weights weights_of(const Blend& blend) const;
  Vector gradient_from(const Blend& blend, const Vector& by_charge, Vector* paying) const;

  const LinkTimes* times_;
  const Layers* layers_;
  Terms terms_;
  bool sampled_;
  double tie_breaking_share_;
  TieEffect ties_;
  bool skips_ties_ = false;
  Measures measures_;
  std::unique_ptr<Assignment> assignment_;
  State latest_;
  std::vector<Vector> untolled_noise_;  // Per requirement on a change.
  bool needs_users_;
  std::shared_ptr<const Score> untolled_;
  double hope_ = -kInfinity;
};

}  // namespace tollsweep
