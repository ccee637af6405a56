// The tables are exported to a scratch folder, and tollsweep.drawing draws them. The program
// carries its own copy of that Python code, so the package need not be installed.
#pragma once

#include <filesystem>

#include "tollsweep/store/file/store_reader.hpp"
#include "tollsweep/study/reporting/outcome.hpp"

namespace tollsweep {

// Writes FOLDER/index.html. Throws OutputError.
void draw_report(const Snapshot& store, const Outcome& outcome,
                 const std::filesystem::path& folder);

}  // namespace tollsweep
