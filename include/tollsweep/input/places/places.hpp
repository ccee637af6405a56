// Reads positions: of nodes, of links' courses, and of areas.
#pragma once

#include "tollsweep/input/rows.hpp"
#include "tollsweep/input/tables/table.hpp"
#include "tollsweep/network/area.hpp"

namespace tollsweep {

// The points of a POINT, LINESTRING or MULTILINESTRING. None where the text is anything else.
std::vector<Position> parse_wkt(std::string_view text);

// From a table with a node's id, and its x and y or its geometry. Other rows are passed over.
Places read_node_positions(Table& table);

// From such a table, a TNTP node file, or GeoJSON.
Places read_places(const TextFile& file, Reading& reading);

// Points are nodes and lines are links, each with its id among its properties, or else a
// line with its end nodes.
Places read_geojson_places(const TextFile& file);

// All the polygons of a GeoJSON file.
Area read_geojson_area(const TextFile& file);

// The same from such a file, or from a GeoPackage with one layer of polygons.
Area read_area(const std::filesystem::path& path, Reading& reading);

}  // namespace tollsweep
