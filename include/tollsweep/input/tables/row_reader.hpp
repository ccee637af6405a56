// Splits delimited text into rows and cells.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tollsweep {

inline constexpr std::string_view kSeparators = ",;\t| ";

struct Row {
  int line;
  std::vector<std::string> cells;  // Trimmed.

  // Blank for an absent column.
  std::string_view operator[](int column) const {
    return column >= 0 && column < std::ssize(cells) ? cells[column] : std::string_view();
  }
};

// Splits rows as RFC 4180 does. A space as the separator stands for any run of them.
class RowReader {
 public:
  RowReader(std::string_view text, char separator, int line)
      : text_(text), separator_(separator), line_(line) {}

  bool done() const { return text_.empty(); }
  Row next();

  // The rows that are left, but for blank ones and comments, without their last blank cells.
  std::vector<Row> filled_rows(const std::string& file);

 private:
  std::string cell();

  std::string_view text_;
  char separator_;
  int line_;
  bool unclosed_quote_ = false;
};

// Whether a cell is blank or holds a word for "no value".
bool is_missing(std::string_view cell);

// Drops the ".0" or ".000" that data frames and GIS tools add to whole numbers.
std::string clean_id(std::string_view cell);

// A column's name as it is compared: without case, spaces, hyphens or underscores.
std::string column_key(std::string_view name);

// Whether a cell is one of the `words`, which have spaces between them, compared likewise.
bool is_among(std::string_view cell, std::string_view words);

}  // namespace tollsweep
