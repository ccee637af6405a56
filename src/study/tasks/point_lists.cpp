#include "study/tasks/point_lists.hpp"

#include "tollsweep/network/periods.hpp"

namespace tollsweep {

void set_flows(const Score& score, Point& point) {
  Vector flow = score.flow;
  flow.resize(score.load.size());  // Without the no-travel options.
  if (score.load != flow) point.set_list("pce_flow", score.load);
  point.set_list("flow", std::move(flow));
  point.set_list("turn_flow", score.turn_flow);
}

void set_segments(const Network& network, const Score& score, Point& point) {
  const std::vector<Totals>& changes = score.segment_changes;
  if (network.in_money()) {
    point.set_list("class_trips", by_class(network, score.segments, &Totals::trips));
    point.set_list("class_travel_time", by_class(network, score.segments, &Totals::travel_time));
    point.set_list("class_tolls_paid", by_class(network, score.segments, &Totals::revenue));
    point.set_list("class_surplus_change", by_class(network, changes, [](const Totals& change) {
                     return -change.user_cost;
                   }));
  }
  if (network.periods.empty()) return;
  point.set_list("period_trips", by_period(network, score.segments, &Totals::trips));
  point.set_list("period_trips_change", by_period(network, changes, &Totals::trips));
  point.set_list("period_travel_time", by_period(network, score.segments, &Totals::travel_time));
  point.set_list("period_revenue_change", by_period(network, changes, &Totals::all_tolls));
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
  const std::vector<DailyOrigin> origins = daily_origins(network);
  const auto set = [&](List by_zone, List by_pair, Vector& values) {
    Vector sums;
    for (const DailyOrigin& origin : origins) {
      double& total = sums.emplace_back();
      for (const auto& [node, begin, end] : origin)
        total += sum(std::span(values).subspan(begin, end - begin));
    }
    point.set_list(by_zone, std::move(sums));
    if (with_pairs) point.set_list(by_pair, std::move(values));
  };
  set("zone_trips", "pair_trips", incidence.trips);
  set("zone_tolled_trips", "pair_tolled_trips", incidence.tolled_trips);
  set("zone_tolls_paid", "pair_tolls_paid", incidence.tolls_paid);
  set("zone_surplus_change", "pair_surplus_change", incidence.surplus_change);
  point.set_list("zone_surplus_change_error", std::move(incidence.zone_error));
  if (!network.periods.empty()) point.set("trips_retimed", incidence.retimed_trips);
  if (!with_pairs) return;
  point.set_list("pair_cost", std::move(incidence.cost));
  point.set_list("pair_time", std::move(incidence.time));
  point.set_list("pair_cost_before", std::move(incidence.cost_before));
  point.set_list("pair_time_before", std::move(incidence.time_before));
}

}  // namespace tollsweep
