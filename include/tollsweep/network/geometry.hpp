// Where the nodes and links lie, for maps and areas. Nothing that is solved depends on it.
#pragma once

#include <span>
#include <string>

#include "tollsweep/base/bytes.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {

struct Position {
  double x = kMissing;
  double y = kMissing;

  bool known() const { return std::isfinite(x) && std::isfinite(y); }
};

struct Geometry {
  bool empty() const { return nodes.empty(); }

  std::vector<Position> nodes;  // Empty where no node has a position.

  // Per link, its course from end to end; empty where it is straight. Or empty where all are.
  std::vector<std::vector<Position>> courses;
  std::string crs = {};  // The name of the coordinate system, where a file gave one.
};

void fields(auto& archive, Either<Position> auto& position) { archive(position.x, position.y); }
void fields(auto& archive, Either<Geometry> auto& geometry) {
  archive(geometry.nodes, geometry.courses, geometry.crs);
}

}  // namespace tollsweep
