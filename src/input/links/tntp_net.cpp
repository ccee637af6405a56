#include <algorithm>
#include <array>

#include "input/links/link_columns.hpp"
#include "input/tables/tntp_text.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/tables/table.hpp"
#include "tollsweep/input/tntp.hpp"

namespace tollsweep {
namespace {

using Cells = std::vector<std::string_view>;

enum Field {
  kFrom,
  kTo,
  kCapacity,
  kLength,
  kTime,
  kFactor,
  kPower,
  kSpeed,
  kToll,
  kType,
  kLanes,
  kFields
};

const std::array<ColumnNames, kFields> kNames = {{{"init_node", "tail node", "from", "from_node"},
                                                  {"term_node", "head node", "to", "to_node"},
                                                  {"capacity"},
                                                  {"length"},
                                                  {"free_flow_time", "fftt"},
                                                  {"b"},
                                                  {"power"},
                                                  {"speed", "speed limit"},
                                                  {"toll"},
                                                  {"link_type", "type"},
                                                  {"lanes", "number_of_lanes", "num_lanes"}}};

struct Layout {
  std::array<int, kFields> column = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, Table::kAbsent};
  std::vector<std::string> names = {};  // Of all columns, where a heading names them.
};

// The columns as a comment above the rows names them, or else in the standard order.
Layout find_layout(const TntpText& text) {
  for (const auto& [line, heading] : text.headings) {
    for (const std::string_view separators : {"\t;,~", " \t;,~"}) {
      Layout layout;
      layout.column.fill(Table::kAbsent);
      for (const std::string_view cell : split_words(heading, separators)) {
        std::string key = column_key(cell.substr(0, cell.find('(')));
        std::erase(key, '"');
        if (key.empty()) continue;
        for (int field = 0; field < kFields; ++field) {
          const auto matches = [&](std::string_view name) { return column_key(name) == key; };
          if (std::ranges::any_of(kNames[field], matches))
            layout.column[field] = size_of(layout.names);
        }
        layout.names.emplace_back(trim(cell.substr(0, cell.find('('))));
      }
      const auto named = [&](Field field) { return layout.column[field] != Table::kAbsent; };
      if (std::ranges::all_of(std::array{kFrom, kTo, kCapacity, kTime, kFactor, kPower}, named)) {
        return layout;
      }
    }
  }
  return {};
}

// Runs of blanks separate values. Only in a row that is then short is an empty field taken as one.
Cells cells_of(std::string_view row, int width) {
  const bool commas = row.find_first_of("\t;") == std::string_view::npos &&
                      size_of(split_words(row, " ")) <= std::ranges::count(row, ',') + 1 &&
                      row.find(' ') > row.find(',');
  Cells cells = split_words(row, commas ? ", \"" : " \t;\"");
  for (const char separator : {'\t', ';', commas ? ',' : '\t'}) {
    if (size_of(cells) >= width) break;
    Cells exact = split(row, separator);
    if (size_of(exact) != width) continue;
    std::ranges::transform(exact, exact.begin(), trim);
    return exact;
  }
  return cells;
}

void check_link_count(const TntpText& text, char decimal_mark, Findings& findings) {
  const auto declared = text.tag_number("NUMBER OF LINKS", decimal_mark);
  const auto found = static_cast<double>(text.rows.size());
  if (declared && found < *declared) {
    throw InputError("{}: the file is cut short: it declares {} links and has {}", text.file->name,
                     *declared, found);
  }
  if (declared && found > *declared) {
    findings.warnings.push_back(fmt::format("{}: declares {} links and has {}; all are read",
                                            text.file->name, *declared, found));
  }
}

// The number of values that most rows have.
int usual_width(const TntpText& text) {
  std::map<int, int> rows_of_width;
  for (const auto& row : text.rows) ++rows_of_width[size_of(cells_of(row.text, 0))];
  const auto most = std::ranges::max_element(
      rows_of_width, {}, [](const auto& entry) { return std::pair(entry.second, entry.first); });
  return most == rows_of_width.end() ? 0 : most->first;
}

// The format says nothing of lanes, but some files have them, and a capacity for each.
bool capacity_is_per_lane(const TextFile& file, const Layout& layout, Reading& reading) {
  const bool has_lanes = layout.column[kLanes] != Table::kAbsent;
  const std::optional<bool>& stated = reading.source.capacity_per_lane;
  if (stated == true && !has_lanes) {
    throw InputError("{}: network.capacity_per is lane, but no heading names a column 'lanes'",
                     file.name);
  }
  if (!stated && has_lanes) {
    const bool says_so =
        lower_case(file.text.substr(0, 4000)).find("per lane") != std::string::npos;
    reading.findings.warnings.push_back(
        fmt::format("{}: capacity is read as the whole link's, and lanes is not read{}. Set "
                    "network.capacity_per to lane or link",
                    file.name, says_so ? ", though the file says 'per lane'" : ""));
  }
  return stated.value_or(false);
}

// The columns that the study chooses links by. Warns of those that nothing reads.
std::vector<int> kept_columns(const std::string& file, const Layout& layout, int width,
                              Reading& reading) {
  std::vector<int> kept;
  for (const std::string& name : reading.source.kept_columns) {
    const std::string key = column_key(name);
    const auto named = std::ranges::find(layout.names, key, column_key);
    int column = named == layout.names.end() ? Table::kAbsent
                                             : static_cast<int>(named - layout.names.begin());
    for (int field = 0; field < kFields && column == Table::kAbsent; ++field) {
      if (std::ranges::count(kNames[field], key, column_key) > 0) column = layout.column[field];
    }
    if (column == Table::kAbsent || column >= width) refuse_absent_column(file, name);
    kept.push_back(column);
  }
  std::vector<std::string> unread;
  for (int column = 0; column < width; ++column) {
    if (std::ranges::count(layout.column, column) + std::ranges::count(kept, column) > 0) continue;
    if (column < size_of(layout.names) &&
        reading.of_periods.contains(column_key(layout.names[column])))
      continue;
    unread.push_back(column < size_of(layout.names) ? layout.names[column]
                                                    : fmt::format("number {}", column + 1));
  }
  if (!unread.empty()) {
    reading.findings.warnings.push_back(fmt::format("{}: {} not read: {}", file,
                                                    counted(size_of(unread), "column"),
                                                    printable(list_some(unread), 200)));
  }
  return kept;
}

}  // namespace

LinkFile read_tntp_net(const TextFile& file, Reading& reading) {
  const char decimal_mark = reading.source.decimal_mark;
  const TntpText text(file);
  check_link_count(text, decimal_mark, reading.findings);
  const Layout layout = find_layout(text);
  const int width = usual_width(text);
  NumberFormat format(decimal_mark, '\t');
  std::vector<Cells> rows;
  for (const auto& [line, row] : text.rows) {
    const Cells& cells = rows.emplace_back(cells_of(row, width));
    if (size_of(cells) != width || width <= layout.column[kPower]) {
      throw InputError("{}:{}: this link has {} values, and {} are expected", file.name, line,
                       cells.size(), std::max(width, layout.column[kPower] + 1));
    }
    for (const std::string_view cell : cells) format.observe(cell);
  }

  LinkFile links{file.name};
  links.distance_factor = text.tag_number("DISTANCE FACTOR", decimal_mark).value_or(0);
  links.toll_factor = text.tag_number("TOLL FACTOR", decimal_mark).value_or(0);
  const double first_through = text.tag_number("FIRST THRU NODE", decimal_mark).value_or(0);
  links.states_passage = first_through > 0;
  const std::vector<int> kept = kept_columns(file.name, layout, width, reading);
  const bool per_lane = capacity_is_per_lane(file, layout, reading);
  AmountColumn lengths, tolls;
  for (int index = 0; index < size_of(rows); ++index) {
    const int line = text.rows[index].number;
    const auto cell = [&](Field field) {
      const int column = layout.column[field];
      return column >= 0 && column < width ? rows[index][column] : std::string_view();
    };
    const auto number = [&](Field field) {
      return format.read(cell(field), {file.name, line, kNames[field][0]},
                         field == kTime || field == kCapacity);
    };
    LinkRow link{line, std::to_string(index + 1), text.node_id(cell(kFrom), line),
                 text.node_id(cell(kTo), line)};
    link.capacity = number(kCapacity);
    if (per_lane) link.capacity = capacity_of(link.capacity, number(kLanes));
    // A link without capacity is closed, so it can do without a time.
    link.free_flow_time = link.capacity == 0 && is_missing(cell(kTime)) ? kInfinity : number(kTime);
    link.factor = number(kFactor);
    link.power = number(kPower);
    const auto amount = [&](Field field, AmountColumn& amounts) {
      return amounts.read(cell(field), [&] { return cell(field).empty() ? 0 : number(field); });
    };
    link.length = amount(kLength, lengths);
    link.toll = amount(kToll, tolls);
    for (const int column : kept) link.kept.push_back(clean_id(rows[index][column]));
    for (const std::string& node : {link.from, link.to}) {
      if (parse_number(node).value_or(kInfinity) < first_through) links.end_nodes.insert(node);
    }
    links.rows.push_back(std::move(link));
  }
  return links;
}

}  // namespace tollsweep
