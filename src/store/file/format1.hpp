// Reads stores of format 1, which release 0.1 wrote. Nothing here may follow later changes.
#pragma once

#include "tollsweep/store/file/journal.hpp"

namespace tollsweep {

// Such a store has no resolved schemes, so its study's text is read again.
Study read_format1_study(StudySource source, const std::map<std::string, std::string>& settings);

// Adds the sound records of `published`, which is the dataset, and of `tail`, which is what follows
// the HDF5 data. Returns the number of damaged stretches; a record cut short at the very end is
// none.
std::int64_t read_format1_records(const Study& study, const ByteSource& published,
                                  const ByteSource& tail, Journal& journal);

}  // namespace tollsweep
