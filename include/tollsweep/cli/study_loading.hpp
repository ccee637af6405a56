// Reads a study for a command.
#pragma once

#include "tollsweep/study/reading/study_file.hpp"

namespace tollsweep {

// Unless `resumed_store` is empty, the study keeps the method and the tasks that began that store.
// An error in the files comes after the warnings that were gathered before it.
LoadedStudy load_study_for(const std::filesystem::path& study,
                           const std::filesystem::path& resumed_store, bool calibrates);

}  // namespace tollsweep
