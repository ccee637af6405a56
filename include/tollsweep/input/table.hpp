// Delimited text with a header, as people save it.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "tollsweep/input/number_format.hpp"
#include "tollsweep/input/text_file.hpp"

namespace tollsweep {

// The names that one column may have, the preferred one first. They are compared without case,
// spaces, hyphens or underscores.
using ColumnNames = std::vector<std::string_view>;

class Table {
 public:
  static constexpr int kAbsent = -1;

  struct Row {
    int line;
    std::vector<std::string> cells;  // Trimmed.

    // Blank for an absent column.
    std::string_view operator[](int column) const {
      return column >= 0 && column < std::ssize(cells) ? cells[column] : std::string_view();
    }
  };

  // Whether one of the first lines, split at some separator, has one of these names.
  static bool has_column(const TextFile& file, const ColumnNames& names);

  // The header is the early line that has the most of the `required` columns, and must have all.
  // Lines above it, blank rows and lines of comment are skipped.
  Table(const TextFile& file, const std::vector<ColumnNames>& required, char decimal_mark = 0);

  const std::string& name() const { return name_; }
  const std::vector<Row>& rows() const { return rows_; }

  int column(const ColumnNames& names) const;

  // The same, for a column of numbers. Declare all of them before reading any.
  int number_column(const ColumnNames& names);

  // An id that is not blank.
  std::string id(const Row& row, int column) const;

  double number(const Row& row, int column, bool infinite_allowed = false) const;

  // Nothing where the column is absent, or the cell is blank or says NA, NaN or NULL.
  std::optional<double> optional_number(const Row& row, int column,
                                        bool infinite_allowed = false) const;

 private:
  std::string name_;
  Row header_{};
  std::vector<Row> rows_;
  NumberFormat format_{0, ','};
};

// Whether a cell is blank or holds a word for "no value".
bool is_missing(std::string_view cell);

// Drops the ".0" that a data frame adds to whole numbers in a column with gaps.
std::string clean_id(std::string_view cell);

// A column's name as it is compared.
std::string column_key(std::string_view name);

}  // namespace tollsweep
