// Reads study files. Every mistake throws an InputError that names the file, the line and the key.
#pragma once

#include <filesystem>

#include "tollsweep/input/network_assembly.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

struct LoadedStudy {
  Study study;
  std::vector<std::filesystem::path> files;  // All that were read.
  DemandAccount account;
  Findings findings;
};

struct ReadingOptions {
  // The settings of a store that is resumed. Defaults that have changed since are taken from them.
  std::map<std::string, std::string> stored_settings = {};
  // Whether a study that is too large to read or to plan is refused.
  bool limited = true;
  // The study is then that of its calibration. It has no schemes and no scenarios, and lacks what
  // an earlier one fitted, which has seen all the counts.
  bool calibrates = false;
};

// Reads the study and the files that it names. Where it throws, `loaded` has the findings so far.
void load_study(const std::filesystem::path& path, const ReadingOptions& options,
                LoadedStudy& loaded);

inline LoadedStudy load_study(const std::filesystem::path& path) {
  LoadedStudy loaded;
  load_study(path, {}, loaded);
  return loaded;
}

// The network is that of `source`, and no file is read.
Study parse_study(StudySource source, const ReadingOptions& options, Findings& findings);

inline Study parse_study(StudySource source) {
  Findings ignored;
  return parse_study(std::move(source), {}, ignored);
}

}  // namespace tollsweep
