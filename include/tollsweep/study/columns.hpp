// The values that a solved point can have. A line here puts one in the store's records, in its
// arrays and in the exports, under the same name.
//
// Tables show their columns in this order, and scripts read them by position, so a new one goes
// last.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "tollsweep/pricing/scoring/scorer.hpp"

namespace tollsweep {

// The tables and groups that show a column, as bits.
enum Shown : unsigned {
  kBaselines = 1U << 0,
  kProfiles = 1U << 1,
  kProfilesWithDifferences = 1U << 2,
  kProfilesWithSurplus = 1U << 3,
  kOptima = 1U << 4,
  kRegrets = 1U << 5,
  kRobustTolls = 1U << 6,
  kClasses = 1U << 7,  // These five show lists.
  kZones = 1U << 8,
  kPairs = 1U << 9,
  kRequirements = 1U << 10,
  kPeriods = 1U << 11,

  kTolled = kProfiles | kOptima,
  kScored = kBaselines | kTolled,
};

struct ColumnKind {
  std::string_view name;
  unsigned shown = 0;
  double (*of)(const Score&) = nullptr;  // Where a score has it; the rest are set by their tasks.
  std::string_view heading = {};         // Where that is not its name.
};

// A second line of one name only shows the first in another place.
inline constexpr auto kColumns = std::to_array<ColumnKind>({
    {"toll", kOptima},  // The level, where all tolled links share one.
    {"objective", kScored | kRegrets, [](const Score& s) { return s.objective; }},
    {"benefit", kOptima, [](const Score& s) { return s.benefit; }},
    {"regret", kRegrets},
    {"regret", kRobustTolls, nullptr, "worst_regret"},
    {"revenue", kTolled, [](const Score& s) { return s.revenue; }},
    {"travel_time", kScored, [](const Score& s) { return s.travel_time; }},
    {"gradient", kProfiles},
    {"converged", kScored | kRegrets | kRobustTolls,
     [](const Score& s) { return s.convergence.converged ? 1.0 : 0.0; }},
    {"residual", kScored, [](const Score& s) { return s.convergence.residual; }},
    {"missed_share", kScored},
    {"projected_gradient", kOptima},
    {"trips", kScored, [](const Score& s) { return s.trips; }},
    {"gradient_differences", kProfilesWithDifferences},
    {"benefit", kProfiles},
    {"trips_change", kProfilesWithSurplus | kOptima, [](const Score& s) { return s.change.trips; }},
    {"surplus_change", kProfilesWithSurplus | kOptima,
     [](const Score& s) { return 0 - s.change.user_cost; }},
    {"exhaustive", kOptima},
    {"beckmann", kBaselines},
    {"benefit_error", kTolled, [](const Score& s) { return s.benefit_error; }},
    {"flow_error", kScored, [](const Score& s) { return s.flow_error; }},
    {"regret_error", kRegrets | kRobustTolls},
    {"revenue_change", kTolled, [](const Score& s) { return s.revenue_change(); }},
    {"at_max", kOptima},
    {"count_rmse", kBaselines},  // These five are not stored; see `baseline_points`.
    {"geh_under_5", kBaselines},
    {"count_percent_rmse", kBaselines},
    {"count_r_squared", kBaselines},
    {"flow_over_count", kBaselines},
    {"distance_change", kTolled, [](const Score& s) { return s.change.distance; }},
    {"external_cost_change", kTolled, [](const Score& s) { return s.change.external_cost; }},
    {"collection_cost", kTolled, [](const Score& s) { return s.collection_cost; }},
    {"feasible", kTolled, [](const Score& s) { return s.shortfall() == 0 ? 1.0 : 0.0; }},
    {"shortfall", 0, [](const Score& s) { return s.shortfall() > 0 ? s.shortfall() : kMissing; }},
    {"requirements_cost", kOptima},
    {"needed_max", kOptima},
    {"held_by_cap"},
    {"only_sorts"},  // Its tolls are about the least that sort the classes.
    {"rival_benefit", kOptima, [](const Score& s) { return s.rival_benefit; }},
    {"other_revenue_change", kOptima},
    {"reached", 0,  // Where only its search did not converge.
     [](const Score& s) { return s.reached && !s.convergence.converged ? 1.0 : kMissing; }},
    {"annual_benefit", kTolled},  // These two are not stored; see `reported_points`.
    {"annual_revenue_change", kTolled},
    {"trips_retimed", kOptima},
    {"share_of_first_best", kOptima},  // Nor is this.
    {"given_benefit"},                 // Of the area that a scheme was given.
    {"next_toll"},  // Of an area that was tried: the level to try its neighbours at.
    {"misfit"},     // These three are of a calibration's fits.
    {"trips_over_prior"},
    {"mean_trip_time_over_prior"},
});

// Lists of numbers. An array is named by its heading, after class_, zone_, pair_, requirement_
// or period_.
inline constexpr auto kLists = std::to_array<ColumnKind>({
    {"flow"},           // Vehicles per link.
    {"pce_flow"},       // Where that differs.
    {"turn_flow"},      // Vehicles per period and listed turn.
    {"start"},          // See SharedStart.
    {"toll_gradient"},  // By each toll of a design that is scored for a set of scenarios.
    {"trace_level"},    // See Trace. A scenario's optimum of one level has these three.
    {"trace_benefit"},
    {"trace_slope"},
    {"area_nodes"},
    {"area_moves"},        // Each of an area's Moves, with a zero after it.
    {"front_link_count"},  // Of the best area that was seen with each count of links.
    {"front_toll"},
    {"front_benefit"},
    {"front_benefit_error"},
    {"counted_flow"},  // Per count, in a calibration.
    {"trip_factor"},   // See Adjustment. A fit to all the counts has these three, and a draw.
    {"free_flow_time_factor"},
    {"capacity_factor"},
    {"class_trips", kClasses, nullptr, "trips"},
    {"class_travel_time", kClasses, nullptr, "travel_time"},
    {"class_tolls_paid", kClasses, nullptr, "tolls_paid"},
    {"class_surplus_change", kClasses, nullptr, "surplus_change"},
    {"zone_trips", kZones, nullptr, "trips"},  // Per daily origin.
    {"zone_tolled_trips", kZones, nullptr, "tolled_trips"},
    {"zone_tolls_paid", kZones, nullptr, "tolls_paid"},
    {"zone_surplus_change", kZones, nullptr, "surplus_change"},
    {"zone_surplus_change_error", kZones, nullptr, "surplus_change_error"},
    {"pair_trips", kPairs, nullptr, "trips"},
    {"pair_tolled_trips", kPairs, nullptr, "tolled_trips"},
    {"pair_tolls_paid", kPairs, nullptr, "tolls_paid"},
    {"pair_surplus_change", kPairs, nullptr, "surplus_change"},
    {"pair_cost_before", kPairs, nullptr, "cost_before"},
    {"pair_cost", kPairs, nullptr, "cost_after"},
    {"pair_time_before", kPairs, nullptr, "time_before"},
    {"pair_time", kPairs, nullptr, "time_after"},
    {"requirement_value", kRequirements, nullptr, "value"},
    {"requirement_met", kRequirements, nullptr, "met"},
    {"requirement_price", kRequirements, nullptr, "shadow_price"},
    {"requirement_error", kRequirements, nullptr, "value_error"},
    {"requirement_unbound_met"},  // By the best design without them.
    {"period_trips", kPeriods, nullptr, "trips"},
    {"period_trips_change", kPeriods, nullptr, "trips_change"},
    {"period_travel_time", kPeriods, nullptr, "travel_time"},
    {"period_revenue_change", kPeriods, nullptr, "revenue_change"},
});

// A line of one of those tables. A name that the table lacks does not compile.
template <const auto& kTable>
class LineOf {
 public:
  consteval LineOf(const char* name) : LineOf(first_line(name), kTable.at(first_line(name)).name) {}

  static std::optional<LineOf> named(std::string_view name) {
    const std::size_t line = first_line(name);
    if (line == kTable.size()) return std::nullopt;
    return LineOf(line, kTable[line].name);
  }

  // Each name once.
  static const std::vector<LineOf>& all() {
    static const std::vector<LineOf> lines = [] {
      std::vector<LineOf> found;
      for (std::size_t line = 0; line < kTable.size(); ++line) {
        if (first_line(kTable[line].name) == line) found.push_back({line, kTable[line].name});
      }
      return found;
    }();
    return lines;
  }

  static std::vector<LineOf> shown_in(unsigned tables) {
    std::vector<LineOf> lines;
    for (const ColumnKind& kind : kTable) {
      if ((kind.shown & tables) == 0) continue;
      lines.push_back({first_line(kind.name), kind.heading.empty() ? kind.name : kind.heading});
    }
    return lines;
  }

  std::size_t index() const { return index_; }
  std::string_view heading() const { return heading_; }

 private:
  constexpr LineOf(std::size_t index, std::string_view heading)
      : index_(index), heading_(heading) {}

  static constexpr std::size_t first_line(std::string_view name) {
    std::size_t line = 0;
    while (line < kTable.size() && kTable[line].name != name) ++line;
    return line;
  }

  std::size_t index_;
  std::string_view heading_;
};

using Column = LineOf<kColumns>;
using Columns = std::vector<Column>;
using List = LineOf<kLists>;
using Lists = std::vector<List>;

// In a table, `scenario` stands before this column and those after it.
inline constexpr Column kFirstAfterScenario = "distance_change";

}  // namespace tollsweep
