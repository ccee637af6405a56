#include "store/exports/calibration_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/calibration/movement.hpp"
#include "tollsweep/calibration/sites.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/calibration/verdict.hpp"

namespace tollsweep {
namespace {

std::optional<Candidate> chosen_in(const Snapshot& store, const PointWalk& walk) {
  const Candidates candidates = candidates_of(store.study, store.journal);
  if (!candidates.is_decided() || !walk.takes(candidates.all[*candidates.chosen].alpha))
    return std::nullopt;
  return candidates.all[*candidates.chosen];
}

void write_moved_trips(const Network& network, const Adjustment& adjustment, TableWriter& out) {
  const auto write = [&](std::string_view part, std::string_view zone, std::string_view group,
                         const MovedTrips& moved, std::string_view users = "",
                         std::string_view period = "") {
    if (moved.prior > 0)
      out.row("demand", part, zone, group, moved.factor(), moved.prior, moved.trips, users, period);
  };
  const Movement moved = movement_of(network, adjustment);
  write("total", "", "", moved.total);
  for (int segment = 0; moved.segments.size() > 1 && segment < size_of(moved.segments); ++segment) {
    write("table", "", "", moved.segments[segment],
          network.classes[network.class_of_segment(segment)].name,
          period_name(network, network.period_of_segment(segment)));
  }
  for (int band = 0; band < size_of(moved.lengths); ++band) {
    write("length", "",
          fmt::format("{:.3g} to {:.3g}", band == 0 ? 0 : moved.length_ends[band - 1],
                      moved.length_ends[band]),
          moved.lengths[band]);
  }
  for (int zone = 0; zone < size_of(moved.zones); ++zone)
    write("origin", moved.zones[zone], "", moved.origins[zone]);
  for (int zone = 0; zone < size_of(moved.zones); ++zone)
    write("destination", moved.zones[zone], "", moved.destinations[zone]);
}

}  // namespace

void write_calibration(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  out.row("alpha", "doubt", "chosen", "prior_percent_rmse", "percent_rmse", "held_out_percent_rmse",
          "held_out_r_squared", "geh_under_5", "trips_over_prior", "mean_trip_time_over_prior",
          "held_out_geh_under_5", "converged");
  const Candidates candidates = candidates_of(store.study, store.journal);
  for (int index = 0; index < size_of(candidates.all); ++index) {
    const Candidate& each = candidates.all[index];
    if (!walk.takes(each.alpha)) continue;
    out.row(each.alpha, each.doubt, candidates.chosen == index ? 1 : 0,
            each.prior.match.percent_rmse, each.fitted.match.percent_rmse,
            each.held_out.match.percent_rmse, each.held_out.match.r_squared,
            each.fitted.match.geh_under_5, each.trips_over_prior, each.mean_trip_time_over_prior,
            each.held_out.match.geh_under_5, each.converged ? 1 : 0);
  }
}

void write_count_table(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  out.row("links", "period", "count", "prior_flow", "flow", "held_out_flow", "geh", "class", "fold",
          "problem");
  const std::optional<Candidate> chosen = chosen_in(store, walk);
  if (!chosen) return;
  const Study& study = store.study;
  const Network& network = study.network();
  const std::vector<int> folds = folds_of(network, study.calibration.folds, study.model.seed);
  std::vector<std::string> problems(folds.size());
  for (const Conflict& each :
       conflicts_of(network, chosen->prior.per_count, chosen->fitted.per_count))
    problems[each.count] = conflict_in_words(study, each);
  for (int index = 0; index < size_of(folds); ++index) {
    const Count& count = network.counts[index];
    const std::string_view period = period_of(network, count);
    if (!walk.takes_period(period.empty() ? Requirement::kAllDay
                                          : network.period_of(count.links.front())))
      continue;
    const double flow = chosen->fitted.per_count[index];
    out.cells(
        study.label(count.links), period, count.vehicles, chosen->prior.per_count[index], flow,
        chosen->held_out.per_count[index], geh_of(network, count, flow),
        count.user_class == Count::kAllVehicles ? "" : network.classes.at(count.user_class).name,
        folds[index] + 1, problems[index]);
    out.end_row(roads_of(network, count.links));
  }
}

void write_factors(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  out.row("adjusted", "part", "zone", "group", "factor", "prior_trips", "trips", "class", "period");
  const std::optional<Candidate> chosen = chosen_in(store, walk);
  if (!chosen) return;
  const Calibration& calibration = store.study.calibration;
  const Adjustment adjustment = adjustment_of(*chosen, store.journal);
  if (calibration.demand) write_moved_trips(store.study.network(), adjustment, out);
  const auto write_groups = [&](std::string_view adjusted, const Vector& per_road) {
    for (int group = 0; group < size_of(calibration.groups); ++group) {
      const auto road =
          std::ranges::find(calibration.group_of, group) - calibration.group_of.begin();
      out.row(adjusted, "links", "", calibration.groups[group],
              per_road.empty() ? 1 : per_road.at(road), kMissing, kMissing, "", "");
    }
  };
  if (calibration.free_flow_time) write_groups("free_flow_time", adjustment.free_flow_time);
  if (calibration.capacity) write_groups("capacity", adjustment.capacity);
}

}  // namespace tollsweep
