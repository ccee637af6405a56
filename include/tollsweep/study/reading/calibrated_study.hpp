// The user's study, written again to run on what a calibration has fitted.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tollsweep/study/study.hpp"

namespace tollsweep {

struct FittedPlaces {
  std::filesystem::path source_folder;  // The study's, as a path from the folder of the new one.
  std::string fit;  // This and the next are likewise. Blank where none is adopted.
  std::vector<std::string> draws;
};

// Comments are lost, and aliases are written out.
std::string calibrated_study(const StudySource& source, double alpha, const FittedPlaces& places);

// Whether this is such a text, just as it was written.
bool is_unedited(std::string_view text);

}  // namespace tollsweep
