#include "tollsweep/input/places/places.hpp"

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

const ColumnNames kNode = {"node_id", "node", "id", "n"};
const ColumnNames kX = {"x", "x_coord", "longitude", "lon", "lng", "long", "easting"};
const ColumnNames kY = {"y", "y_coord", "latitude", "lat", "northing"};

// A TNTP node file has runs of blanks between values, a semicolon after them, and maybe no header.
TextFile as_table(const TextFile& file) {
  TextFile table{file.name, ""};
  for (const std::string_view line : split(file.text, '\n')) {
    const auto words = split_words(line, " \t;~");
    if (table.text.empty() && !words.empty() && parse_number(words[0])) table.text = "node\tx\ty\n";
    for (std::size_t at = 0; at < std::min<std::size_t>(3, words.size()); ++at) {
      table.text.append(words[at]).append(at < 2 ? "\t" : "");
    }
    table.text += '\n';
  }
  return table;
}

}  // namespace

std::vector<Position> parse_wkt(std::string_view text) {
  const std::size_t open = text.find('(');
  if (open == std::string_view::npos ||
      !is_among(text.substr(0, open),
                "point pointz linestring linestringz linestringm multilinestring")) {
    return {};
  }
  std::vector<Position> points;
  for (const std::string_view pair : split(text.substr(open), ',')) {
    const auto numbers = split_words(pair, " ()");
    if (numbers.size() < 2) return {};
    const Position point{parse_number(numbers[0]).value_or(kMissing),
                         parse_number(numbers[1]).value_or(kMissing)};
    if (!point.known()) return {};
    points.push_back(point);
  }
  return points;
}

Places read_node_positions(Table& table) {
  const int id = table.column(kNode);
  const int x = table.number_column(kX);
  const int y = table.number_column(kY);
  const int geometry = table.column({"geometry", "wkt"});
  Places places;
  for (const Row& row : table.rows()) {
    Position position;
    try {
      position = {table.signed_number(row, x).value_or(kMissing),
                  table.signed_number(row, y).value_or(kMissing)};
    } catch (const InputError&) {
      position = {};  // Whoever needs positions says which nodes have none.
    }
    if (!position.known()) {
      if (const auto points = parse_wkt(row[geometry]); !points.empty()) position = points[0];
    }
    if (position.known()) places.nodes[clean_id(row[id])] = position;
  }
  return places;
}

Places read_places(const TextFile& file, Reading& reading) {
  if (trim(file.text).starts_with('{')) return read_geojson_places(file);
  const bool is_tntp = lower_case(file.name).ends_with(".tntp") ||
                       file.text.substr(0, 1000).find("\t;") != std::string::npos;
  const bool has_shapes = Table::has_columns(file, {kNode, {"geometry", "wkt"}}, reading.source);
  Table table(is_tntp ? as_table(file) : file,
              has_shapes ? std::vector(1, kNode) : std::vector{kNode, kX, kY}, reading);
  return read_node_positions(table);
}

}  // namespace tollsweep
