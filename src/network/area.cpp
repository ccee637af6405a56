#include "tollsweep/network/area.hpp"

#include <fmt/format.h>

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Geometry 1.74 includes one.
#include <boost/geometry/algorithms/covered_by.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/ring.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace tollsweep {
namespace {

using Corner = boost::geometry::model::d2::point_xy<double>;
using Ring = boost::geometry::model::ring<Corner>;

Ring ring_of(const std::vector<Position>& corners) {
  Ring ring;
  for (const auto& [x, y] : corners) ring.emplace_back(x, y);
  ring.push_back(ring.front());
  return ring;
}

}  // namespace

std::vector<bool> Area::covers(const std::vector<Position>& positions) const {
  std::vector<bool> covered(positions.size());
  for (const Polygon& polygon : polygons_) {
    std::vector<Ring> rings;
    std::ranges::transform(polygon, std::back_inserter(rings), ring_of);
    for (int index = 0; index < size_of(positions); ++index) {
      if (covered[index] || !positions[index].known()) continue;
      const Corner point(positions[index].x, positions[index].y);
      covered[index] = boost::geometry::covered_by(point, rings[0]) &&
                       std::none_of(rings.begin() + 1, rings.end(), [&](const Ring& hole) {
                         return boost::geometry::within(point, hole);
                       });
    }
  }
  return covered;
}

std::vector<Position> Area::corners() const {
  std::vector<Position> all;
  for (const Polygon& polygon : polygons_)
    all.insert(all.end(), polygon[0].begin(), polygon[0].end());
  return all;
}

std::string extent_of(const std::vector<Position>& positions) {
  Position low{kInfinity, kInfinity};
  Position high{-kInfinity, -kInfinity};
  for (const Position& position : positions) {
    if (!position.known()) continue;
    low = {std::min(low.x, position.x), std::min(low.y, position.y)};
    high = {std::max(high.x, position.x), std::max(high.y, position.y)};
  }
  return fmt::format("x from {:.8g} to {:.8g}, y from {:.8g} to {:.8g}", low.x, high.x, low.y,
                     high.y);
}

}  // namespace tollsweep
