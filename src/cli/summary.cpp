#include "tollsweep/cli/summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/calibration_summary.hpp"
#include "cli/scenario_summary.hpp"
#include "cli/text_table.hpp"
#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/study/claims.hpp"
#include "tollsweep/study/reporting/answer_words.hpp"
#include "tollsweep/study/reporting/caveats.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"

namespace tollsweep {
namespace {

constexpr int kMostAlphas = 12;
constexpr int kMostLinkSets = 20;
constexpr int kMostPeriodRows = 48;

std::string flag(const Point& point) { return point.converged() ? "" : "NOT CONVERGED"; }

std::string remark(const Point& point) {
  if (!point.converged()) return flag(point);
  std::vector<std::string> remarks;
  if (point.get("feasible") == 0) remarks.emplace_back("NOT FEASIBLE");
  if (point.get("at_max") > 0) remarks.emplace_back("AT MAX");
  if (is_uncertain(point)) {
    remarks.emplace_back("cannot be told from zero");
  } else if (const double exhaustive = point.get("exhaustive"); !std::isnan(exhaustive)) {
    remarks.emplace_back(exhaustive > 0 ? "exhaustive" : "heuristic");
  }
  return list_some(remarks);
}

std::string accuracy_text(const Study& study, const Point& point) {
  if (!study.model.trees()) return fmt::format("{:.2g}", point.get("missed_share"));
  const double error = point.get("flow_error");
  return std::isnan(error) ? "" : fmt::format("{:.2g}%", 100 * error);
}

Vector shown_alphas(const Study& study) { return spread_out(study.alphas, kMostAlphas); }

void keep_best(std::vector<Point>& points, bool& cut) {
  if (size_of(points) <= kMostLinkSets) return;
  std::ranges::stable_sort(points, outranks, [](const Point& point) { return claim_of(point); });
  points.resize(kMostLinkSets / 2);
  cut = true;
}

void add_class_rows(const Study& study, double alpha, const Point& point,
                    std::vector<TextRow>& rows) {
  for (int users = 0; users < size_of(point.list("class_trips")); ++users) {
    rows.push_back({fmt::format("{:.6g}", alpha), links_text(study, point.design),
                    name_text(study.network().classes[users].name),
                    figure(point.list("class_trips")[users]),
                    figure(point.list("class_tolls_paid")[users]),
                    figure(point.list("class_surplus_change")[users])});
  }
}

void add_period_rows(const Network& network, const Scheme& scheme, double alpha, const Point& point,
                     std::vector<TextRow>& rows, bool& cut) {
  const Design charged = in_force(network, scheme.tariff, point.design);
  std::vector<Vector> tolls(network.periods.size());
  for (int i = 0; !tolls.empty() && i < size_of(charged.arcs); ++i)
    tolls[network.period_of(charged.arcs[i])].push_back(charged.tolls[i]);
  for (int period = 0; period < size_of(tolls); ++period) {
    if (size_of(rows) > kMostPeriodRows) {
      cut = true;
      return;
    }
    rows.push_back({fmt::format("{:.6g}", alpha), name_text(network.periods[period].name),
                    toll_text(tolls[period])});
    for (const List& list : List::shown_in(kPeriods))
      rows.back().push_back(figure(point.list(list).at(period)));
  }
}

// Under a cost for each link.
std::string best_size(const Network& network, double alpha, const Point& leader) {
  const int count = size_of(roads_of(network, leader.design.arcs));
  if (count == 0) return fmt::format("  Alpha {:.6g}: no toll point pays for itself.\n", alpha);
  return fmt::format("  Alpha {:.6g}: {} best{}.\n", alpha,
                     count == 1 ? "1 toll point pays" : fmt::format("{} toll points pay", count),
                     leader.get("benefit") > 0 ? "" : ", and that is no gain on having none");
}

// The answer has the caveats of the leader at `answered_alpha`.
std::string optima_table(const Study& study, const Scheme& scheme, const Results& results,
                         double answered_alpha, bool& cut) {
  const char* revenue = has_own_tolls(study.network()) ? "revenue change" : "revenue";
  const bool welfare = study.objective.welfare;  // Only its change means anything.
  std::vector<TextRow> rows = {{"alpha", "links", "toll"}};
  if (!welfare) rows[0].emplace_back("objective");
  rows[0].insert(rows[0].end(), {"benefit", revenue, "travel time", ""});
  if (welfare) rows[0].insert(rows[0].end() - 1, {"surplus change", "trips change"});
  std::vector<TextRow> classes = {
      {"alpha", "links", "class", "trips", "tolls paid", "surplus change"}};
  std::vector<TextRow> periods = {
      {"alpha", "period", "toll", "trips", "trips change", "travel time", "revenue change"}};
  // Of the first row that has some, or with requirements, of each alpha's leader.
  std::string caveats;
  bool told = false;
  std::string sizes;
  const bool has_brief = !scheme.brief.requirements.empty();
  const bool has_costs = scheme.brief.collection.any() || !study.network().external_costs.empty();
  if (has_costs) rows[0].insert(rows[0].end() - 1, {"external cost change", "collection cost"});
  for (const double alpha : shown_alphas(study)) {
    std::vector<Point> points;
    for (int set = 0; set < scheme.link_set_count(); ++set) {
      for (Point& point :
           optimum_points(study, results, optimum_key(study, scheme, {alpha}, set))) {
        for (const List& list : List::all()) {
          if ((kLists[list.index()].shown & (kClasses | kRequirements | kPeriods)) == 0)
            point.set_list(list, {});
        }
        points.push_back(std::move(point));
      }
    }
    if (scheme.kind == TollKind::kEach) keep_best(points, cut);
    if (points.empty()) continue;
    const Point& leader = points[judge(points).winner];
    for (const Point& point : points) {
      TextRow& row =
          rows.emplace_back(TextRow{fmt::format("{:.6g}", alpha), links_text(study, point.design),
                                    toll_text(point.design.tolls)});
      if (!welfare) row.push_back(figure(point.get("objective")));
      row.insert(row.end(),
                 {figure(point.get("benefit"), point.get("benefit_error")),
                  figure(point.get("revenue_change")), figure(point.get("travel_time"))});
      if (welfare) {
        row.insert(row.end(),
                   {figure(point.get("surplus_change")), figure(point.get("trips_change"))});
      }
      if (has_costs) {
        row.insert(row.end(), {figure(point.get("external_cost_change")),
                               figure(point.get("collection_cost"))});
      }
      row.push_back(remark(point));
      const bool is_leader = &point == &leader;
      const std::string own =
          (has_brief ? is_leader : !told) ? caveats_on(study, scheme, point) : "";
      told = told || !own.empty();
      if (own.empty() || (is_leader && alpha == answered_alpha)) continue;
      const std::string links =
          scheme.kind == TollKind::kEach
              ? "link " + row[1]
              : counted(size_of(roads_of(study.network(), point.design.arcs)), "link");
      caveats += wrapped(fmt::format("Alpha {}, {}: {}", row[0], links, own), 2, 4);
    }
    if (scheme.kind == TollKind::kBest && scheme.brief.collection.per_link > 0)
      sizes += best_size(study.network(), alpha, leader);
    add_class_rows(study, alpha, leader, classes);
    add_period_rows(study.network(), scheme, alpha, leader, periods, cut);
  }
  const std::string name = printable(scheme.name);
  const std::string tariff = describe(scheme.tariff);
  const char* kind = scheme.optimize ? "Optimal" : "Fixed";
  if (scheme.kind == TollKind::kTarget) kind = "Target";
  if (scheme.kind == TollKind::kMarginal) kind = "Marginal";
  return table(kind + (" tolls: " + name) + (tariff.empty() ? "" : " (" + tariff + ")"), rows, 2) +
         sizes + caveats + table("By period: " + name, periods, 2) +
         table("By class: " + name, classes, 3);
}

std::string robust_table(const Study& study, const Scheme& scheme, const Results& results,
                         bool& cut) {
  std::vector<TextRow> rows = {{"links", "toll", "worst regret", ""}};
  cut = cut || scheme.link_set_count() > kMostLinkSets;
  for (int set = 0; set < std::min(scheme.link_set_count(), kMostLinkSets); ++set) {
    for (const Point& point : results.points(robust_key(study, scheme, 0, set))) {
      rows.push_back({links_text(study, point.design), toll_text(point.design.tolls),
                      figure(point.get("regret"), point.get("regret_error")),
                      point.converged() && !arcs_at_max(scheme, point.design).empty()
                          ? "AT MAX"
                          : flag(point)});
    }
  }
  return table("Least worst-case regret: " + printable(scheme.name), rows, 1);
}

std::string baseline_table(const Study& study, const Results& results) {
  const bool counted = !study.network().counts.empty();
  std::vector<TextRow> rows = {{"alpha", "objective", "travel time", "trips", "residual",
                                study.model.trees() ? "flow error" : "missed share", ""}};
  if (counted)
    rows[0].insert(rows[0].end() - 1,
                   {"count RMSE", "% RMSE", "R squared", "flow / count", "GEH under 5"});
  for (const double alpha : shown_alphas(study)) {
    for (const Point& point : baseline_points(study, results, {alpha})) {
      TextRow& row = rows.emplace_back(TextRow{
          fmt::format("{:.6g}", alpha), figure(point.get("objective")),
          figure(point.get("travel_time")), figure(point.get("trips")),
          fmt::format("{:.1e}", point.get("residual")), accuracy_text(study, point), flag(point)});
      if (!counted) continue;
      row.insert(row.end() - 1,
                 {figure(point.get("count_rmse")), figure(point.get("count_percent_rmse")),
                  figure(point.get("count_r_squared")), figure(point.get("flow_over_count")),
                  fmt::format("{:.0f}%", 100 * point.get("geh_under_5"))});
    }
  }
  return table("No toll", rows, 1);
}

}  // namespace

std::string summary_of(const Study& study, const Results& results) {
  if (study.calibrates()) return calibration_summary(study, results);
  const Network& network = study.network();
  const Verdict verdict = verdict_on_alpha(study, results);
  bool cut = size_of(study.alphas) > kMostAlphas;
  ScenarioSummary scenarios = scenario_summary(study, results, cut);
  std::string text;
  std::string tables;
  for (const Scheme& scheme : study.schemes) {
    const Answer answer = answer_of(study, results, scheme, verdict.alpha);
    if (answer.text.empty()) continue;
    text += "\n" + printable(scheme.name) + "\n" + wrapped(answer.text, 2, 2) +
            scenarios.words[&scheme];
    if (scheme.has_optimum()) tables += optima_table(study, scheme, results, answer.alpha, cut);
    if (scheme.robust && study.alphas.size() > 1)
      tables += robust_table(study, scheme, results, cut);
  }
  if (!verdict.text.empty()) text += "\n" + wrapped(verdict.text, 0, 0);
  text += baseline_table(study, results) + tables + scenarios.table;
  if (text.empty()) return text;
  const std::string units = fmt::format(
      "Tolls, revenue, objectives and benefits are in {}. Travel time is in vehicle-{}.{}",
      network.in_money() || network.units_per_hour > 0 ? toll_units(network)
                                                       : "the network's time units",
      time_units(network), network.periods.empty() ? "" : " Totals are for the day.");
  text += "\n" + wrapped(units, 0, 0);
  return cut ? text + "\nThese are some of the rows; 'tollsweep export' gives all.\n" : text;
}

}  // namespace tollsweep
