#include <algorithm>

#include "input/places/geometry_blob.hpp"
#include "input/tables/sqlite.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/links/aequilibrae.hpp"
#include "tollsweep/input/places/places.hpp"

namespace tollsweep {
namespace {

std::vector<Area::Polygon> polygons_of(const std::string& file, const std::vector<Row>& rows,
                                       std::string_view column_name) {
  std::vector<Area::Polygon> polygons;
  if (rows.empty()) return polygons;
  const auto column =
      static_cast<int>(std::ranges::find(rows[0].cells, column_name) - rows[0].cells.begin());
  for (const Row& row : std::span(rows).subspan(1)) {
    if (row[column].empty()) continue;
    auto own = geopackage_polygons(row[column]);
    if (!own)
      throw InputError("{}: feature {} is damaged or has curves; save it as plain polygons", file,
                       row.line);
    std::ranges::move(*own, std::back_inserter(polygons));
  }
  return polygons;
}

Area read_geopackage_area(const std::filesystem::path& path) {
  const Database database(path);
  const std::vector<Row> layers = database.read("gpkg_geometry_columns");
  std::vector<Area::Polygon> polygons;
  std::vector<std::string> names;
  // A layer's row begins with its table and the column of its geometries.
  for (std::size_t layer = 1; layer < layers.size(); ++layer) {
    auto own =
        polygons_of(path.string(), database.read(std::string(layers[layer][0])), layers[layer][1]);
    if (own.empty()) continue;
    polygons = std::move(own);
    names.push_back(printable(layers[layer][0]));
  }
  if (names.empty())
    throw InputError("{}: this database has no GeoPackage layer with a polygon", path.string());
  if (names.size() > 1) {
    throw InputError(
        "{}: several layers have polygons: {}. Save the one that is meant in a file of its own",
        path.string(), list_some(names));
  }
  return Area(std::move(polygons));
}

}  // namespace

Area read_area(const std::filesystem::path& path, Reading& reading) {
  if (!begins_with(path, kSqliteSignature)) return read_geojson_area(reading.text(path));
  reading.files.push_back(path);
  return read_geopackage_area(path);
}

}  // namespace tollsweep
