#include "tollsweep/calibration/conflicts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "tollsweep/calibration/count_match.hpp"
#include "tollsweep/network/zones.hpp"

namespace tollsweep {
namespace {

// A *gate* of a link is some counted links, one of which all its vehicles pass, before or after it.
class Gates {
 public:
  explicit Gates(const Network& network)
      : network_(network),
        is_zone_(trip_ends(network)),
        leaving_(network.node_count()),
        entering_(leaving_),
        counts_on_(network.link_count()) {
    for (int road = 0; road < network.road_count(); ++road) {
      leaving_[network.links[road].from].push_back(road);
      entering_[network.links[road].to].push_back(road);
    }
    for (int index = 0; index < size_of(network.counts); ++index) {
      for (const int link : network.counts[index].links) counts_on_[link].push_back(index);
    }
  }

  // By other count, how many of this one's links a vehicle there may use. Nothing where one of them
  // has no gate.
  std::optional<std::map<int, int>> passes_of(int index) const {
    std::map<std::pair<int, int>, int> uses;  // By count and link.
    for (const int link : network_.counts[index].links) {
      const std::optional<Gate> before = gate_of(index, link, true);
      const std::optional<Gate> after = gate_of(index, link, false);
      if (!before && !after) return std::nullopt;
      for (const auto& passage :
           !after || (before && room_in(*before) <= room_in(*after)) ? *before : *after)
        ++uses[passage];
    }
    std::map<int, int> passes;
    for (const auto& [passage, times] : uses)
      passes[passage.first] = std::max(passes[passage.first], times);
    return passes;
  }

 private:
  using Gate = std::set<std::pair<int, int>>;  // Counts and their links.

  double room_in(const Gate& gate) const {
    double vehicles = 0;
    for (const auto& [count, link] : gate) vehicles += network_.counts[count].vehicles;
    return vehicles;
  }

  // Only a turn rule makes anyone turn back.
  std::optional<Gate> gate_of(int index, int first, bool upstream) const {
    constexpr std::size_t kMostLinks = 100;
    const int users = network_.counts[index].user_class;
    Gate gate;
    std::vector<int> open = {first};
    for (std::size_t next = 0; next < open.size(); ++next) {
      const Link& link = network_.links[open[next]];
      const int node = upstream ? link.from : link.to;
      if (is_zone_[node] != 0 || open.size() > kMostLinks) return std::nullopt;
      for (const int road : (upstream ? entering_ : leaving_)[node]) {
        const int other = network_.link_in(network_.period_of(first), road);
        const Link& beyond = network_.links[other];
        const bool turns_back = beyond.from == link.to && beyond.to == link.from;
        if (!beyond.open() || (turns_back && network_.turns.empty())) continue;
        const auto counted = std::ranges::find_if(counts_on_[other], [&](int count) {
          return count != index && network_.counts[count].covers(users);
        });
        if (counted != counts_on_[other].end()) {
          gate.emplace(*counted, other);
        } else if (std::ranges::count(open, other) == 0) {
          open.push_back(other);
        }
      }
    }
    return gate;
  }

  const Network& network_;
  std::vector<std::uint8_t> is_zone_;
  std::vector<std::vector<int>> leaving_;  // Per node, roads, like the next.
  std::vector<std::vector<int>> entering_;
  std::vector<std::vector<int>> counts_on_;  // Per link.
};

}  // namespace

std::vector<Conflict> conflicts_of(const Network& network, const Vector& prior_flows,
                                   const Vector& flows) {
  constexpr double kErrorsToConflict = 2;
  const Vector errors = errors_of(network.counts, std::vector(network.counts.size(), true));
  const Gates gates(network);
  std::vector<Conflict> conflicts;
  for (int index = 0; index < size_of(network.counts); ++index) {
    const double vehicles = network.counts[index].vehicles;
    if (vehicles > 0 && prior_flows[index] == 0 && flows[index] == 0) {
      conflicts.push_back({index});
      continue;
    }
    const auto passes = gates.passes_of(index);
    if (!passes) continue;
    Conflict conflict{index};
    double variance = errors[index] * errors[index];
    for (const auto& [other, times] : *passes) {
      conflict.others.push_back(other);
      conflict.most += times * network.counts[other].vehicles;
      variance += std::pow(times * errors[other], 2);
    }
    if (vehicles > conflict.most + kErrorsToConflict * std::sqrt(variance))
      conflicts.push_back(std::move(conflict));
  }
  return conflicts;
}

}  // namespace tollsweep
