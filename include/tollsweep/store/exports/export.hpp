// A store's results as tables. Rows come in the order of the study, whatever order they were solved
// in, and points that are not solved have none.
#pragma once

#include "tollsweep/store/exports/table_writer.hpp"
#include "tollsweep/store/file/store_reader.hpp"

namespace tollsweep {

// An empty list lets all through.
struct ExportFilter {
  std::vector<std::string> schemes = {};
  Vector alphas = {};
  std::vector<std::string> scenarios = {};  // The name of a set takes all of it.

  // Leaves out the profiles, and all but each scheme's best optimum in base at each alpha.
  bool leading_only = false;
  std::vector<std::string> periods = {};
};

std::vector<std::string> table_names();

// Throws InputError unless the table's rows are about links, and the network has coordinates.
void check_drawable(const Network& network, const std::string& table);

// Throws InputError for an unknown table, scheme, scenario, period or alpha.
void export_table(const Snapshot& store, const std::string& table, const ExportFilter& filter,
                  TableWriter& out);

}  // namespace tollsweep
