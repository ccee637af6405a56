#include "tollsweep/pricing/search/area/area_moves.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace tollsweep {
namespace {

constexpr std::size_t kMostMoves = 64;
// Areas with too many links or none, that are passed through on the way to others.
constexpr int kMostDetours = 40;
constexpr int kMostLargeDetours = 4;

struct RankedMove {
  Move move;
  double gain;
};

class MoveFinder {
 public:
  MoveFinder(const AreaSpace& space, const NodeMask& area, const Vector& gain)
      : space_(space), area_(area), gain_(gain) {}

  // Each takes the nodes within `reach` links of one on the line across it.
  std::vector<RankedMove> moves_from(const NodeMask& from, int reach) {
    std::vector<RankedMove> moves;
    NodeMask covered(from.size());
    const bool has_no_outside = space_.limits().within.empty() && from == space_.allowed();
    for (int node = 0; node < size_of(from); ++node) {
      const auto is_across = [&](int other) { return from[other] != from[node]; };

      if (!space_.is_free(node) || covered[node] != 0 ||
          !(has_no_outside || std::ranges::any_of(space_.neighbours(node), is_across)))
        continue;
      NodeMask mask = from;
      const std::vector<int> patch = patch_round(node, reach, mask);
      for (int place = 0; reach > 1 && place < size_of(patch) / 2; ++place)
        covered[patch[place]] = 1;
      if (const std::optional<NodeMask> next = space_.mended(std::move(mask))) add(*next, moves);
    }
    return moves;
  }

  // The nearest and then the best of those that could not be charged lead on.
  std::vector<RankedMove> detours(int most) {
    std::vector<RankedMove> moves;
    while (most > 0 && !passed_.empty()) {
      std::vector<RankedMove> level = std::exchange(passed_, {});
      std::ranges::stable_sort(level, std::greater(), &RankedMove::gain);
      level.resize(std::min(size_of(level), (most + 1) / 2));
      most -= size_of(level);
      for (const RankedMove& each : level) {
        NodeMask from = area_;
        make_move(each.move, from);
        std::ranges::move(moves_from(from, 0), std::back_inserter(moves));
      }
    }
    return moves;
  }

 private:
  // Turns it over in the mask.
  std::vector<int> patch_round(int centre, int reach, NodeMask& mask) const {
    const std::uint8_t side = mask[centre];
    std::vector<int> patch = {centre};
    mask[centre] = 1 - side;
    for (std::size_t next = 0; reach > 0; --reach) {
      for (const std::size_t end = patch.size(); next < end; ++next) {
        for (const int node : space_.neighbours(patch[next])) {
          if (mask[node] != side || !space_.is_free(node)) continue;
          mask[node] = 1 - side;
          patch.push_back(node);
        }
      }
    }
    return patch;
  }

  void add(const NodeMask& next, std::vector<RankedMove>& moves) {
    RankedMove own{{}, 0};
    for (int node = 0; node < size_of(next); ++node) {
      if (next[node] != area_[node]) own.move.push_back(next[node] != 0 ? node + 1 : -node - 1);
    }
    if (own.move.empty() || !seen_.insert(own.move).second) return;
    const std::vector<int> links = space_.links_of(next);
    for (const int link : links) own.gain += gain_[link];
    (space_.may_charge(size_of(links)) ? moves : passed_).push_back(std::move(own));
  }

  const AreaSpace& space_;
  const NodeMask& area_;
  const Vector& gain_;
  std::set<Move> seen_;
  std::vector<RankedMove> passed_;
};

// On a long line, the best few would all be at one place.
void drop_overlaps(std::vector<RankedMove>& moves) {
  std::set<int> taken;
  std::vector<RankedMove> kept;
  for (RankedMove& each : moves) {
    const auto shared =
        std::ranges::count_if(each.move, [&](int step) { return taken.contains(step); });
    if (2 * shared > size_of(each.move)) continue;
    taken.insert(each.move.begin(), each.move.end());
    kept.push_back(std::move(each));
  }
  moves = std::move(kept);
}

}  // namespace

void make_move(const Move& move, NodeMask& area) {
  for (const int step : move) area.at(std::abs(step) - 1) = step > 0 ? 1 : 0;
}

std::vector<Move> promising_moves(const AreaSpace& space, const NodeMask& area,
                                  const Vector& gain) {
  const bool large = is_large(space.network());
  MoveFinder finder(space, area, gain);
  std::vector<std::vector<RankedMove>> lists;
  for (const int reach : large ? std::vector{0, 1, 2, 4} : std::vector{0, 1})
    lists.push_back(finder.moves_from(area, reach));
  lists.push_back(finder.detours(large ? kMostLargeDetours : kMostDetours));
  for (std::vector<RankedMove>& list : lists) {
    std::ranges::stable_sort(list, std::greater(), &RankedMove::gain);
    if (large) drop_overlaps(list);
  }
  std::vector<Move> moves;
  for (std::size_t rank = 0; rank < kMostMoves && moves.size() < kMostMoves; ++rank) {
    for (std::vector<RankedMove>& list : lists) {
      if (rank < list.size()) moves.push_back(std::move(list[rank].move));
    }
  }
  return moves;
}

}  // namespace tollsweep
