#include "store/exports/area_tables.hpp"

#include "tollsweep/network/outline.hpp"
#include "tollsweep/pricing/search/area/area_space.hpp"

namespace tollsweep {
namespace {

void for_each_area(const PointWalk& walk, const PointWalk::Visitor& visit) {
  walk.optima(Scenario(), [&](const Station& at, const Point& point) {
    if (at.scheme->seeks_area()) visit(at, point);
  });
}

}  // namespace

void write_areas(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  const Network& network = store.study.network();
  out.row("alpha", "scheme", out.draws() ? "misplaced_nodes" : "node_id");
  for_each_area(walk, [&](const Station& at, const Point& point) {
    std::vector<bool> within(network.node_count());
    for (const double place : point.list("area_nodes")) {
      const auto node = static_cast<int>(place);
      within.at(node) = true;
      if (!out.draws()) out.row(at.situation.alpha, at.scheme_name(), network.node_ids[node]);
    }
    if (!out.draws()) return;
    const std::vector<Area::Polygon> polygons = outline_of(network.geometry.nodes, within);
    const std::vector<bool> covered = Area(polygons).covers(network.geometry.nodes);
    int misplaced = 0;
    for (int node = 0; node < network.node_count(); ++node)
      misplaced += covered[node] != within[node] ? 1 : 0;
    out.cells(at.situation.alpha, at.scheme_name(), misplaced);
    out.end_shape(polygons);
  });
}

void write_area_front(const Snapshot& /*store*/, const PointWalk& walk, TableWriter& out) {
  out.row("alpha", "scheme", "link_count", "toll", "benefit", "benefit_error");
  for_each_area(walk, [&](const Station& at, const Point& point) {
    for (int row = 0; row < size_of(point.list("front_link_count")); ++row) {
      out.row(at.situation.alpha, at.scheme_name(), point.list("front_link_count")[row],
              point.list("front_toll").at(row), point.list("front_benefit").at(row),
              point.list("front_benefit_error").at(row));
    }
  });
}

void write_area_links(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  const Network& network = store.study.network();
  out.row("alpha", "scheme", "link", "part");
  for_each_area(walk, [&](const Station& at, const Point& point) {
    const AreaSpace space(network, at.scheme->area, at.scheme->arcs);
    const Vector& nodes = point.list("area_nodes");
    const NodeMask found = space.mask_of({nodes.begin(), nodes.end()});
    const NodeMask given = space.mask_of(at.scheme->area.around);
    for (int road = 0; road < network.road_count(); ++road) {
      const Link& link = network.links[road];
      if (found[link.from] == 0 || found[link.to] == 0) continue;
      out.row(at.situation.alpha, at.scheme_name(), std::to_string(road),
              given[link.from] + given[link.to] > 0 ? "given" : "found");
    }
    for (const int road : at.arcs)
      out.row(at.situation.alpha, at.scheme_name(), std::to_string(road), "tolled");
  });
}

}  // namespace tollsweep
