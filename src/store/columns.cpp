#include "tollsweep/store/columns.hpp"

namespace tollsweep {
namespace {

template <auto kMember>
double member(const Point& point) {
  return point.*kMember;
}

template <Point::Extra kExtra>
double extra(const Point& point) {
  return point.get(kExtra);
}

constexpr Column kToll = {"toll", member<&Point::toll>};
constexpr Column kObjective = {"objective", member<&Point::objective>};
constexpr Column kRevenue = {"revenue", member<&Point::revenue>};
constexpr Column kTravelTime = {"travel_time", member<&Point::travel_time>};
constexpr Column kTrips = {"trips", member<&Point::trips>};
constexpr Column kConverged = {"converged", member<&Point::converged>};
constexpr Column kResidual = {"residual", member<&Point::residual>};
constexpr Column kMissedShare = {"missed_share", member<&Point::missed_share>};
constexpr Column kBenefit = {"benefit", extra<Point::kBenefit>};
constexpr Column kBenefitError = {"benefit_error", extra<Point::kBenefitError>};
constexpr Column kFlowError = {"flow_error", extra<Point::kFlowError>};
constexpr Column kRegretError = {"regret_error", extra<Point::kRegretError>};
constexpr Column kRevenueChange = {"revenue_change", extra<Point::kRevenueChange>};
constexpr Column kTripsChange = {"trips_change", extra<Point::kTripsChange>};
constexpr Column kSurplusChange = {"surplus_change", extra<Point::kSurplusChange>};

}  // namespace

Columns baseline_columns() {
  return {kObjective,
          kTravelTime,
          kConverged,
          kResidual,
          kMissedShare,
          kTrips,
          {"beckmann", extra<Point::kBeckmann>},
          kFlowError,
          {"count_rmse", extra<Point::kCountRmse>},
          {"geh_under_5", extra<Point::kGehUnder5>},
          {"count_percent_rmse", extra<Point::kCountPercentRmse>},
          {"count_r_squared", extra<Point::kCountRSquared>},
          {"flow_over_count", extra<Point::kFlowOverCount>}};
}

Columns profile_columns(const Study& study) {
  Columns columns = {kObjective, kRevenue,  kTravelTime,  {"gradient", member<&Point::gradient>},
                     kConverged, kResidual, kMissedShare, kTrips};
  if (study.gradient != GradientMode::kSensitivity) {
    columns.push_back({"gradient_differences", extra<Point::kGradientDifferences>});
  }
  columns.push_back(kBenefit);
  if (study.objective.welfare || study.network().in_money())
    columns.insert(columns.end(), {kTripsChange, kSurplusChange});
  columns.insert(columns.end(), {kBenefitError, kFlowError, kRevenueChange});
  return columns;
}

Columns optimum_columns() {
  return {kToll,
          kObjective,
          kBenefit,
          kRevenue,
          kTravelTime,
          kConverged,
          kResidual,
          kMissedShare,
          {"projected_gradient", extra<Point::kProjectedGradient>},
          kTrips,
          kTripsChange,
          kSurplusChange,
          {"exhaustive", extra<Point::kExhaustive>},
          kBenefitError,
          kFlowError,
          kRevenueChange,
          {"at_max", extra<Point::kAtMax>}};
}

Columns regret_columns() {
  return {kObjective, {"regret", extra<Point::kRegret>}, kConverged, kRegretError};
}

Columns robust_columns() {
  return {{"worst_regret", extra<Point::kRegret>}, kConverged, kRegretError};
}

ListColumns class_lists() {
  return {{"trips", Point::kClassTrips},
          {"travel_time", Point::kClassTravelTime},
          {"tolls_paid", Point::kClassTollsPaid},
          {"surplus_change", Point::kClassSurplusChange}};
}

ListColumns zone_lists() {
  return {{"trips", Point::kZoneTrips},
          {"tolled_trips", Point::kZoneTolledTrips},
          {"tolls_paid", Point::kZoneTollsPaid},
          {"surplus_change", Point::kZoneSurplusChange},
          {"surplus_change_error", Point::kZoneSurplusChangeError}};
}

ListColumns pair_lists() {
  return {{"trips", Point::kPairTrips},
          {"tolled_trips", Point::kPairTolledTrips},
          {"tolls_paid", Point::kPairTollsPaid},
          {"surplus_change", Point::kPairSurplusChange},
          {"cost_before", Point::kPairCostBefore},
          {"cost_after", Point::kPairCost},
          {"time_before", Point::kPairTimeBefore},
          {"time_after", Point::kPairTime}};
}

}  // namespace tollsweep
