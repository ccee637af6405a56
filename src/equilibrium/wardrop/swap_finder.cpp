#include "tollsweep/equilibrium/wardrop/swap_finder.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

// An option has first call on this many times the flow that would equalise its costs by itself.
constexpr double kClaimedSteps = 4;

}  // namespace

SwapFinder::SwapFinder(std::span<const LinkEnds> ends, const ArcState& state)
    : state_(state),
      open_(*state.layers, ends),
      nodes_(open_.flow.size()),
      wanted_(nodes_.size()) {}

void SwapFinder::label_nodes(const Bush& bush) {
  nodes_[bush.origin.node] = {-1, -1, -1};
  Node* nodes = nodes_.data();
  int place = 0;
  for (const int link : bush.tree)
    nodes[open_.ends[link].head] = {place++, open_.ends[link].tail, link};
}

// Walks back from both ends until they meet, always from the later.
void SwapFinder::trace(int element, int tail, int head, Option option, Options& options) {
  int* one = one_.data();
  int* other = other_.data();
  while (tail != head) {
    const bool later = nodes_[tail].place > nodes_[head].place;
    *one = tail;
    *other = head;
    one += later ? 1 : 0;
    other += later ? 0 : 1;
    const int before = nodes_[later ? tail : head].tail;
    tail = later ? before : tail;
    head = later ? head : before;
  }
  if (other == other_.data()) return;  // The side link leads back onto its own route.
  std::vector<int>& elements = options.elements;
  option.begin = size_of(elements);
  option.middle = option.begin + 1 + static_cast<int>(one - one_.data());
  option.end = option.middle + static_cast<int>(other - other_.data());
  heads_.push_back(-1);
  heads_.insert(heads_.end(), one_.data(), one);
  heads_.insert(heads_.end(), other_.data(), other);
  elements.resize(option.end);
  elements[option.begin] = element;
  const double* charge = state_.layers->links_of(option.layer, state_.charge).data();
  double excess = state_.cost[element] + (element < state_.link_count() ? charge[element] : 0);
  double bend = state_.slope[element];
  const auto fill = [&](int begin, int end, double sign) {
    std::uint64_t fingerprint = 0;
    double cost = 0;
    for (int i = begin; i < end; ++i) {
      const int link = elements[i] = nodes_[heads_[i - first_element_]].link;
      fingerprint += arc_tag(link);
      cost += state_.cost[link] + charge[link];
      bend += state_.slope[link];
    }
    excess += sign * cost;
    return fingerprint;
  };
  option.key = arc_tag(element) + fill(option.begin + 1, option.middle, 1);
  option.key -= fill(option.middle, option.end, -1);
  options.all.push_back(option);
  excess_.push_back(excess);
  bend_.push_back(bend);
}

void SwapFinder::add_homes(const Bush& bush, Scope scope, Option common, Options& options) {
  if (bush.made.empty()) return;
  const auto charge = state_.layers->links_of(bush.layer, state_.charge);
  in_tree_.resize(nodes_.size());
  in_tree_[bush.origin.node] = 0;
  for (const int link : bush.tree)
    in_tree_[open_.ends[link].head] =
        in_tree_[open_.ends[link].tail] + state_.cost[link] + charge[link];
  for (int index = 0; index < size_of(bush.made); ++index) {
    const int pair = bush.origin.begin + index;
    const double home = state_.home_cost(bush.layer, pair);
    if (home == kInfinity) continue;
    const int destination = state_.layers->network().pairs[pair].destination;
    common.index = -1 - index;
    common.least = std::min(0.0, bush.made[index] - state_.most_trips(bush.layer, pair));
    common.most = bush.made[index];
    const bool can_gain = home < in_tree_[destination] ? common.most > 0 : common.least < 0;
    if (common.least * common.most < 0 || (can_gain && scope == Scope::kMovable))
      trace(state_.home_of(bush.layer, pair), bush.origin.node, destination, common, options);
  }
}

double SwapFinder::least_over(int begin, int end, const Vector& per_node) const {
  double least = kInfinity;
  for (int i = begin; i < end; ++i) least = std::min(least, per_node[heads_[i - first_element_]]);
  return least;
}

void SwapFinder::add_over(int begin, int end, double amount, Vector& per_node) const {
  for (int i = begin; i < end; ++i) per_node[heads_[i - first_element_]] += amount;
}

// Each option first claims what it is likely to need, and so can empty a link exactly. The rest of
// a link's flow is shared in proportion to what the options could use.
void SwapFinder::share_flows(std::span<Option> own) {
  Vector& left = open_.flow;

  claim_.resize(own.size());
  turns_.resize(own.size());
  std::iota(turns_.begin(), turns_.end(), 0);
  std::ranges::sort(turns_, {},
                    [&](int index) { return std::pair(-std::abs(excess_[index]), index); });
  for (const int index : turns_) {
    Option& option = own[index];
    const double bend = bend_[index];
    const bool gains = excess_[index] < 0;
    const int begin = gains ? option.middle : option.begin + 1;
    const int end = gains ? option.end : option.middle;
    double& room = gains ? option.most : option.least;
    double claim = std::max(0.0, std::min(std::abs(room), least_over(begin, end, left)));
    const double need = kClaimedSteps * std::abs(excess_[index]);
    if (need < claim * bend) claim = need / bend;
    add_over(begin, end, -claim, left);
    room -= claim_[index] = gains ? claim : -claim;
    add_over(option.begin + 1, option.middle, -option.least, wanted_);
    add_over(option.middle, option.end, option.most, wanted_);
  }
  const auto share_over = [&](int begin, int end) {
    double share = 1;
    for (const int node : std::span(heads_).subspan(begin - first_element_, end - begin))
      share =
          std::min(share, left[node] / std::max(wanted_[node], std::numeric_limits<double>::min()));
    return std::max(share, 0.0);
  };
  for (int index = 0; index < size_of(own); ++index) {
    Option& option = own[index];
    option.least *= share_over(option.begin + 1, option.middle);
    option.most *= share_over(option.middle, option.end);
    (claim_[index] < 0 ? option.least : option.most) += claim_[index];
  }
  std::ranges::fill(wanted_, 0.0);
}

void SwapFinder::add(int origin, const Bush& bush, Scope scope, Options& options) {
  if (bush.sides.empty() && (bush.made.empty() || scope == Scope::kRoads)) return;
  open_.open(bush);
  label_nodes(bush);
  one_.resize(nodes_.size() + 1);
  other_.resize(one_.size());
  first_element_ = size_of(options.elements);
  const std::size_t first = options.all.size();
  heads_.clear();
  excess_.clear();
  bend_.clear();
  Option common{0, origin, bush.layer, 0, 0, 0, 0};
  for (; common.index < size_of(bush.sides); ++common.index) {
    const auto [link, flow] = bush.sides[common.index];
    const auto [tail, head] = open_.ends[link];
    common.least = -flow;
    common.most = open_.flow[head];
    if (common.most > 0 && (flow > 0 || scope != Scope::kTied))
      trace(link, tail, head, common, options);
  }
  if (scope != Scope::kRoads) add_homes(bush, scope, common, options);
  const std::span own = std::span(options.all).subspan(first);
  if (scope != Scope::kTied) return share_flows(own);
  for (Option& option : own) {
    option.least =
        -std::min(-option.least, least_over(option.begin + 1, option.middle, open_.flow));
    option.most = std::min(option.most, least_over(option.middle, option.end, open_.flow));
  }
}

}  // namespace tollsweep
