// Reads study files. Every mistake throws an InputError that names the file, the line and the key.
#pragma once

#include <filesystem>

#include "tollsweep/input/network_assembly.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

struct LoadedStudy {
  Study study;
  NetworkSource files;
  DemandAccount account;
  Findings findings;
};

// Reads the study and the network files that it names.
LoadedStudy load_study(const std::filesystem::path& path);

// Reads no file: the network is that of `source`.
Study parse_study(StudySource source, Findings& findings, bool routes_by_default = false);

inline Study parse_study(StudySource source) {
  Findings ignored;
  return parse_study(std::move(source), ignored);
}

}  // namespace tollsweep
