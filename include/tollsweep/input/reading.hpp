// What the readers of one study's files share.
#pragma once

#include <set>

#include "tollsweep/input/findings.hpp"
#include "tollsweep/input/network_source.hpp"
#include "tollsweep/input/tables/foreign_formats.hpp"
#include "tollsweep/input/tables/text_file.hpp"

namespace tollsweep {

struct Reading {
  const NetworkSource& source;
  Findings& findings;
  std::vector<std::filesystem::path> files = {};  // Those read so far.
  std::set<std::string> mapped = {};              // The keys of `source.columns` that were found.
  std::set<std::string> of_periods = {};  // The `column_key`s of those that only some periods read.

  TextFile text(const std::filesystem::path& path) {
    files.push_back(path);
    const std::string bytes = read_bytes(path);
    refuse_foreign_format(path.string(), bytes);
    TextFile file = decode_text(path.string(), bytes, source.encoding, findings);
    refuse_foreign_format(file.name, file.text);  // It may have been UTF-16.
    return file;
  }
};

}  // namespace tollsweep
