#include <algorithm>
#include <nlohmann/json.hpp>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/places/places.hpp"

namespace tollsweep {
namespace {

using Json = nlohmann::json;

Position position_of(const Json& point) {
  return {point.at(0).get<double>(), point.at(1).get<double>()};
}

std::vector<Position> line_from(const Json& points) {
  std::vector<Position> line;
  for (const Json& point : points) line.push_back(position_of(point));
  return line;
}

// Calls `visit(type, coordinates, feature)` for each geometry in the file. Returns the name of its
// coordinate system, if it gives one.
template <typename Visit>
std::string for_each_geometry(const TextFile& file, Visit visit) {
  try {
    const Json root = Json::parse(file.text);
    std::vector<std::pair<const Json*, const Json*>> waiting = {{&root, &root}};
    for (std::size_t next = 0; next < waiting.size(); ++next) {
      const auto [object, feature] = waiting[next];
      if (object->is_null()) continue;
      const auto type = object->at("type").get<std::string>();
      if (type == "Feature") {
        waiting.emplace_back(&object->at("geometry"), object);
      } else if (type == "FeatureCollection" || type == "GeometryCollection") {
        for (const Json& part : object->at(type[0] == 'F' ? "features" : "geometries")) {
          waiting.emplace_back(&part, feature);
        }
      } else {
        visit(type, object->at("coordinates"), *feature);
      }
    }
    const auto name = "/crs/properties/name"_json_pointer;
    return root.contains(name) && root[name].is_string() ? root[name].get<std::string>() : "";
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError("{}: cannot be read as GeoJSON:{}", file.name,
                     printable(what.substr(what.find(']') + 1), 200));
  }
}

std::string text_of(const Json& id) {
  if (id.is_number()) return clean_id(id.dump());
  return id.is_string() ? id.get<std::string>() : std::string();
}

// The first of the properties `names` that a feature has; blank where it has none.
std::string property_of(const Json& feature, std::string_view names) {
  if (const auto properties = feature.find("properties");
      properties != feature.end() && properties->is_object()) {
    for (const std::string_view name : split_words(names, " ")) {
      for (const auto& entry : properties->items()) {
        if (is_among(entry.key(), name)) return text_of(entry.value());
      }
    }
  }
  return {};
}

// A bare id is often just the feature's number, so it comes last.
std::string id_of(const Json& feature, std::string_view names) {
  std::string id = property_of(feature, names);
  if (id.empty()) id = property_of(feature, "id");
  return id.empty() && feature.contains("id") ? text_of(feature["id"]) : id;
}

std::vector<Position>& course_for(const Json& feature, Places& places) {
  constexpr std::string_view kLinkNames = "link_id link";
  const std::string from = property_of(feature, "from_node from_node_id a_node init_node from a u");
  const std::string to = property_of(feature, "to_node to_node_id b_node term_node to b v");
  const bool by_ends = !from.empty() && !to.empty() && property_of(feature, kLinkNames).empty();
  return by_ends ? places.links_by_ends[{from, to}] : places.links[id_of(feature, kLinkNames)];
}

}  // namespace

Places read_geojson_places(const TextFile& file) {
  Places places;
  places.crs = for_each_geometry(
      file, [&](const std::string& type, const Json& points, const Json& feature) {
        if (type == "Point") {
          places.nodes[id_of(feature, "node_id node n")] = position_of(points);
        } else if (type == "LineString") {
          course_for(feature, places) = line_from(points);
        } else if (type == "MultiLineString") {
          std::vector<Position>& course = course_for(feature, places);
          for (const Json& part : points)
            std::ranges::copy(line_from(part), std::back_inserter(course));
        }
      });
  return places;
}

Area read_geojson_area(const TextFile& file) {
  std::vector<Area::Polygon> polygons;
  const auto add = [&](const Json& rings) {
    Area::Polygon polygon;
    for (const Json& ring : rings) polygon.push_back(line_from(ring));
    if (polygon.empty() ||
        std::ranges::any_of(polygon, [](auto& ring) { return ring.size() < 3; })) {
      throw InputError("{}: a polygon has fewer than three corners", file.name);
    }
    polygons.push_back(std::move(polygon));
  };
  for_each_geometry(file, [&](const std::string& type, const Json& rings, const Json&) {
    if (type == "Polygon") add(rings);
    if (type == "MultiPolygon") std::for_each(rings.begin(), rings.end(), add);
  });
  if (polygons.empty()) {
    throw InputError("{}: there is no polygon in it; draw the area as one, and not as a line",
                     file.name);
  }
  return Area(std::move(polygons));
}

}  // namespace tollsweep
