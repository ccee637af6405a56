#include "tollsweep/study/reading/study_file.hpp"

#include <fmt/format.h>

#include "study/reading/calibration_reader.hpp"
#include "study/reading/class_reader.hpp"
#include "study/reading/model_reader.hpp"
#include "study/reading/network_reader.hpp"
#include "study/reading/period_reader.hpp"
#include "study/reading/scenario_reader.hpp"
#include "study/reading/scheme_reader.hpp"
#include "study/reading/setting.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/network_files.hpp"
#include "tollsweep/input/tables/text_file.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

constexpr double kMostDays = 366;

Setting parse_root(const std::string& name, const std::string& text, bool limited) {
  Setting root = Setting::parse(name, text, limited);
  root.allow_keys({"network", "classes", "model", "objective", "alpha", "schemes", "scenarios",
                   "store", "periods", "days_per_year", "calibrate"});
  return root;
}

Objective read_objective(const Setting& section) {
  Objective objective;
  objective.welfare = section.is_word("welfare");
  if (objective.welfare) return objective;
  if (!section.is_map() && !section.items().empty()) {
    section.fail("use 'welfare', or a weight such as {mu: 0.5}");
  }
  section.allow_keys({"mu"});
  if (const Setting mu = section["mu"]) objective.mu = mu.number(0, 1);
  return objective;
}

Study read_study(const Setting& root, StudySource source, const SelectionFiles* files,
                 const ReadingOptions& options, Findings& findings) {
  Study study;
  study.source = std::move(source);
  const LinkSelector selector(study.network(), files);
  if (files != nullptr) {
    complete_periods(root, selector, files->reading->source, study.source.network);
    complete_classes(root, selector, study.source.network);
  }
  read_model(root["model"], options.stored_settings, study, findings);
  study.objective = read_objective(root["objective"]);
  if (const Setting days = root["days_per_year"]) study.days_per_year = days.positive(kMostDays);
  root["store"].allow_keys({"flows", "pairs"});
  if (const Setting pairs = root["store"]["pairs"]) study.store_pairs = pairs.boolean();
  if (const Setting flows = root["store"]["flows"]) study.store_flows = flows.boolean();
  const Levels alphas = root.required("alpha").levels();
  study.schemes = read_schemes(root["schemes"], study.network(), selector);
  study.scenarios = read_scenarios(root, study, selector, files);
  check_day(root, files, study, findings);
  const bool has_scenarios = study.scenarios.size() > 1;
  const std::string over =
      has_scenarios ? " over its " + counted(study.scenarios.size(), "scenario") : "";
  const char* const fewer = has_scenarios ? "scenarios, alphas" : "alphas";
  if (const double points = point_count(study, static_cast<double>(alphas.size()));
      points > kMostPoints) {
    const bool by_alpha = static_cast<double>(alphas.size()) > kMostPoints;
    root[by_alpha        ? "alpha"
         : has_scenarios ? "scenarios"
                         : "schemes"]
        .fail(fmt::format(
            "the study has {:.3g} points{}, past the limit of {:.0f}; use fewer {}, links or toll "
            "points, or split it",
            points, over, kMostPoints, fewer));
  }
  if (const double steps = search_step_count(study, static_cast<double>(alphas.size()));
      options.limited && steps > kMostSearchSteps) {
    root["schemes"].fail(fmt::format(
        "the searches have {:.3g} steps{}, past the limit of {:.0f}; use fewer {} or starts. "
        "With robust, independent tolls take a step for each two alphas",
        steps, over, kMostSearchSteps, fewer));
  }
  for (std::int64_t i = 0; i < alphas.size(); ++i) study.alphas.push_back(alphas[i]);
  check_model(study, findings);
  if (options.calibrates) {
    study.calibration = read_calibration(root, study.network(), selector, findings);
    study.schemes.clear();
    study.scenarios = {};
  }
  return study;
}

}  // namespace

Study parse_study(StudySource source, const ReadingOptions& options, Findings& findings) {
  const Setting root = parse_root(source.name, source.text, options.limited);
  return read_study(root, std::move(source), nullptr, options, findings);
}

void load_study(const std::filesystem::path& path, const ReadingOptions& options,
                LoadedStudy& loaded) {
  TextFile file = decode_text(path.string(), read_bytes(path), "", loaded.findings);
  const Setting root = parse_root(file.name, file.text, options.limited);
  const NetworkSource source = read_network_source(root, path.parent_path(), options.calibrates);
  Findings& findings = loaded.findings;
  Reading reading{source, findings, {path}};
  AssembledNetwork assembled = read_network(reading);
  loaded.account = assembled.account;
  const SelectionFiles files{path.parent_path(), &reading, std::move(assembled.kept)};
  loaded.study = read_study(root, {file.name, std::move(file.text), std::move(assembled.network)},
                            &files, options, findings);
  loaded.files = std::move(reading.files);
  std::vector<std::string>& kept = loaded.study.assumptions = findings.assumptions;
  kept.insert(kept.end(), findings.warnings.begin(), findings.warnings.end());
}

}  // namespace tollsweep
