// Which areas to try next, given those that have been. It knows nothing of tasks.
#pragma once

#include <set>
#include <vector>

#include "tollsweep/pricing/search/area/area_moves.hpp"
#include "tollsweep/pricing/search/contest.hpp"

namespace tollsweep {

struct TriedArea {
  static constexpr int kNoParent = -1;

  NodeMask nodes;
  int start;  // The one that it descends from.
  int parent = kNoParent;
  Move move = {};  // From the parent; empty where several were made at once.
  // The rest are from its trial.
  Claim claim = {-kInfinity};
  double next_level = 0;
  std::vector<Move> moves = {};
};

class AreaClimb {
 public:
  // Keeps a reference to the space. The starts are the first round.
  AreaClimb(const AreaSpace& space, const std::vector<NodeMask>& starts);

  std::vector<TriedArea>& areas() { return areas_; }
  const std::vector<TriedArea>& areas() const { return areas_; }
  // The places of those before `end`, best first.
  std::vector<int> ranking(int end) const;

  // The best area of each start that the next round climbs from. None where the climb is over.
  std::vector<int> leaders() const;

  // Adds a round of up to so many, once the latest has its results. Returns false where the climb
  // is over.
  bool add_round(int width);

 private:
  int climbers() const;
  bool has_stalled() const;
  // Adds areas next to that one, until there are `end`. The first `tried` have their results.
  void follow(int leader, int tried, int end);
  void add(int leader, std::span<const Move> moves);

  const AreaSpace& space_;
  int budget_;
  std::vector<TriedArea> areas_;
  std::set<std::vector<int>> charged_;  // The links of each.
};

}  // namespace tollsweep
