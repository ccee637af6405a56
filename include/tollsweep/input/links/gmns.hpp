// The General Modeling Network Specification, and the dialects of the tools that write it.
#pragma once

#include "tollsweep/input/reading.hpp"
#include "tollsweep/input/rows.hpp"

namespace tollsweep {

struct GmnsFiles {
  TextFile link;
  std::optional<TextFile> node = {};
  std::optional<TextFile> config = {};
  std::optional<TextFile> use_group = {};
  std::optional<TextFile> geometry = {};
  std::optional<TextFile> settings = {};  // TAPLite's.
};

bool is_gmns_link_table(const TextFile& file, const NetworkSource& source);

// An undirected link becomes two; the one against its direction has ":reverse" after its id.
LinkFile read_gmns(const GmnsFiles& files, Reading& reading);

}  // namespace tollsweep
