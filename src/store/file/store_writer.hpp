// Writes a whole new store file.
#pragma once

#include "tollsweep/input/tables/hdf5.hpp"
#include "tollsweep/store/file/journal.hpp"

namespace tollsweep {

// Where in a file its records lie. Later ones may be written straight into the room that is left.
struct JournalPlace {
  std::uint64_t offset = 0;
  std::uint64_t capacity = 0;
};

// The file must not exist. Its records are read back, and a file that lacks any throws. `with_room`
// leaves room for more, as a hole that takes no disk space. The arrays hold `shown`, and
// `add_more` comes last.
JournalPlace write_store(const std::filesystem::path& path, const Study& study,
                         const Journal& journal, const Results& shown, bool with_room,
                         const std::function<void(hid_t file)>& add_more);

}  // namespace tollsweep
