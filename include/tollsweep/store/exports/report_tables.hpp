// The files that the Python code of the report draws from.
#pragma once

#include "tollsweep/store/file/store_reader.hpp"
#include "tollsweep/study/reporting/outcome.hpp"

namespace tollsweep {

void write_report_tables(const Snapshot& store, const Outcome& outcome,
                         const std::filesystem::path& folder);

}  // namespace tollsweep
