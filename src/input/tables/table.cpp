#include "tollsweep/input/tables/table.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {
namespace {

constexpr int kMostTitleLines = 50;
constexpr std::size_t kShapefileNameLength = 10;

bool is_called(std::string_view cell, std::string_view name) {
  const std::string key = column_key(cell);
  return key == column_key(name) || (cell.size() == kShapefileNameLength &&
                                     key == column_key(name.substr(0, kShapefileNameLength)));
}

struct Match {
  std::vector<int> columns;  // All that have the first name that any has.
  std::string mapped_from;
};

Match find_columns(const Row& header, const ColumnNames& names, const NetworkSource& source) {
  Match match;
  const auto finds = [&](std::string_view name) {
    for (int index = 0; index < size_of(header.cells); ++index) {
      if (is_called(header.cells[index], name)) match.columns.push_back(index);
    }
    return !match.columns.empty();
  };
  for (const auto& [ours, theirs] : source.columns) {
    const std::string key = column_key(ours);
    if (std::ranges::count(names, key, column_key) > 0 && finds(theirs)) {
      match.mapped_from = ours;
      return match;
    }
  }
  for (const std::string_view name : names) {
    if (finds(name)) break;
  }
  return match;
}

struct Header {
  int matches = 0;
  int score = 0;
  char separator = ',';
  Row row{1, {}};
  std::string_view below;
};

Header find_header(std::string_view text, const std::vector<ColumnNames>& required,
                   const NetworkSource& source) {
  Header best;
  for (int line = 1; line <= kMostTitleLines && !text.empty(); ++line) {
    const std::string_view own = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(own.size() + 1, text.size()));
    for (const char separator : kSeparators) {
      Row row = RowReader(own, separator, line).next();
      const auto matches = static_cast<int>(std::ranges::count_if(required, [&](const auto& names) {
        return !find_columns(row, names, source).columns.empty();
      }));
      // Prose has spaces too, so a header of spaced words loses to any other with as many columns.
      const int score = 2 * matches - (separator == ' ' ? 1 : 0);
      const bool is_first_guess = line == 1 && best.score == 0 && separator != ' ' &&
                                  row.cells.size() > best.row.cells.size();
      if (score > best.score || is_first_guess) {
        best = {matches, score, separator, std::move(row), text};
      }
    }
    if (best.score == 2 * size_of(required)) break;
  }
  return best;
}

std::vector<std::string> printable_cells(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = printable(cell, 30);
  return cells;
}

}  // namespace

bool Table::has_columns(const TextFile& file, const std::vector<ColumnNames>& columns,
                        const NetworkSource& source) {
  return find_header(file.text, columns, source).matches == size_of(columns);
}

Table::Table(const TextFile& file, const std::vector<ColumnNames>& required, Reading& reading)
    : name_(file.name), reading_(&reading) {
  const Header header = find_header(file.text, required, reading.source);
  header_ = header.row;
  header_.line -= file.of_features ? 1 : 0;
  read_.resize(header_.cells.size());
  const auto is_number = [](const std::string& cell) { return parse_number(cell).has_value(); };
  if (header_.cells.size() > 1 && std::ranges::all_of(header_.cells, is_number)) {
    std::vector<std::string> names;
    names.reserve(required.size());
    for (const ColumnNames& column : required) names.emplace_back(column.front());
    throw InputError(
        "{}:{}: there is no header row, only numbers; add one that names the columns, with {} "
        "among them",
        name_, header_.line, list_some(names));
  }
  require(required);
  format_ = NumberFormat(file.of_features ? '.' : reading.source.decimal_mark, header.separator);
  rows_ = RowReader(header.below, header.separator, header_.line + 1).filled_rows(name_);
  for (const Row& row : rows_) {
    if (row.cells.size() > header_.cells.size()) {
      throw InputError(
          "{}:{}: {} values under {} columns; quote any value that holds the separator", name_,
          row.line, row.cells.size(), header_.cells.size());
    }
  }
}

Table::Table(std::string name, Row header, std::vector<Row> rows, Reading& reading)
    : name_(std::move(name)),
      reading_(&reading),
      header_(std::move(header)),
      rows_(std::move(rows)),
      read_(header_.cells.size()) {}

bool Table::has(const std::vector<ColumnNames>& columns) const {
  return std::ranges::none_of(columns, [&](const ColumnNames& names) {
    return find_columns(header_, names, reading_->source).columns.empty();
  });
}

void Table::require(const std::vector<ColumnNames>& columns) const {
  std::vector<std::string> lacking;
  for (const ColumnNames& names : columns) {
    if (find_columns(header_, names, reading_->source).columns.empty()) {
      lacking.emplace_back(names.front());
    }
  }
  if (lacking.empty()) return;
  throw InputError(
      "{}{}: the header lacks the column{} {}. It has: {}. If the file has another name for one, "
      "set network.columns, such as {{{}: its_name}}",
      name_, header_.line > 0 ? fmt::format(":{}", header_.line) : "",
      lacking.size() > 1 ? "s" : "", list_some(lacking),
      header_.cells.empty() ? "nothing" : list_some(printable_cells(header_.cells), 30),
      lacking[0]);
}

bool Table::same_values(int column, int other) const {
  return std::ranges::all_of(
      rows_, [&](const Row& row) { return clean_id(row[column]) == clean_id(row[other]); });
}

// Two columns with few values, such as a code and a count of lanes, may agree by chance.
bool Table::is_varied(int column) const {
  constexpr std::size_t kLeastValues = 8;
  std::set<std::string_view> values;
  for (auto row = rows_.begin(); row != rows_.end() && values.size() < kLeastValues; ++row)
    values.insert((*row)[column]);
  return values.size() == kLeastValues;
}

int Table::column(const ColumnNames& names) {
  const auto [columns, mapped_from] = find_columns(header_, names, reading_->source);
  if (columns.empty()) return kAbsent;
  if (!mapped_from.empty()) reading_->mapped.insert(mapped_from);
  for (const int index : columns) {
    if (index != columns[0] && !same_values(index, columns[0])) {
      throw InputError("{}:{}: two columns are called {}, and their values differ", name_,
                       header_.line, printable(header_[index]));
    }
    read_[index] = true;
  }
  return columns[0];
}

int Table::number_column(const ColumnNames& names) {
  const int index = column(names);
  if (index == kAbsent) return index;
  for (const Row& row : rows_)
    format_.observe(row[index].substr(row[index].starts_with('-') ? 1 : 0));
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

std::optional<double> Table::signed_number(const Row& row, int column) const {
  if (!row[column].starts_with('-')) return optional_number(row, column);
  return -format_.read(row[column].substr(1), {name_, row.line, header_[column]});
}

void Table::warn_of_unread(std::string_view harmless) const {
  std::vector<std::string> unread;
  for (int index = 0; index < size_of(header_.cells); ++index) {
    const std::string& heading = header_.cells[index];
    // A data frame writes its row numbers first, under no name.
    const bool is_row_number = index == 0 && (heading.empty() || heading.starts_with("Unnamed"));
    if (read_[index] || is_row_number || is_among(heading, harmless)) continue;
    if (reading_->of_periods.contains(column_key(heading))) continue;
    bool adds_nothing = std::ranges::all_of(rows_, [&](const Row& row) {
      return is_missing(row[index]) || parse_number(row[index]) == 0;
    });
    for (int other = 0; other < size_of(read_) && !adds_nothing; ++other) {
      adds_nothing = read_[other] && same_values(index, other) && is_varied(index);
    }
    if (!adds_nothing)
      unread.push_back(heading.empty() ? fmt::format("number {}", index + 1) : heading);
  }
  if (unread.empty()) return;
  reading_->findings.warnings.push_back(fmt::format(
      "{}: {} not read: {}. If one holds what the model needs, name it in network.columns", name_,
      counted(size_of(unread), "column"), list_some(printable_cells(unread), 100)));
}

}  // namespace tollsweep
