#include "study/tasks/point_lists.hpp"

namespace tollsweep {

void set_flows(const Score& score, Point& point) {
  Vector flow = score.flow;
  flow.resize(score.load.size());  // Without the no-travel options.
  if (score.load != flow) point.set_list("pce_flow", score.load);
  point.set_list("flow", std::move(flow));
  point.set_list("turn_flow", score.turn_flow);
}

void set_classes(const Network& network, const Score& score, Point& point) {
  if (!network.in_money()) return;
  const auto set = [&](List list, const std::vector<Totals>& classes, double Totals::*member,
                       double sign) {
    Vector values;
    for (const Totals& totals : classes) values.push_back(sign * totals.*member + 0.0);
    point.set_list(list, std::move(values));
  };
  set("class_trips", score.classes, &Totals::trips, 1);
  set("class_travel_time", score.classes, &Totals::travel_time, 1);
  set("class_tolls_paid", score.classes, &Totals::revenue, 1);
  set("class_surplus_change", score.class_changes, &Totals::user_cost, -1);
}

void set_requirements(const Score& score, const Vector& prices, Point& point) {
  Vector values, met, errors;
  for (const Standing& each : score.standings) {
    values.push_back(each.value);
    met.push_back(each.met() ? 1 : 0);
    if (!score.noise.empty()) errors.push_back(each.error);
  }
  point.set_list("requirement_value", std::move(values));
  point.set_list("requirement_met", std::move(met));
  point.set_list("requirement_error", std::move(errors));
  if (score.shortfall() == 0) point.set_list("requirement_price", prices);
}

void set_trace(const Trace& trace, Point& point) {
  point.set_list("trace_level", trace.levels);
  point.set_list("trace_benefit", trace.benefits);
  point.set_list("trace_slope", trace.slopes);
}

void set_incidence(const Network& network, Incidence incidence, bool with_pairs, Point& point) {
  const std::vector<Origin> origins = origins_of(network);
  const auto set = [&](List by_zone, List by_pair, Vector& values) {
    Vector sums;
    for (const auto& [node, begin, end] : origins) {
      sums.push_back(sum(std::span(values).subspan(begin, end - begin)));
    }
    point.set_list(by_zone, std::move(sums));
    if (with_pairs) point.set_list(by_pair, std::move(values));
  };
  set("zone_trips", "pair_trips", incidence.trips);
  set("zone_tolled_trips", "pair_tolled_trips", incidence.tolled_trips);
  set("zone_tolls_paid", "pair_tolls_paid", incidence.tolls_paid);
  set("zone_surplus_change", "pair_surplus_change", incidence.surplus_change);
  point.set_list("zone_surplus_change_error", std::move(incidence.zone_error));
  if (!with_pairs) return;
  point.set_list("pair_cost", std::move(incidence.cost));
  point.set_list("pair_time", std::move(incidence.time));
  point.set_list("pair_cost_before", std::move(incidence.cost_before));
  point.set_list("pair_time_before", std::move(incidence.time_before));
}

}  // namespace tollsweep
