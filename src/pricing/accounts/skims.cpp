#include "tollsweep/pricing/accounts/skims.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"
#include "tollsweep/equilibrium/trees/probes.hpp"
#include "tollsweep/network/zones.hpp"
#include "tollsweep/pricing/accounts/incidence.hpp"

namespace tollsweep {
namespace {

// Of a pair's table. Where fewer travel, their mean is lost in the solver's error.
constexpr double kLeastTravellingShare = 1e-9;

// Of the mean pair's trips. Sampled routes are kept for the trips that they draw, so a pair with
// fewer has too few to tell its own means by.
constexpr double kSmallPairShare = 0.1;

// Some pairs miss far more than all do together: at 0.05, the toll of one can be half out.
constexpr double kTolerableMissedShare = 0.002;

// Probes stand for all of a pair's travellers, and so not for those left when some stay at home.
void probe_small_pairs(const SolvedTraffic& traffic, int period, Journeys& journeys) {
  const Network& network = traffic.layers.network();
  std::vector<int> small;
  std::vector<OdPair> pairs;
  const double few = kSmallPairShare * total_trips(network) / size_of(network.pairs);
  for (int index = 0; index < size_of(network.pairs); ++index) {
    const OdPair& pair = network.pairs[index];
    const UserClass& users = network.classes[pair.user_class];
    const bool selects = pair.elastic() || (users.responds() && users.value_of_time.varies());
    if (pair.trips >= few || selects || pair.period != period) continue;
    small.push_back(index);
    pairs.push_back({pair.origin, pair.destination, 1, kInfinity, pair.user_class, period});
  }
  const Journeys probed = probe_journeys(traffic, pairs);
  for (int i = 0; i < size_of(small); ++i) {
    for (Vector Journeys::*sums : {&Journeys::time, &Journeys::distance, &Journeys::paid})
      (journeys.*sums)[small[i]] =
          journeys.trips[small[i]] * (probed.*sums).at(i) / probed.trips[i];
  }
}

// Adds pairs of nodes up into cells. A zone may have several nodes.
class Cells {
 public:
  Cells(const ZoneList& zones, int period, Skims& skims)
      : zones_(zones),
        period_(period),
        skims_(skims),
        weight_(skims.classes.size() * skims.cell_count()) {}

  void add(const std::vector<OdPair>& pairs, const Journeys& journeys) {
    for (int pair = 0; pair < size_of(pairs); ++pair) {
      if (pairs[pair].period != period_) continue;
      if (journeys.trips[pair] <= kLeastTravellingShare * pairs[pair].trips) continue;
      const std::size_t cell = cell_of(pairs[pair]);
      weight_[cell] += journeys.trips[pair];
      at(Skims::kTime, cell) += journeys.time[pair];
      at(Skims::kDistance, cell) += journeys.distance[pair];
      at(Skims::kToll, cell) += journeys.paid[pair];
    }
  }

  // Those added so far are the trips that are made.
  void keep_trips() { std::ranges::copy(weight_, &at(Skims::kTrips, 0)); }

  std::vector<OdPair> pairs_of_empty_cells() const {
    std::vector<int> nodes;
    for (int node = 0; node < size_of(zones_.of_node); ++node) {
      if (zones_.of_node[node] != ZoneList::kNone) nodes.push_back(node);
    }
    std::vector<OdPair> pairs;
    for (int users = 0; users < size_of(skims_.classes); ++users) {
      for (const int origin : nodes) {
        for (const int destination : nodes) {
          const OdPair pair{origin, destination, 1, kInfinity, users, period_};
          const std::size_t cell = cell_of(pair);
          if (weight_[cell] == 0 && !is_within_zone(cell)) pairs.push_back(pair);
        }
      }
    }
    return pairs;
  }

  // Returns the count of cells with no route.
  std::int64_t take_means() {
    std::int64_t unreached = 0;
    for (std::size_t cell = 0; cell < weight_.size(); ++cell) {
      if (is_within_zone(cell)) continue;
      unreached += weight_[cell] == 0 ? 1 : 0;
      for (const Skims::Matrix matrix : {Skims::kTime, Skims::kDistance, Skims::kToll}) {
        double& value = at(matrix, cell);
        if (weight_[cell] == 0) value = kInfinity;
        if (weight_[cell] > 0) value /= weight_[cell];
      }
    }
    return unreached;
  }

 private:
  // Cells count through all classes.
  std::size_t cell_of(const OdPair& pair) const {
    return skims_.start_of(0, pair.user_class) + zones_.of_node[pair.origin] * zones_.ids.size() +
           zones_.of_node[pair.destination];
  }
  bool is_within_zone(std::size_t cell) const {
    return cell % skims_.cell_count() % (zones_.ids.size() + 1) == 0;
  }
  double& at(Skims::Matrix matrix, std::size_t cell) {
    return skims_.values[skims_.start_of(matrix, 0) + cell];
  }

  const ZoneList& zones_;
  int period_;
  Skims& skims_;
  Vector weight_;
};

}  // namespace

Skims skims_of(const TollProblem& problem, const ScoredDesign& scored, int period) {
  const Network& network = problem.network();
  const ZoneList zones(network);
  Skims skims{zones.ids, class_names(network)};
  skims.values.resize(skims.start_of(size_of(Skims::kNames), 0));
  skims.converged = scored.score.convergence.converged;

  const Vector toll = scored.design.over_all(scored.scorer->arc_count());
  const Vector in_force = tolls_in_force(network, problem.tariff(), toll);
  const Vector& load = scored.score.load;
  const SolvedTraffic traffic{problem.layers(),
                              problem.times(),
                              problem.options(),
                              problem.alpha(),
                              problem.tariff(),
                              in_force,
                              load};
  Journeys journeys = scored.scorer->journeys(toll, load, Detail::kPairs);
  if (problem.samples_routes()) probe_small_pairs(traffic, period, journeys);
  Cells cells(zones, period, skims);
  cells.add(network.pairs,
            reconciled(problem.layers(), scored.score.segments, std::move(journeys)));
  cells.keep_trips();
  std::vector<OdPair> others = cells.pairs_of_empty_cells();
  const Journeys probed = probe_journeys(traffic, others);
  cells.add(others, probed);

  if (const std::int64_t unreached = cells.take_means(); unreached > 0) {
    skims.warnings.push_back(fmt::format(
        "the skims are infinite in {} with no route, and so no trips", counted(unreached, "cell")));
  }
  if (std::ranges::none_of(network.links, [](const Link& link) { return link.length > 0; }))
    skims.warnings.emplace_back("the links have no lengths, so every distance is zero");
  if (scored.missed_share > kTolerableMissedShare) {
    skims.warnings.push_back(
        fmt::format("{:.2g}% of the trips have their best route outside the route set, so single "
                    "pairs' skims may be far out; choice: trees needs no routes",
                    100 * scored.missed_share));
  }
  if (!skims.converged)
    skims.warnings.emplace_back("the equilibrium behind these skims did not converge");
  return skims;
}

}  // namespace tollsweep
