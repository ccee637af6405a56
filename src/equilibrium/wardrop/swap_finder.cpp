#include "tollsweep/equilibrium/wardrop/swap_finder.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

// An option has first call on this many times the flow that would equalise its costs by itself.
constexpr double kClaimedSteps = 4;

}  // namespace

SwapFinder::SwapFinder(const ArcState& state)
    : state_(state),
      open_(*state.layers),
      net_(state.link_count()),
      nodes_(open_.flow.size()),
      wanted_(nodes_.size()) {}

void SwapFinder::label_nodes(const Bush& bush) {
  nodes_[bush.origin.node] = {-1, -1, -1};
  Node* nodes = nodes_.data();
  int place = 0;
  for (const int edge : bush.tree)
    nodes[open_.ends[edge].head] = {place++, open_.ends[edge].tail, edge};
}

// Walks back from both ends until they meet, always from the later.
void SwapFinder::trace(int way, int tail, int head, Option option, Options& options) {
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
  if (other == other_.data()) return;  // The side edge leads back onto its own route.
  std::vector<int>& ways = options.ways;
  option.begin = size_of(ways);
  option.middle = option.begin + 1 + static_cast<int>(one - one_.data());
  option.end = option.middle + static_cast<int>(other - other_.data());
  heads_.push_back(-1);
  heads_.insert(heads_.end(), one_.data(), one);
  heads_.insert(heads_.end(), other_.data(), other);
  ways.resize(option.end);
  ways[option.begin] = way;
  for (int i = option.begin + 1; i < option.end; ++i) ways[i] = nodes_[heads_[i - first_way_]].edge;

  const Layers& layers = *state_.layers;
  const double* surcharge = layers.edges_of(option.layer, state_.surcharge).data();
  const int* link_of = layers.routing(option.layer).link.data();
  struct Sums {
    std::uint64_t key = 0;
    double cost = 0;
    double surcharge = 0;
    double bend = 0;
  };
  const auto sums_over = [&](int begin, int end) {
    Sums sums;
    for (const int edge : std::span(ways).subspan(begin, end - begin)) {
      const int link = link_of[edge];
      if (link == Routing::kNone) continue;
      sums = {sums.key + arc_tag(link), sums.cost + state_.cost[link],
              sums.surcharge + surcharge[edge], sums.bend + state_.slope[link]};
    }
    return sums;
  };
  const int element = state_.element_of(option.layer, way);  // A home's side has nothing else.
  const Sums side = way < layers.edge_count()
                        ? sums_over(option.begin, option.middle)
                        : Sums{arc_tag(element), state_.cost[element], 0, state_.slope[element]};
  const Sums tree = sums_over(option.middle, option.end);
  option.key = side.key - tree.key;
  option.offset = side.surcharge - tree.surcharge;
  options.all.push_back(option);
  excess_.push_back(side.cost - tree.cost + option.offset);
  const bool may_share = !layers.routing().plain && way < layers.edge_count();
  bend_.push_back(may_share ? net_bend(option, options) : side.bend + tree.bend);
}

double SwapFinder::net_bend(const Option& option, const Options& options) {
  for (int i = option.begin; i < option.end; ++i)
    net_.add(state_.element_of(option.layer, options.ways[i]), i < option.middle ? 1 : -1);
  double bend = 0;
  net_.drain([&](int link, float) { bend += state_.slope[link]; });
  return bend;
}

void SwapFinder::add_homes(const Bush& bush, Scope scope, Option common, Options& options) {
  if (!state_.has_homes()) return;
  const auto surcharge = state_.layers->edges_of(bush.layer, state_.surcharge);
  const Routing& routing = state_.layers->routing(bush.layer);
  in_tree_.resize(nodes_.size());
  in_tree_[bush.origin.node] = 0;
  for (const int edge : bush.tree) {
    const int link = routing.link[edge];
    in_tree_[open_.ends[edge].head] = in_tree_[open_.ends[edge].tail] + surcharge[edge] +
                                      (link == Routing::kNone ? 0 : state_.cost[link]);
  }
  for (int index = 0; index < size_of(bush.made); ++index) {
    const int pair = bush.origin.begin + index;
    const double home = state_.home_cost(bush.layer, pair);
    if (home == kInfinity) continue;
    const int destination = routing.end[state_.layers->network().pairs[pair].destination];
    common.index = -1 - index;
    common.least = std::min(0.0, bush.made[index] - state_.layers->pce_trips(bush.layer, pair));
    common.most = bush.made[index];
    const bool can_gain = home < in_tree_[destination] ? common.most > 0 : common.least < 0;
    if (common.least * common.most < 0 || (can_gain && scope == Scope::kMovable))
      trace(state_.way_of_home(state_.home_of(bush.layer, pair)), bush.origin.node, destination,
            common, options);
  }
}

double SwapFinder::least_over(int begin, int end, const Vector& per_node) const {
  double least = kInfinity;
  for (int i = begin; i < end; ++i) least = std::min(least, per_node[heads_[i - first_way_]]);
  return least;
}

void SwapFinder::add_over(int begin, int end, double amount, Vector& per_node) const {
  for (int i = begin; i < end; ++i) per_node[heads_[i - first_way_]] += amount;
}

// Each option first claims what it is likely to need, and so can empty an edge exactly. The rest of
// an edge's flow is shared in proportion to what the options could use.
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
    for (const int node : std::span(heads_).subspan(begin - first_way_, end - begin))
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
  if (bush.sides.empty() && (!state_.has_homes() || scope == Scope::kRoads)) return;
  open_.open(bush);
  label_nodes(bush);
  one_.resize(nodes_.size() + 1);
  other_.resize(one_.size());
  first_way_ = size_of(options.ways);
  const std::size_t first = options.all.size();
  heads_.clear();
  excess_.clear();
  bend_.clear();
  Option common{0, 0, origin, bush.layer, 0, 0, 0, 0};
  for (; common.index < size_of(bush.sides); ++common.index) {
    const auto [edge, flow] = bush.sides[common.index];
    const auto [tail, head] = open_.ends[edge];
    common.least = -flow;
    common.most = open_.flow[head];
    if (common.most > 0 && (flow > 0 || scope != Scope::kTied))
      trace(edge, tail, head, common, options);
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
