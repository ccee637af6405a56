// A whole store file: writing a new one, and opening one as it stands at this moment.
#pragma once

#include "tollsweep/store/journal.hpp"

namespace tollsweep {

inline constexpr int kFormatVersion = 1;

struct Snapshot {
  Study study;
  std::map<std::string, std::string> settings;  // Those that the results were computed with.
  Journal journal;
};

// Works while a run writes to the store. A missing, foreign or damaged file is an InputError.
Snapshot read_store(const std::filesystem::path& path);

// The same, but also an InputError where the results do not hold for `study`, naming what changed.
Snapshot read_store_for(const std::filesystem::path& path, const Study& study);

JournalParts open_journal(const std::filesystem::path& path);

// Creates the file, which must not exist.
void write_store(const std::filesystem::path& path, const Study& study, const Journal& journal);

}  // namespace tollsweep
