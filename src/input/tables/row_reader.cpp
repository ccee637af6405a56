#include "tollsweep/input/tables/row_reader.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

bool is_skipped(const Row& row, char separator) {
  const auto filled = std::ranges::count_if(row.cells, [](const auto& c) { return !c.empty(); });
  const bool comment = row.cells[0].starts_with("# ") || row.cells[0] == "#" ||
                       (row.cells[0].starts_with('#') && (filled == 1 || separator == ' '));
  return filled == 0 || comment;
}

}  // namespace

Row RowReader::next() {
  Row row{line_++, {}};
  while (true) {
    row.cells.push_back(cell());
    if (text_.empty()) return row;
    const char end = text_.front();
    text_.remove_prefix(1);
    if (end == '\n') return row;
  }
}

std::string RowReader::cell() {
  while (text_.starts_with(' ')) text_.remove_prefix(1);
  std::string value;
  for (bool reopened = false; text_.starts_with('"'); reopened = true) {
    if (reopened) value += '"';
    const std::size_t close = std::min(text_.find('"', 1), text_.size());
    unclosed_quote_ = close == text_.size();
    value += text_.substr(1, close - 1);
    text_.remove_prefix(std::min(close + 1, text_.size()));
  }
  line_ += static_cast<int>(std::ranges::count(value, '\n'));
  std::size_t end = 0;
  while (end < text_.size() && text_[end] != separator_ && text_[end] != '\n') ++end;
  value += text_.substr(0, end);
  text_.remove_prefix(end);
  return std::string(trim(value));
}

std::vector<Row> RowReader::filled_rows(const std::string& file) {
  std::vector<Row> rows;
  while (!done()) {
    Row row = next();
    if (unclosed_quote_)
      throw InputError("{}:{}: a quotation mark is never closed", file, row.line);
    if (is_skipped(row, separator_)) continue;
    while (row.cells.back().empty()) row.cells.pop_back();
    rows.push_back(std::move(row));
  }
  return rows;
}

bool is_missing(std::string_view cell) {
  if (cell.size() > 4) return false;
  const std::string word = lower_case(cell);
  return word.empty() || word == "na" || word == "n/a" || word == "nan" || word == "null";
}

std::string clean_id(std::string_view cell) {
  const std::size_t mark = cell.find_first_not_of("0123456789");
  const bool whole = mark > 0 && mark != std::string_view::npos && mark + 1 < cell.size() &&
                     cell[mark] == '.' &&
                     cell.find_first_not_of('0', mark + 1) == std::string_view::npos;
  return std::string(whole ? cell.substr(0, mark) : cell);
}

std::string column_key(std::string_view name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '#'; });
  return key;
}

bool is_among(std::string_view cell, std::string_view words) {
  const std::string key = column_key(cell);
  return std::ranges::any_of(split_words(words, " "),
                             [&](std::string_view word) { return column_key(word) == key; });
}

}  // namespace tollsweep
