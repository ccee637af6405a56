#include "tollsweep/store/exports/geojson_writer.hpp"

#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

namespace tollsweep {

void GeoJsonWriter::cell(double value) { values_.push_back(nlohmann::json(value + 0.0).dump()); }

void GeoJsonWriter::cell(std::string_view text) {
  values_.push_back(
      nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

std::string GeoJsonWriter::geometry_of(std::span<const int> arcs) const {
  std::vector<std::string> lines;
  for (const int arc : arcs) {
    if (arc >= network_->link_count()) continue;
    std::vector<std::string> points;
    for (const auto& [x, y] : line_of(*network_, arc))
      points.push_back(fmt::format("[{},{}]", x, y));
    if (!points.empty()) lines.push_back(fmt::format("[{}]", fmt::join(points, ",")));
  }
  if (lines.empty()) return "null";
  if (arcs.size() == 1) return fmt::format(R"({{"type":"LineString","coordinates":{}}})", lines[0]);
  return fmt::format(R"({{"type":"MultiLineString","coordinates":[{}]}})", fmt::join(lines, ","));
}

void GeoJsonWriter::end_row(std::span<const int> arcs) {
  if (names_.empty()) {
    names_.swap(values_);
    write(R"({"type":"FeatureCollection",)");
    if (const std::string& crs = network_->geometry.crs; !crs.empty()) {
      cell(crs);
      write(fmt::format(R"("crs":{{"type":"name","properties":{{"name":{}}}}},)", values_.back()));
      values_.clear();
    }
    write(R"("features":[)");
    return;
  }
  write_feature(geometry_of(arcs));
}

void GeoJsonWriter::end_shape(const std::vector<Area::Polygon>& polygons) {
  nlohmann::json all = nlohmann::json::array();
  for (const Area::Polygon& polygon : polygons) {
    nlohmann::json& rings = all.emplace_back();
    for (const std::vector<Position>& ring : polygon) {
      nlohmann::json& corners = rings.emplace_back();
      for (const auto& [x, y] : ring) corners.push_back({x, y});
    }
  }
  const bool is_one = polygons.size() == 1;
  write_feature(fmt::format(R"({{"type":"{}","coordinates":{}}})",
                            is_one ? "Polygon" : "MultiPolygon", (is_one ? all[0] : all).dump()));
}

void GeoJsonWriter::write_feature(const std::string& geometry) {
  for (std::size_t i = 0; i < values_.size(); ++i) values_[i].insert(0, names_[i] + ":");
  write(std::exchange(has_features_, true) ? ",\n" : "\n");
  write(fmt::format(R"({{"type":"Feature","properties":{{{}}},"geometry":{}}})",
                    fmt::join(values_, ","), geometry));
  values_.clear();
}

void GeoJsonWriter::finish() {
  write("\n]}\n");
  TextWriter::finish();
}

}  // namespace tollsweep
