// A store's results as tables. Rows come in the order of the study, whatever order they were solved
// in, and points that are not solved have none.
#pragma once

#include "tollsweep/store/csv_writer.hpp"
#include "tollsweep/store/store_reader.hpp"

namespace tollsweep {

std::vector<std::string> table_names();

// Throws InputError for an unknown table.
void export_table(const Snapshot& store, const std::string& table, CsvWriter& csv);

}  // namespace tollsweep
