// How the elastic demand of some origins responds to the links' costs, to first order.
//
// The pairs of one origin share a tree. So a change in costs is summed down it, and the trips that
// this moves are summed back up: two passes over the nodes, however dense the table is.
#pragma once

#include "tollsweep/base/threads.hpp"
#include "tollsweep/equilibrium/wardrop/arc_state.hpp"
#include "tollsweep/equilibrium/wardrop/bush.hpp"

namespace tollsweep {

// At a *rise* in the links' costs, a pair's trips change by lack - fall * (its route's rise), and
// by what they *pull* from the rest of their ring. The loads then change by
// `lacking().load` - H rise, where H is symmetric.
class TreeDemand {
 public:
  // Keeps references to both. The bushes are those of the days in `parts`, and their trees must
  // stay as they are up to `settle_on`. A pair lacks what the rule gives at its cost in the tree,
  // less its trips. Both that and H are scaled by `trust`, which keeps a step where they hold.
  TreeDemand(const ArcState& state, std::vector<std::shared_ptr<Bush>>& bushes, Parts parts,
             double trust = 1);

  // A pair is to lack instead the trips that `weight`, per layered arc, would drive off as a cost
  // of each vehicle. Before that, one origin may be given more weights, per edge and pce.
  void add_weight(int origin, std::span<const double> more);
  void weigh(const Vector& weight);

  // The first is per link, and the second is a sum over pairs, without their signs.
  struct Change {
    Vector load;
    double trips = 0;
  };
  const Change& lacking();
  Change times(const Vector& rise);  // H rise.

  // From now on a pair lacks just its change at that rise.
  void settle_on(const Vector& rise);
  // Adds the lacking trips to flows per layered arc, in pce.
  void add_lack_to(Vector& flow);
  // Puts them on the bushes, which may have moved meanwhile. Returns the change in the loads.
  Vector make_trips();

 private:
  struct Pair {
    int destination;
    float fall;
  };
  struct Own {
    std::vector<Pair> pairs;
    Vector lack;
    std::vector<float> wanted;  // By the rule, at the first costs.
    std::vector<float> pull =
        {};                   // With retiming. Two pairs of a ring have the product of theirs in H.
    Vector more_weight = {};  // Or empty.
  };
  struct Walk;

  // Calls `visit(walk, day)` for each day whose demand responds, and sums what the walks carried.
  Change walk_all(auto visit, Vector* per_arc = nullptr);

  // Calls `take(own, index, trips)` with those that each pair loses, and then `after(member)` for
  // its origin. A pair's cost rises by `rise_of(own, index, the sum of per_edge(member) along its
  // route)`.
  void respond(Walk& walk, OriginDay day, auto per_edge, auto rise_of, auto take, auto after);
  void set_falls(Walk& walk, OriginDay day);
  void carry_lack(Walk& walk, OriginDay day) const;

  const ArcState& state_;
  std::vector<std::shared_ptr<Bush>>& bushes_;
  Parts parts_;
  double trust_;
  std::vector<Own> own_;  // Per origin.
  Change lacking_;
};

// Conjugate directions for the rise at which demand and costs agree.
class DemandDirections {
 public:
  // Takes what the rise is short of, per link, and H times that.
  void turn(const Vector& shortfall, const Vector& product);

  Vector rise;
  Vector load;  // H rise.

 private:
  Vector earlier_shortfall_;
  double earlier_size_ = 0;
};

}  // namespace tollsweep
