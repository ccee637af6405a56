// A part of the plane, such as the inside of a cordon.
#pragma once

#include <string>

#include "tollsweep/network/geometry.hpp"

namespace tollsweep {

class Area {
 public:
  using Polygon = std::vector<std::vector<Position>>;  // Its outline, then its holes.

  explicit Area(std::vector<Polygon> polygons) : polygons_(std::move(polygons)) {}

  // Per position, whether it is inside or on the edge. One that is not known is outside.
  std::vector<bool> covers(const std::vector<Position>& positions) const;

  std::vector<Position> corners() const;

 private:
  std::vector<Polygon> polygons_;
};

// "x from 1 to 2, y from 3 to 4", of those positions that are known.
std::string extent_of(const std::vector<Position>& positions);

}  // namespace tollsweep
