#include "tollsweep/input/table.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {
namespace {

constexpr std::string_view kSeparators = ",;\t| ";
constexpr int kMostTitleLines = 50;

// Splits rows as RFC 4180 does. A space as the separator stands for any run of them.
class RowReader {
 public:
  RowReader(std::string_view text, char separator, int line)
      : text_(text), separator_(separator), line_(line) {}

  bool done() const { return text_.empty(); }
  bool unclosed_quote() const { return unclosed_quote_; }

  Table::Row next() {
    Table::Row row{line_++, {}};
    while (true) {
      row.cells.push_back(cell());
      if (text_.empty()) return row;
      const char end = text_.front();
      text_.remove_prefix(1);
      if (end == '\n') return row;
    }
  }

 private:
  std::string cell() {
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

  std::string_view text_;
  char separator_;
  int line_;
  bool unclosed_quote_ = false;
};

bool is_called(std::string_view cell, const ColumnNames& names) {
  const std::string key = column_key(cell);
  return std::ranges::any_of(names, [&](auto name) { return column_key(name) == key; });
}

bool has(const Table::Row& row, const ColumnNames& names) {
  return std::ranges::any_of(row.cells, [&](const auto& cell) { return is_called(cell, names); });
}

struct Header {
  int matches = 0;
  char separator = ',';
  Table::Row row{1, {}};
  std::string_view below;
};

Header find_header(std::string_view text, const std::vector<ColumnNames>& required) {
  Header best;
  for (int line = 1; line <= kMostTitleLines && !text.empty(); ++line) {
    const std::string_view own = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(own.size() + 1, text.size()));
    for (const char separator : kSeparators) {
      const Table::Row row = RowReader(own, separator, line).next();
      // Prose has spaces too, so a header of spaced words loses to any other with as many columns.
      const int matches =
          2 * static_cast<int>(std::ranges::count_if(
                  required, [&](const ColumnNames& names) { return has(row, names); })) -
          (separator == ' ' ? 1 : 0);
      if (matches > best.matches) best = {matches, separator, row, text};
    }
  }
  return best;
}

bool is_skipped(const Table::Row& row, char separator) {
  const auto filled = std::ranges::count_if(row.cells, [](const auto& c) { return !c.empty(); });
  const bool comment = row.cells[0].starts_with("# ") || row.cells[0] == "#" ||
                       (row.cells[0].starts_with('#') && (filled == 1 || separator == ' '));
  return filled == 0 || comment;
}

}  // namespace

std::string column_key(std::string_view name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '#'; });
  return key;
}

bool is_missing(std::string_view cell) {
  if (cell.size() > 4) return false;
  const std::string word = lower_case(cell);
  return word.empty() || word == "na" || word == "n/a" || word == "nan" || word == "null";
}

std::string clean_id(std::string_view cell) {
  const bool whole = cell.size() > 2 && cell.ends_with(".0") &&
                     cell.find_first_not_of("0123456789") == cell.size() - 2;
  return std::string(whole ? cell.substr(0, cell.size() - 2) : cell);
}

bool Table::has_column(const TextFile& file, const ColumnNames& names) {
  return find_header(file.text, {names}).matches > 0;
}

Table::Table(const TextFile& file, const std::vector<ColumnNames>& required, char decimal_mark)
    : name_(file.name) {
  const Header header = find_header(file.text, required);
  header_ = header.row;
  std::vector<std::string> lacking;
  for (const ColumnNames& names : required) {
    if (!has(header_, names)) lacking.emplace_back(names.front());
  }
  if (!lacking.empty()) {
    throw InputError("{}:{}: the header lacks the column{} {}", name_, header_.line,
                     lacking.size() > 1 ? "s" : "", list_some(lacking));
  }
  format_ = NumberFormat(decimal_mark, header.separator);
  RowReader reader(header.below, header.separator, header_.line + 1);
  while (!reader.done()) {
    Row row = reader.next();
    if (reader.unclosed_quote()) {
      throw InputError("{}:{}: a quotation mark is never closed", name_, row.line);
    }
    if (is_skipped(row, header.separator)) continue;
    while (row.cells.back().empty()) row.cells.pop_back();
    if (row.cells.size() > header_.cells.size()) {
      throw InputError(
          "{}:{}: {} values under {} columns; quote any value that holds the separator", name_,
          row.line, row.cells.size(), header_.cells.size());
    }
    rows_.push_back(std::move(row));
  }
}

int Table::column(const ColumnNames& names) const {
  for (const std::string_view name : names) {
    int found = kAbsent;
    for (int index = 0; index < size_of(header_.cells); ++index) {
      if (!is_called(header_.cells[index], {name})) continue;
      if (found != kAbsent) {
        throw InputError("{}:{}: two columns are called {}", name_, header_.line, name);
      }
      found = index;
    }
    if (found != kAbsent) return found;
  }
  return kAbsent;
}

int Table::number_column(const ColumnNames& names) {
  const int index = column(names);
  for (const Row& row : rows_) format_.observe(row[index]);
  return index;
}

std::string Table::id(const Row& row, int column) const {
  if (row[column].empty()) {
    throw InputError("{}:{}: {} is blank; an id is needed", name_, row.line, header_[column]);
  }
  return clean_id(row[column]);
}

double Table::number(const Row& row, int column, bool infinite_allowed) const {
  return format_.read(row[column], {name_, row.line, header_[column]}, infinite_allowed);
}

std::optional<double> Table::optional_number(const Row& row, int column,
                                             bool infinite_allowed) const {
  if (is_missing(row[column])) return std::nullopt;
  return number(row, column, infinite_allowed);
}

}  // namespace tollsweep
