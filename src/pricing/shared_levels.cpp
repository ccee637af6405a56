#include "tollsweep/pricing/shared_levels.hpp"

#include <algorithm>
#include <map>
#include <memory>

namespace tollsweep {

LevelsOf levels_by_group(const Network& network, const std::vector<int>& roads,
                         const std::vector<int>& groups) {
  auto group_of = std::make_shared<std::unordered_map<int, int>>();
  for (int i = 0; !groups.empty() && i < size_of(roads); ++i) (*group_of)[roads[i]] = groups[i];
  return [&network, group_of](const std::vector<int>& arcs) {
    std::map<std::pair<int, int>, int> level_of;
    std::vector<int> levels;
    levels.reserve(arcs.size());
    for (const int arc : arcs) {
      const int group = group_of->empty() ? arc : group_of->at(network.road_of(arc));
      levels.push_back(
          level_of.try_emplace({group, network.period_of(arc)}, size_of(level_of)).first->second);
    }
    return levels;
  };
}

Vector SharedLevels::tolls_at(const Vector& point) const {
  Vector tolls(level_of.size());
  std::ranges::transform(level_of, tolls.begin(),
                         [&](int level) { return point[level] < least ? min : point[level]; });
  return tolls;
}

Vector SharedLevels::sums_of(const Vector& per_toll) const {
  Vector sums(level_of.empty() ? 0 : std::ranges::max(level_of) + 1);
  for (int i = 0; i < size_of(per_toll); ++i) sums[level_of[i]] += per_toll[i];
  return sums;
}

Vector SharedLevels::means_of(const Vector& per_toll) const {
  Vector means = sums_of(per_toll);
  std::ranges::transform(means, sums_of(Vector(per_toll.size(), 1.0)), means.begin(),
                         std::divides());
  return means;
}

}  // namespace tollsweep
