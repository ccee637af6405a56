#include "tollsweep/study/study_file.hpp"

#include <fmt/format.h>

#include "study/model_reader.hpp"
#include "study/scheme_reader.hpp"
#include "study/setting.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/network_files.hpp"
#include "tollsweep/input/text_file.hpp"
#include "tollsweep/input/units.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

Setting parse_root(const std::string& name, const std::string& text, bool limited) {
  Setting root = Setting::parse(name, text, limited);
  root.allow_keys({"network", "model", "objective", "alpha", "schemes", "store"});
  return root;
}

NetworkSource read_network_section(const Setting& section, const std::filesystem::path& folder) {
  section.allow_keys({"links", "demand", "distance_factor", "toll_factor", "no_travel_factor",
                      "drop_unroutable", "length_unit", "speed_unit", "matrix", "lookup",
                      "encoding", "decimal_mark"});
  const auto file = [&](const char* key) {
    const Setting name = section.required(key);
    std::filesystem::path path = folder / name.text();
    std::error_code error;
    if (!std::filesystem::exists(path, error) && !error) {
      name.fail(fmt::format("there is no file {}; paths are relative to the study file",
                            printable(path.string(), 400)));
    }
    return path;
  };
  NetworkSource source;
  source.links = file("links");
  source.demand = file("demand");
  if (const Setting s = section["distance_factor"]) source.distance_factor = s.number();
  if (const Setting s = section["toll_factor"]) source.toll_factor = s.number();
  if (const Setting s = section["no_travel_factor"]) source.no_travel_factor = s.positive(1e9);
  if (const Setting s = section["drop_unroutable"]) source.drop_unroutable = s.boolean();
  if (const Setting s = section["matrix"]) source.matrix = s.text();
  if (const Setting s = section["lookup"]) source.lookup = s.text();
  if (const Setting s = section["encoding"]) source.encoding = s.text();
  if (const Setting s = section["decimal_mark"]) {
    source.decimal_mark = s.one_of(Words<2>{"point", "comma"}) == 0 ? '.' : ',';
  }
  if (const Setting s = section["length_unit"]) {
    source.length_unit = s.text();
    if (!metres_in(source.length_unit)) s.fail(fmt::format("use {}", kLengthUnits));
  }
  if (const Setting s = section["speed_unit"]) {
    source.speed_unit = s.text();
    if (!metres_per_hour_in(source.speed_unit)) s.fail(fmt::format("use {}", kSpeedUnits));
  }
  return source;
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

}  // namespace

Study parse_study(StudySource source, const ReadingOptions& options, Findings& findings) {
  const Setting root = parse_root(source.name, source.text, options.limited);
  Study study;
  study.source = std::move(source);
  read_model(root["model"], options.routes_by_default, study, findings);
  study.objective = read_objective(root["objective"]);
  root["store"].allow_keys({"flows"});
  if (const Setting flows = root["store"]["flows"]) study.store_flows = flows.boolean();
  const Levels alphas = root.required("alpha").levels();
  study.schemes = read_schemes(root["schemes"], study.network());
  if (const double points = point_count(study, static_cast<double>(alphas.size()));
      points > kMostPoints) {
    const bool by_alpha = static_cast<double>(alphas.size()) > kMostPoints;
    root[by_alpha ? "alpha" : "schemes"].fail(fmt::format(
        "the study has {:.3g} points, past the limit of {:.0f}; use fewer alphas, links or toll "
        "points, or split it",
        points, kMostPoints));
  }
  if (const double steps = search_step_count(study, static_cast<double>(alphas.size()));
      options.limited && steps > kMostSearchSteps) {
    root["schemes"].fail(fmt::format(
        "the searches have {:.3g} steps, past the limit of {:.0f}; use fewer alphas or starts. "
        "With robust, independent tolls take a step for each two alphas",
        steps, kMostSearchSteps));
  }
  for (std::int64_t i = 0; i < alphas.size(); ++i) study.alphas.push_back(alphas[i]);
  check_model(study, findings);
  return study;
}

void load_study(const std::filesystem::path& path, const ReadingOptions& options,
                LoadedStudy& loaded) {
  TextFile file = decode_text(path.string(), read_bytes(path), "", loaded.findings);
  const NetworkSource source = read_network_section(
      parse_root(file.name, file.text, true).required("network"), path.parent_path());
  loaded.files = {path, source.links, source.demand};
  AssembledNetwork assembled = read_network(source, loaded.findings);
  loaded.account = assembled.account;
  loaded.study = parse_study({file.name, std::move(file.text), std::move(assembled.network)},
                             options, loaded.findings);
}

}  // namespace tollsweep
