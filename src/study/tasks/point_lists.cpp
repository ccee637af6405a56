#include "study/tasks/point_lists.hpp"

namespace tollsweep {

void set_flows(const Score& score, Point& point) {
  Vector flow = score.flow;
  flow.resize(score.load.size());  // Without the no-travel options.
  if (score.load != flow) point.set(Point::kLoads, score.load);
  point.set(Point::kFlows, std::move(flow));
}

void set_classes(const Network& network, const Score& score, Point& point) {
  if (!network.in_money()) return;
  const auto set = [&](Point::List list, const std::vector<Totals>& classes, double Totals::*member,
                       double sign) {
    Vector values;
    for (const Totals& totals : classes) values.push_back(sign * totals.*member + 0.0);
    point.set(list, std::move(values));
  };
  set(Point::kClassTrips, score.classes, &Totals::trips, 1);
  set(Point::kClassTravelTime, score.classes, &Totals::travel_time, 1);
  set(Point::kClassTollsPaid, score.classes, &Totals::revenue, 1);
  set(Point::kClassSurplusChange, score.class_changes, &Totals::user_cost, -1);
}

void set_incidence(const Study& study, Incidence incidence, Point& point) {
  const std::vector<Origin> origins = origins_of(study.network());
  const auto set = [&](Point::List by_zone, Point::List by_pair, Vector& values) {
    Vector sums;
    for (const auto& [node, begin, end] : origins) {
      sums.push_back(sum(std::span(values).subspan(begin, end - begin)));
    }
    point.set(by_zone, std::move(sums));
    if (study.store_pairs) point.set(by_pair, std::move(values));
  };
  set(Point::kZoneTrips, Point::kPairTrips, incidence.trips);
  set(Point::kZoneTolledTrips, Point::kPairTolledTrips, incidence.tolled_trips);
  set(Point::kZoneTollsPaid, Point::kPairTollsPaid, incidence.tolls_paid);
  set(Point::kZoneSurplusChange, Point::kPairSurplusChange, incidence.surplus_change);
  point.set(Point::kZoneSurplusChangeError, std::move(incidence.zone_error));
  if (!study.store_pairs) return;
  point.set(Point::kPairCost, std::move(incidence.cost));
  point.set(Point::kPairTime, std::move(incidence.time));
  point.set(Point::kPairCostBefore, std::move(incidence.cost_before));
  point.set(Point::kPairTimeBefore, std::move(incidence.time_before));
}

}  // namespace tollsweep
