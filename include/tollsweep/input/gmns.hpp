// Networks in the General Modeling Network Specification. Times come out in minutes.
#pragma once

#include "tollsweep/input/rows.hpp"
#include "tollsweep/input/text_file.hpp"

namespace tollsweep {

struct GmnsFiles {
  TextFile link;
  std::optional<TextFile> node = {};
  std::optional<TextFile> config = {};
  std::optional<TextFile> use_group = {};
};

bool is_gmns_link_table(const TextFile& file);

// An undirected link becomes two; the one against its direction has ":reverse" after its id.
LinkFile read_gmns(const GmnsFiles& files, const NetworkSource& source, Findings& findings);

}  // namespace tollsweep
