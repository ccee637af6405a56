// Opens a store as it stands at this moment.
#pragma once

#include "tollsweep/store/file/journal.hpp"

#include <algorithm>

namespace tollsweep {

// Format 3 is format 2 with scenarios, format 4 has turn rules, tariffs by the trip, briefs or
// costs, format 5 has periods, and format 6 calibrations, areas or marginal tolls. A study is given
// the first that holds it, so that releases which would lose something refuse its store, and go on
// reading the others.
inline constexpr int kFormatVersion = 6;  // The newest.
inline int format_for(const Study& study) {
  const auto has_fits = [](const ScenarioSet& set) { return !set.fits.empty(); };
  const auto is_new = [](const Scheme& scheme) {
    return scheme.seeks_area() || scheme.tariff.marginal;
  };
  if (study.calibrates() || std::ranges::any_of(study.schemes, is_new) ||
      std::ranges::any_of(study.scenarios.sets(), has_fits))
    return 6;
  if (!study.network().periods.empty()) return 5;
  if (has_rules_or_costs(study)) return 4;
  return study.scenarios.sets().empty() ? 2 : 3;
}

struct Snapshot {
  Study study;
  std::map<std::string, std::string> settings;  // As they were stored.
  Journal journal;
  std::string damage =
      {};  // What is wrong with the file, and what that cost; empty where nothing is.
  bool arrays_behind = false;
};

// Works while a run writes to the store, and gives up every sound record of a damaged one. A
// missing or foreign file is an InputError, and so is one whose study cannot be read.
Snapshot read_store(const std::filesystem::path& path);

// The same, but also an InputError where the results do not hold for `study`, naming what changed.
// Where the stored study is damaged, the records that bear this one's seal are still recovered.
// The journal is ready for a run, and spills into `spill_folder`.
Snapshot read_store_for(const std::filesystem::path& path, const Study& study,
                        const std::filesystem::path& spill_folder = {});

// What a study takes over from the store that it resumes. Nothing where that cannot be read.
struct Inheritance {
  std::map<std::string, std::string> settings;
  std::map<std::uint64_t, std::int64_t> run_lengths;  // By scheme id.
};
Inheritance read_inheritance(const std::filesystem::path& path);

}  // namespace tollsweep
