#include "study/tasks/area_climb.hpp"

#include <algorithm>
#include <map>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/pricing/search/search_options.hpp"

namespace tollsweep {
namespace {

constexpr int kMostAreas = 256;
constexpr int kMostLargeAreas = 128;
// A start tells little of its hill's height, so many make a first move.
constexpr int kFirstClimbers = 8;
constexpr int kEarlyClimbers = 4;
// The shares of the budget from which two starts climb, and then one.
constexpr double kPairFrom = 0.4;
constexpr double kLoneFrom = 0.65;
constexpr int kPatientAreas = 32;  // The climb ends after so many that gain nothing.
constexpr std::size_t kMostJoinedMoves = 8;

}  // namespace

AreaClimb::AreaClimb(const AreaSpace& space, const std::vector<NodeMask>& starts)
    : space_(space), budget_(is_large(space.network()) ? kMostLargeAreas : kMostAreas) {
  for (const NodeMask& start : starts) {
    if (charged_.insert(space.links_of(start)).second) areas_.push_back({start, size_of(areas_)});
  }
}

std::vector<int> AreaClimb::ranking(int end) const {
  return places_by(
      end, [&](int place) { return areas_[place].claim; }, outranks);
}

// Only a large network's trials are worth saving.
bool AreaClimb::has_stalled() const {
  if (!is_large(space_.network()) || size_of(areas_) < kLoneFrom * budget_ + kPatientAreas)
    return false;
  const Claim& best = areas_[ranking(size_of(areas_)).front()].claim;
  const Claim& earlier = areas_[ranking(size_of(areas_) - kPatientAreas).front()].claim;
  return best.shortfall == earlier.shortfall &&
         best.value - earlier.value <= kLikelyShare * std::abs(best.value);
}

int AreaClimb::climbers() const {
  if (areas_.back().parent == TriedArea::kNoParent) return kFirstClimbers;
  const double spent = 1.0 * size_of(areas_) / budget_;
  return spent < kPairFrom ? kEarlyClimbers : (spent < kLoneFrom ? 2 : 1);
}

std::vector<int> AreaClimb::leaders() const {
  std::vector<int> places;
  if (size_of(areas_) >= budget_ || has_stalled()) return places;
  std::set<int> starts;
  for (const int place : ranking(size_of(areas_))) {
    if (size_of(places) < climbers() && starts.insert(areas_[place].start).second)
      places.push_back(place);
  }
  return places;
}

bool AreaClimb::add_round(int width) {
  const int climbers = size_of(leaders());
  if (climbers == 0) return false;
  const int tried = size_of(areas_);
  const int end = std::min(budget_, tried + width);
  // A leader that has nothing left to try makes way for the next.
  std::map<int, int> room_of;  // By start.
  for (const int leader : ranking(tried)) {
    const int before = size_of(areas_);
    if (before == end) break;
    int& room = room_of.try_emplace(climbers > 1 ? areas_[leader].start : 0, width / climbers)
                    .first->second;
    if (room > 0) follow(leader, tried, std::min(end, before + room));
    room -= size_of(areas_) - before;
  }
  return size_of(areas_) > tried;
}

void AreaClimb::follow(int leader, int tried, int end) {
  // What each move gained when this start last made it.
  std::map<Move, double> gain_of;
  for (const TriedArea& each : std::span(areas_).first(tried)) {
    if (each.start != areas_[leader].start || each.move.empty()) continue;
    const Claim& before = areas_[each.parent].claim;
    gain_of[each.move] =
        outranks(each.claim, before) ? std::abs(each.claim.value - before.value) : 0;
  }
  std::vector<Move> gainers;
  for (const auto& [move, gain] : gain_of) {
    const auto is_unmade = [&](int step) {
      return (areas_[leader].nodes[std::abs(step) - 1] != 0) != (step > 0);
    };
    if (gain > 0 && std::ranges::all_of(move, is_unmade)) gainers.push_back(move);
  }
  std::ranges::stable_sort(gainers, std::greater(),
                           [&](const Move& move) { return gain_of.at(move); });
  const int half = (size_of(areas_) + end + 1) / 2;
  for (std::size_t count = std::min(gainers.size(), kMostJoinedMoves);
       count > 1 && size_of(areas_) < half; count /= 2)
    add(leader, std::span(gainers).first(count));
  for (auto move = gainers.begin(); move != gainers.end() && size_of(areas_) < half; ++move)
    add(leader, {move, 1});
  const std::vector<Move> suggested = areas_[leader].moves;
  for (const bool has_failed : {false, true}) {
    for (auto move = suggested.begin(); move != suggested.end() && size_of(areas_) < end; ++move) {
      if ((gain_of.contains(*move) && gain_of.at(*move) == 0) == has_failed) add(leader, {move, 1});
    }
  }
}

// The first move has the last word on a node.
void AreaClimb::add(int leader, std::span<const Move> moves) {
  NodeMask mask = areas_[leader].nodes;
  for (auto move = moves.rbegin(); move != moves.rend(); ++move) make_move(*move, mask);
  std::optional<NodeMask> area = space_.mended(std::move(mask));
  if (!area) return;
  std::vector<int> links = space_.links_of(*area);
  if (space_.may_charge(size_of(links)) && charged_.insert(std::move(links)).second)
    areas_.push_back({std::move(*area), areas_[leader].start, leader,
                      moves.size() == 1 ? moves.front() : Move()});
}

}  // namespace tollsweep
