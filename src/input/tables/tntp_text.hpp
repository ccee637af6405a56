// What TNTP net and trips files have in common: metadata, comments and node numbers.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "tollsweep/input/tables/number_format.hpp"
#include "tollsweep/input/tables/text_file.hpp"

namespace tollsweep {

struct TntpText {
  struct Line {
    int number;
    std::string_view text;
  };

  // Keeps views into `source`.
  explicit TntpText(const TextFile& source);

  // The value of a tag such as NUMBER OF LINKS.
  std::optional<double> tag_number(const std::string& tag, char decimal_mark) const;

  // A node or zone number, written plainly.
  std::string node_id(std::string_view word, int line) const;

  const TextFile* file;
  std::map<std::string, Line> tags;  // By lower-case name.
  std::vector<Line> headings;        // The comments and titles above the first row.
  std::vector<Line> rows;            // Without their comments; none is blank.
};

}  // namespace tollsweep
