#include "store/file/study_groups.hpp"

#include "store/file/calibration_group.hpp"
#include "store/file/item_table.hpp"
#include "store/file/scenario_groups.hpp"
#include "tollsweep/store/file/store_reader.hpp"
#include "tollsweep/study/words.hpp"

#include <cmath>

namespace tollsweep {
namespace {

using hdf5::Handle;
using Texts = std::vector<std::string>;

// A profile is either its levels, or `from`, `to` and `points`.
struct StoredScheme : Scheme {
  Vector levels = {};
  Vector range = {};
  double cap = 0;  // Zero where there is none.
};

void scheme_fields(auto table, int arc_count) {
  table.word("toll", &Scheme::kind, kTollWords);
  table.list("arc_index", &Scheme::arcs, arc_count - 1);
  table.list("fixed_toll", &Scheme::fixed_tolls);
  table.list(
      "toll_multiplier", [](auto& scheme) -> auto& { return scheme.tariff.multipliers; });
  table.number(
      "per_length", [](auto& scheme) -> auto& { return scheme.tariff.per_length; });
  table.rare_number(
      "per_trip", [](auto& scheme) -> auto& { return scheme.tariff.per_trip; });
  table.rare_number("cap", &StoredScheme::cap);
  table.list(
      "schedule", [](auto& scheme) -> auto& { return scheme.tariff.schedule; });
  table.rare_number(
      "by_period", [](auto& scheme) -> auto& { return scheme.tariff.by_period; });
  table.rare_number(
      "cost_per_link", [](auto& scheme) -> auto& { return scheme.brief.collection.per_link; });
  table.rare_number(
      "cost_per_payment",
      [](auto& scheme) -> auto& { return scheme.brief.collection.per_payment; });
  table.list(
      "group", [](auto& scheme) -> auto& { return scheme.brief.groups; });
  table.list("level", &StoredScheme::levels);
  table.list("level_range", &StoredScheme::range);
  table.number("run_length", &Scheme::run_length, kMostPoints);
  table.number("optimize", &Scheme::optimize);
  table.number(
      "min", [](auto& scheme) -> auto& { return scheme.search.min; });
  table.number(
      "max", [](auto& scheme) -> auto& { return scheme.search.max; });
  table.number(
      "points", [](auto& scheme) -> auto& { return scheme.search.points; });
  table.number("starts", &Scheme::starts);
  table.number("robust", &Scheme::robust);
  table.number("count", &Scheme::count);
  table.word("search", &Scheme::subset_search, kSubsetSearchWords);
  table.rare_number(
      "area_rule", [](auto& scheme) -> auto& { return scheme.area.rule; },
      static_cast<double>(AreaRule::kBoundary));
  table.list(
      "around_index", [](auto& scheme) -> auto& { return scheme.area.around; });
  table.list(
      "within_index", [](auto& scheme) -> auto& { return scheme.area.within; });
  table.rare_number(
      "max_links", [](auto& scheme) -> auto& { return scheme.area.max_links; });
}

struct StoredRequirement : Requirement {
  int scheme = 0;
  int class_from_one = 0;   // Zero for everyone.
  int period_from_one = 0;  // Zero for all day.
};

void requirement_fields(auto table, const Study& study) {
  table.number("scheme_index", &StoredRequirement::scheme, size_of(study.schemes) - 1);
  table.word("measure", &Requirement::measure, kMeasureWords);
  table.number("is_floor", &Requirement::is_floor, 1);
  table.number("bound", &Requirement::bound);
  table.list("link_index", &Requirement::links, study.network().link_count() - 1);
  table.number("class_number", &StoredRequirement::class_from_one,
               size_of(study.network().classes));
  table.rare_number("period_number", &StoredRequirement::period_from_one,
                    size_of(study.network().periods));
}

void write_stored_requirements(hid_t study_group, const Study& study) {
  std::vector<StoredRequirement> all;
  for (int scheme = 0; scheme < size_of(study.schemes); ++scheme) {
    for (const Requirement& each : study.schemes[scheme].brief.requirements)
      all.push_back({each, scheme, each.user_class + 1, each.period + 1});
  }
  if (all.empty()) return;
  const Handle group = make_group(study_group, "requirements");
  requirement_fields(ItemWriter(group, bare_dimension(group, "requirement", all.size()), all),
                     study);
}

void read_stored_requirements(hid_t file, Study& study) {
  if (!has_member(file, "study/requirements")) return;
  const Handle group = open_group(file, "study/requirements");
  std::vector<StoredRequirement> all(hdf5::read_numbers(group, "bound").size());
  requirement_fields(ItemReader(group, all), study);
  for (StoredRequirement& each : all) {
    each.user_class = each.class_from_one - 1;
    each.period = each.period_from_one - 1;
    if (each.is_on_links() && each.links.empty()) throw hdf5::Error("a requirement has no links");
    study.schemes.at(each.scheme).brief.requirements.push_back(static_cast<Requirement&>(each));
  }
}

void write_stored_schemes(hid_t group, const Study& study) {
  Texts names;
  std::vector<StoredScheme> schemes;
  for (const Scheme& scheme : study.schemes) {
    names.push_back(scheme.name);
    StoredScheme& stored = schemes.emplace_back(StoredScheme{scheme});
    if (scheme.tariff.capped()) stored.cap = scheme.tariff.cap;
    const Levels& profile = scheme.profile;
    if (profile.is_range())
      stored.range = {profile[0], profile.highest(), static_cast<double>(profile.size())};
    for (std::int64_t i = 0; !profile.is_range() && i < profile.size(); ++i)
      stored.levels.push_back(profile[i]);
  }
  scheme_fields(ItemWriter(group, text_dimension(group, "scheme", names), schemes), 0);
}

}  // namespace

void write_study_groups(hid_t file, const Study& study) {
  const Handle group = open_group(file, "study");
  const std::string name = std::filesystem::path(study.source.name).filename().string();
  const Dimension files = text_dimension(group, "file", {name});
  write_texts(group, "text", {&files}, {study.source.text}, false);  // No result rests on it.
  Texts keys;
  Texts values;
  for (const auto& [key, value] : settings_of(study)) {
    keys.push_back(key);
    values.push_back(value);
  }
  const Dimension settings = text_dimension(group, "setting", keys);
  write_texts(group, "value", {&settings}, values);
  ItemWriter(group, bare_dimension(group, "alpha_entry", study.alphas.size()), study.alphas)
      .number("alpha", std::identity());
  if (!std::isnan(study.days_per_year))
    number_dimension(group, "days_per_year", 1, [&](hsize_t) { return study.days_per_year; });
  if (!study.assumptions.empty()) text_dimension(group, "assumption", study.assumptions);
  if (!study.schemes.empty()) write_stored_schemes(make_group(group, "schemes"), study);
  write_stored_requirements(group, study);
  write_scenario_groups(group, study.scenarios, study.network());
  write_calibration_group(group, study);
  write_network_groups(file, study.network());
}

StudySource read_study_source(hid_t file) {
  return {read_checked_texts(file, "study/file").at(0), hdf5::read_texts(file, "study/text").at(0),
          read_network_groups(file)};
}

std::map<std::string, std::string> read_settings(hid_t file) {
  const Texts keys = read_checked_texts(file, "study/setting");
  const Texts values = read_checked_texts(file, "study/value");
  std::map<std::string, std::string> settings;
  for (int i = 0; i < size_of(keys); ++i) settings[keys[i]] = values.at(i);
  return settings;
}

std::vector<Scheme> read_stored_schemes(hid_t file, int arc_count) {
  if (!has_member(file, "study/schemes")) return {};
  const Handle group = open_group(file, "study/schemes");
  std::vector<StoredScheme> stored;
  for (std::string& name : read_checked_texts(group, "scheme")) {
    stored.emplace_back().id = hash_of(name);
    stored.back().name = std::move(name);
  }
  scheme_fields(ItemReader(group, stored), arc_count);
  for (StoredScheme& scheme : stored) {
    if (scheme.cap > 0) scheme.tariff.cap = scheme.cap;
    scheme.tariff.marginal = scheme.kind == TollKind::kMarginal;
    const Vector& range = scheme.range;
    scheme.profile = range.size() == 3
                         ? Levels(range[0], range[1], static_cast<std::int64_t>(range[2]))
                         : Levels(scheme.levels);
    if (scheme.run_length < 1) throw hdf5::Error("run_length has a value out of range");
  }
  return {stored.begin(), stored.end()};
}

Study read_study(hid_t file, int format) {
  Study study;
  study.source = read_study_source(file);
  apply_settings(read_settings(file), study);
  study.alphas = hdf5::read_numbers(file, "study/alpha");
  if (has_member(file, "study/days_per_year"))
    study.days_per_year = hdf5::read_numbers(file, "study/days_per_year").at(0);
  if (has_member(file, "study/assumption"))
    study.assumptions = read_checked_texts(file, "study/assumption");
  study.schemes = read_stored_schemes(file, arc_count(study.network()));
  for (const Scheme& scheme : study.schemes) {
    if (scheme.tariff.schedule.size() != study.network().periods.size())
      throw hdf5::Error("schedule has the wrong length");
  }
  read_stored_requirements(file, study);
  read_calibration_group(open_group(file, "study"), study);
  if (format == 3 || has_member(file, "study/scenarios"))
    study.scenarios = read_scenario_groups(open_group(file, "study"), study.network());
  return study;
}

}  // namespace tollsweep
