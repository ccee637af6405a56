#include "tollsweep/network/outline.hpp"

#include <algorithm>
#include <boost/polygon/voronoi.hpp>
#include <cmath>
#include <map>

namespace tollsweep {
namespace {

using Diagram = boost::polygon::voronoi_diagram<double>;

// The diagram takes whole numbers.
class Grid {
 public:
  explicit Grid(const std::vector<Position>& positions) {
    for (const Position& at : positions) {
      if (!at.known()) continue;
      low_ = {std::min(low_.x, at.x), std::min(low_.y, at.y)};
      high_ = {std::max(high_.x, at.x), std::max(high_.y, at.y)};
    }
    const double span = std::max(high_.x - low_.x, high_.y - low_.y);
    step_ = span > 0 ? span / kSteps : 1 / kSteps;
  }

  std::pair<int, int> site_of(Position at) const {
    return {std::lround((at.x - low_.x) / step_), std::lround((at.y - low_.y) / step_)};
  }
  Position position_of(double x, double y) const {
    return {low_.x + step_ * x, low_.y + step_ * y};
  }

  // Sites round all the nodes, which close the outermost cells.
  std::vector<std::pair<int, int>> fence() const {
    constexpr int kPosts = 16;  // On a side.
    constexpr int kMargin = static_cast<int>(kSteps / 10);
    const auto [right, top] = site_of(high_);
    std::vector<std::pair<int, int>> posts;
    for (int post = 0; post <= kPosts; ++post) {
      const int x = (right + 2 * kMargin) / kPosts * post - kMargin;
      const int y = (top + 2 * kMargin) / kPosts * post - kMargin;
      posts.insert(posts.end(),
                   {{x, -kMargin}, {x, top + kMargin}, {-kMargin, y}, {right + kMargin, y}});
    }
    return posts;
  }

 private:
  static constexpr double kSteps = 1 << 30;

  Position low_{kInfinity, kInfinity};
  Position high_{-kInfinity, -kInfinity};
  double step_;
};

// Twice that. It is below zero for a hole, which runs clockwise.
double signed_size(const std::vector<Position>& ring) {
  double size = 0;
  for (std::size_t next = 1; next < ring.size(); ++next)
    size += (ring[next - 1].x - ring[next].x) * (ring[next - 1].y + ring[next].y - 2 * ring[0].y);
  return size;
}

// A hole belongs to the least outline that covers it.
std::vector<Area::Polygon> polygons_of(std::vector<std::vector<Position>> rings) {
  std::ranges::stable_sort(rings, {}, signed_size);
  std::vector<Area::Polygon> polygons;
  for (const std::vector<Position>& ring : rings) {
    if (signed_size(ring) > 0) polygons.push_back({ring});
  }
  for (const std::vector<Position>& hole : std::span(rings).first(rings.size() - polygons.size())) {
    const Position on_it{(hole[0].x + hole[1].x) / 2, (hole[0].y + hole[1].y) / 2};
    const auto owner = std::ranges::find_if(polygons, [&](const Area::Polygon& polygon) -> bool {
      return Area({{polygon.front()}}).covers({on_it})[0];
    });
    if (owner != polygons.end()) owner->push_back(hole);
  }
  return polygons;
}

}  // namespace

std::vector<Area::Polygon> outline_of(const std::vector<Position>& positions,
                                      const std::vector<bool>& within) {
  const Grid grid(positions);
  std::map<std::pair<int, int>, bool> sites;
  for (int node = 0; node < size_of(positions); ++node) {
    if (positions[node].known()) sites[grid.site_of(positions[node])] |= within[node];
  }
  for (const auto& site : grid.fence()) sites[site] = false;
  std::vector<boost::polygon::point_data<int>> points;
  std::vector<bool> inside;
  for (const auto& [site, is_within] : sites) {
    points.emplace_back(site.first, site.second);
    inside.push_back(is_within);
  }
  Diagram diagram;
  boost::polygon::construct_voronoi(points.begin(), points.end(), &diagram);
  const auto is_inside = [&](const Diagram::edge_type* edge) -> bool {
    return inside[edge->cell()->source_index()];
  };
  std::vector<std::vector<Position>> rings;
  for (const Diagram::edge_type& first : diagram.edges()) {
    if (first.color() != 0 || !is_inside(&first) || is_inside(first.twin())) continue;
    std::vector<Position>& ring = rings.emplace_back();
    for (const Diagram::edge_type* edge = &first; edge->color() == 0;) {
      edge->color(1);
      ring.push_back(grid.position_of(edge->vertex0()->x(), edge->vertex0()->y()));
      for (edge = edge->next(); is_inside(edge->twin());) edge = edge->twin()->next();
    }
    ring.push_back(ring.front());
  }
  return polygons_of(std::move(rings));
}

}  // namespace tollsweep
