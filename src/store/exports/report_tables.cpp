#include "tollsweep/store/exports/report_tables.hpp"

#include <memory>

#include "store/exports/area_tables.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/store/exports/csv_writer.hpp"
#include "tollsweep/store/exports/export.hpp"
#include "tollsweep/store/exports/geojson_writer.hpp"
#include "tollsweep/study/calibration/verdict.hpp"
#include "tollsweep/study/reporting/alpha_meaning.hpp"
#include "tollsweep/study/reporting/answer_words.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/period_words.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"
#include "tollsweep/study/reporting/risk_words.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

void write_table(const Snapshot& store, const std::string& table, const ExportFilter& filter,
                 const fs::path& path) {
  write_csv(path, [&](TableWriter& csv) { export_table(store, table, filter, csv); });
}

// Each scheme's leading optimum at each alpha, by its place among that alpha's rows.
void write_leaders(const Snapshot& store, const fs::path& folder) {
  const Study& study = store.study;
  write_csv(folder / "leaders.csv", [&](TableWriter& csv) {
    csv.row("scheme", "alpha", "place");
    for (const Scheme& scheme : study.schemes) {
      for (const double alpha : study.alphas) {
        if (const auto leader = leading_optimum(study, store.journal, scheme, alpha)) {
          csv.row(scheme.name, alpha, leader->place);
        }
      }
    }
  });
}

void write_answers(const Snapshot& store, double fitted_alpha, const fs::path& folder) {
  write_csv(folder / "answers.csv", [&](TableWriter& csv) {
    csv.row("scheme", "answer", "when", "seeks_area");
    for (const Scheme& scheme : store.study.schemes) {
      csv.row(scheme.name, answer_of(store.study, store.journal, scheme, fitted_alpha).text,
              schedule_in_words(store.study.network(), scheme.tariff), scheme.seeks_area() ? 1 : 0);
    }
  });
}

void write_day(const Network& network, const fs::path& folder) {
  write_csv(folder / "day.csv", [&](TableWriter& csv) {
    csv.row("period", "hours", "is_peak");
    const int peak = peak_period(network);
    for (int period = 0; period < size_of(network.periods); ++period) {
      csv.row(network.periods[period].name, network.periods[period].hours, period == peak ? 1 : 0);
    }
  });
}

// With no toll.
void write_counted_flows(const Snapshot& store, const fs::path& folder) {
  write_csv(folder / "counted_flows.csv", [&](TableWriter& csv) {
    csv.row("alpha", "count", "flow");
    const Network& network = store.study.network();
    for (const double alpha : network.counts.empty() ? Vector() : store.study.alphas) {
      for (const Point& point : baseline_points(store.study, store.journal, {alpha})) {
        if (std::isnan(point.get("count_rmse"))) continue;
        for (const Count& count : network.counts) {
          csv.row(alpha, count.vehicles, count.total_of(point.list("flow")));
        }
      }
    }
  });
}

// Per scheme and set, at the leading alpha and links: the result in words, and the curves' spread.
void write_sets(const Snapshot& store, double alpha, TableWriter& words, TableWriter& bands) {
  const Study& study = store.study;
  words.row("scheme", "set", "kind", "links", "words");
  bands.row("scheme", "set", "toll", "least", "p10", "p50", "p90", "most", "converged");

  DesignScores scores(study, store.journal);
  for (const Scheme& scheme : study.schemes) {
    const std::optional<int> link_set = leading_link_set(study, store.journal, scheme, alpha);
    if (!link_set) continue;
    for (const ScenarioSet& set : study.scenarios.sets()) {
      const Subject subject{&set, alpha, &scheme, *link_set};
      words.row(scheme.name, set.name, word_for(kSetWords, set.kind),
                study.label(scheme, *link_set),
                risk_in_words(study, subject, risks_of(study, scores, subject)));
      for (const auto& [toll, benefit, converged] : bands_of(study, store.journal, subject)) {
        bands.row(scheme.name, set.name, toll, benefit.least, benefit.p10, benefit.p50, benefit.p90,
                  benefit.most, converged ? 1 : 0);
      }
    }
  }
}

void write_calibration_tables(const Snapshot& store, const fs::path& folder) {
  const Study& study = store.study;
  for (const std::string table : {"calibration", "counts", "factors"})
    write_table(store, table, {}, folder / (table + ".csv"));
  write_csv(folder / "findings.csv", [&](TableWriter& csv) {
    csv.row("text", "alarms");
    for (const auto& [text, alarms] :
         verdict_on_calibration(study, store.journal, candidates_of(study, store.journal)))
      csv.row(text, alarms ? 1 : 0);
  });
  write_csv(folder / "counted_links.csv", [&](TableWriter& csv) {
    csv.row("count", "link");
    for (int count = 0; count < size_of(study.network().counts); ++count) {
      for (const int road : roads_of(study.network(), study.network().counts[count].links))
        csv.row(std::to_string(count), std::to_string(road));
    }
  });
}

void write_scenario_tables(const Snapshot& store, double alpha, const fs::path& folder) {
  const ExportFilter filter{.alphas = {alpha}, .leading_only = true};
  for (const std::string table : {"scenarios", "outcomes", "risk", "influence", "designs"})
    write_table(store, table, filter, folder / (table + ".csv"));
  write_table(store, "baselines", filter, folder / "scenario_baselines.csv");
  write_csv(folder / "sets.csv", [&](TableWriter& words) {
    write_csv(folder / "bands.csv",
              [&](TableWriter& bands) { write_sets(store, alpha, words, bands); });
  });
}

}  // namespace

void write_report_tables(const Snapshot& store, const Outcome& outcome, const fs::path& folder) {
  const Study& study = store.study;
  const Network& network = study.network();
  const auto write = [&](const std::string& table, bool leading_only) {
    write_table(store, table, {.scenarios = {kBaseName}, .leading_only = leading_only},
                folder / (table + ".csv"));
  };
  for (const char* table : {"baselines", "profiles", "optima", "tolls", "regret", "robust", "links",
                            "nodes", "schemes", "settings", "assumptions", "failures"}) {
    write(table, false);
  }
  write_leaders(store, folder);
  write_day(network, folder);
  write("periods", true);
  write("classes", true);
  write("requirements", true);
  write("area_front", true);
  write_counted_flows(store, folder);
  if (study.calibrates()) write_calibration_tables(store, folder);
  if (!network.geometry.empty()) {
    write("flows", true);
    write("zones", true);
    write_csv(folder / "area_links.csv", [&](TableWriter& csv) {
      write_area_links(store, {store, {.leading_only = true}}, csv);
    });
    const auto file = create_file(folder / "links.geojson");
    GeoJsonWriter features(file.get(), network);
    export_table(store, "links", {}, features);
  }
  const double alpha = leading_alpha(study, store.journal);
  if (!study.scenarios.sets().empty()) write_scenario_tables(store, alpha, folder);
  const Verdict verdict = verdict_on_alpha(study, store.journal);
  write_answers(store, verdict.alpha, folder);
  write_csv(folder / "study.csv", [&](TableWriter& csv) {
    csv.row("name", "text", "version", "done", "left", "links", "pairs", "time_unit", "toll_unit",
            "fitted_alpha", "verdict", "alpha_meaning", "leading_alpha", "unconverged",
            "worst_missed_share", "in_money");
    csv.row(study.source.name, study.source.text, TOLLSWEEP_VERSION, std::to_string(outcome.done),
            std::to_string(outcome.left), network.road_count(), size_of(network.pairs),
            time_units(network), toll_units(network), verdict.alpha, verdict.text,
            meaning_of_alpha(study), alpha, std::to_string(outcome.unconverged),
            outcome.worst_missed_share, network.in_money() ? 1 : 0);
  });
}

}  // namespace tollsweep
