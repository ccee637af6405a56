#include "tollsweep/equilibrium/wardrop/tree_demand.hpp"

#include <algorithm>
#include <cmath>

#include "tollsweep/equilibrium/demand_rule.hpp"
#include "tollsweep/equilibrium/wardrop/bush_tidier.hpp"

namespace tollsweep {
namespace {

// A change within this share of the flow on the tree's edge into a node is all put on that edge.
constexpr double kOnTreeAlone = 0.25;

// A step keeps a pair's trips within this factor of the span from those made to those wanted.
constexpr double kFarthestStep = 2;

// The trips lost for each unit of cost. Far from the rule's trips its tangent would overshoot, and
// this is the chord to the cost at which those made are wanted, were the elasticity constant.
double fall_of(double made, double wanted, double cost, double slope) {
  constexpr double kNear = 0.05;
  const double lack = wanted - made;
  if (std::abs(lack) <= kNear * wanted || !(cost > 0)) return -wanted * slope;
  const double rise =
      slope < 0 ? cost * std::expm1(std::log(made / wanted) / (slope * cost)) : cost;
  const double chord = std::abs(lack / rise);
  return std::isfinite(chord) ? chord : 0;
}

// The like for a logit: at these trips, its tangent is the chord from those made to those wanted.
double trips_between(double made, double wanted) {
  const auto [fewer, more] = std::minmax(made, wanted);
  constexpr double kLeastRatio = 1e-12;
  const double ratio = more > 0 ? std::max(fewer / more, kLeastRatio) : 1;
  return more * mean_growth(ratio, std::log(ratio));
}

// Sets each node's sum along its route in the tree.
void sum_down_tree(const Bush& bush, const EdgeEnds* ends, const double* per_edge, double* sum) {
  sum[bush.origin.node] = 0;
  for (const int edge : bush.tree) sum[ends[edge].head] = sum[ends[edge].tail] + per_edge[edge];
}

constexpr auto kRouteSum = [](const auto& /*own*/, int /*index*/, double sum) { return sum; };

}  // namespace

struct TreeDemand::Walk {
  explicit Walk(const Layers& layers)
      : ends(layers.routing().ends.data()),
        edge_count(layers.edge_count()),
        pending(layers.routing().state_count()),
        sums(layers.period_count(), pending),
        flow(layers.daily_edge_count()) {}

  // Per node.
  const double* sum_down(const Bush& bush, int period, const double* per_edge) {
    sum_down_tree(bush, ends, per_edge, sums[period].data());
    return sums[period].data();
  }

  double* flow_in(int period) { return &flow[period * edge_count]; }

  // Empties `pending` into `flow`.
  void carry_up(const Bush& bush, int period) {
    double* own = pending.data();
    double* carried = flow_in(period);
    for (auto edge = bush.tree.rbegin(); edge != bush.tree.rend(); ++edge) {
      const auto [tail, head] = ends[*edge];
      const double more = std::exchange(own[head], 0);
      carried[*edge] += more;
      own[tail] += more;
    }
    own[bush.origin.node] = 0;
  }

  // The same, where the side edges take their share of a large change. `in_tree` is per node.
  void carry_up(Bush& bush, int period, const Vector& in_tree) {
    double* carried = flow_in(period);
    auto side = bush.sides.rbegin();
    for (auto edge = bush.tree.rbegin(); edge != bush.tree.rend(); ++edge) {
      const auto [tail, head] = ends[*edge];
      double more = std::exchange(pending[head], 0);
      const auto first = side;
      double beside = 0;
      for (; side != bush.sides.rend() && ends[side->edge].head == head; ++side)
        beside += side->flow;
      if (beside > 0 && std::abs(more) > kOnTreeAlone * in_tree[head]) {
        const double growth = std::max(-1.0, more / (beside + in_tree[head]));
        for (auto each = first; each != side; ++each) {
          const double own = growth * each->flow;
          each->flow += own;
          carried[each->edge] += own;
          pending[ends[each->edge].tail] += own;
          more -= own;
        }
      }
      carried[*edge] += more;
      pending[tail] += more;
    }
    pending[bush.origin.node] = 0;
  }

  const EdgeEnds* ends;
  std::size_t edge_count;
  Vector pending;            // Per node.
  std::vector<Vector> sums;  // Per period and node.
  Vector drawn = {};         // Per group and node.
  Vector flow;               // Per daily edge.
  double trips = 0;

  // Per period, for the rule. The edges' costs are those of `layer` and its kind.
  int layer = -1;
  std::vector<Vector> edge_cost = {};
  std::vector<Vector> cost = {};
  std::vector<Demand<double>> demand = {};
};

TreeDemand::Change TreeDemand::walk_all(auto visit, Vector* per_arc) {
  const Layers& layers = *state_.layers;
  struct Carried {
    std::vector<std::pair<int, Vector>> flows;  // By a kind's first layer, where that is asked for.
    double trips;
  };
  Change whole{Vector(layers.link_count())};
  merge_parts(
      parts_.count(),
      [&](int part) {
        Walk walk(layers);
        Carried carried{};
        for (int index = parts_.begin_of(part), end = parts_.end_of(part); index < end; ++index) {
          const OriginDay day = layers.day(index);
          const int layer = layers.first_layer_of(day);
          if (bushes_[day.front().index]->untolled_cost) visit(walk, day);
          if (index + 1 == end) {
            carried.flows.emplace_back(layer, std::move(walk.flow));
          } else if (per_arc != nullptr && layers.first_layer_of(layers.day(index + 1)) != layer) {
            carried.flows.emplace_back(layer,
                                       std::exchange(walk.flow, Vector(layers.daily_edge_count())));
          }
        }
        carried.trips = walk.trips;
        return carried;
      },
      [&](const Carried& carried) {
        whole.trips += carried.trips;
        for (const auto& each : carried.flows) {
          if (per_arc != nullptr) add_to(&(*per_arc)[layers.arc(each.first, 0)], each.second);
          layers.for_each_daily_road(
              [&](int edge, int link) { whole.load[link] += each.second[edge]; });
        }
      });
  return whole;
}

void TreeDemand::respond(Walk& walk, OriginDay day, auto per_edge, auto rise_of, auto take,
                         auto after) {
  const Layers& layers = *state_.layers;
  const bool retimes = !own_[day.front().index].pull.empty();
  const auto drawn_in = [&](int period) {
    return &walk.drawn[layers.rings().group_of(period) * walk.pending.size()];
  };
  if (retimes) walk.drawn.assign(layers.rings().group_count() * walk.pending.size(), 0.0);
  for (const LayerOrigin& member : day) {
    const double* sum = walk.sum_down(*bushes_[member.index], member.period, per_edge(member));
    if (!retimes) continue;
    const Own& own = own_[member.index];
    double* drawn = drawn_in(member.period);
    for (int index = 0; index < size_of(own.pairs); ++index) {
      const int destination = own.pairs[index].destination;
      drawn[destination] += own.pull[index] * rise_of(own, index, sum[destination]);
    }
  }
  for (const LayerOrigin& member : day) {
    Own& own = own_[member.index];
    const double* sum = walk.sums[member.period].data();
    const auto take_all = [&](auto pulled) {
      double trips = 0;
      for (int index = 0, count = size_of(own.pairs); index < count; ++index) {
        const auto [destination, fall] = own.pairs[index];
        const double fewer =
            fall * rise_of(own, index, sum[destination]) - pulled(index, destination);
        take(own, index, fewer);
        trips += std::abs(fewer);
      }
      walk.trips += trips;
    };
    if (retimes) {
      take_all([pull = own.pull.data(), drawn = drawn_in(member.period)](
                   int index, int destination) { return pull[index] * drawn[destination]; });
    } else {
      take_all([](int, int) { return 0.0; });
    }
    after(member);
  }
}

void TreeDemand::carry_lack(Walk& walk, OriginDay day) const {
  for (const LayerOrigin& member : day) {
    const Own& own = own_[member.index];
    for (int index = 0; index < size_of(own.pairs); ++index) {
      walk.pending[own.pairs[index].destination] += own.lack[index];
      walk.trips += std::abs(own.lack[index]);
    }
    walk.carry_up(*bushes_[member.index], member.period);
  }
}

void TreeDemand::set_falls(Walk& walk, OriginDay day) {
  const Layers& layers = *state_.layers;
  if (const int first = layers.first_layer_of(day); std::exchange(walk.layer, first) != first) {
    walk.edge_cost.resize(layers.period_count());
    walk.cost.resize(layers.period_count());
    walk.demand.resize(layers.period_count());
    for (int period = 0; period < layers.period_count(); ++period)
      state_.edge_costs(first + period, walk.edge_cost[period]);
  }
  const DemandRule rule = layers.demand_rule(walk.layer);
  for (Demand<double>& each : walk.demand) each.ask_nothing();
  for (const LayerOrigin& member : day) {
    const Bush& bush = *bushes_[member.index];
    const double* sum = walk.sum_down(bush, member.period, walk.edge_cost[member.period].data());
    Own& own = own_[member.index];
    Vector& cost = walk.cost[member.period];
    const std::size_t count = bush.made.size();
    own = {std::vector<Pair>(count), Vector(count), std::vector<float>(count),
           std::vector<float>(rule.retimes() ? count : 0)};
    cost.resize(count);
    bush.for_each_pair(layers, [&](int pair, int destination, double) {
      own.pairs[pair - bush.origin.begin].destination = destination;
      cost[pair - bush.origin.begin] = sum[destination];
    });
    walk.demand[member.period].ask(bush.origin.begin, bush.origin.end, *bush.untolled_cost, cost);
  }
  rule.apply(walk.demand, Surplus::kLeftOut);

  walk.drawn.assign(rule.retimes() ? layers.rings().group_count() * walk.pending.size() : 0, 0.0);
  const auto reach_of = [&](const LayerOrigin& member, int index) -> double& {
    return walk.drawn[layers.rings().group_of(member.period) * walk.pending.size() +
                      own_[member.index].pairs[index].destination];
  };
  for (const LayerOrigin& member : day) {
    const Vector& made = bushes_[member.index]->made;
    const Demand<double>& demand = walk.demand[member.period];
    Own& own = own_[member.index];
    for (int index = 0; index < size_of(made); ++index) {
      const double wanted =
          layers.pce_trips(member.layer, demand.begin + index) * demand.share[index];
      own.lack[index] = trust_ * (wanted - made[index]);
      own.wanted[index] = static_cast<float>(wanted);
      if (!rule.retimes() || demand.flight[index] == 0) {
        own.pairs[index].fall = static_cast<float>(
            trust_ * fall_of(made[index], wanted, demand.cost[index], demand.slope[index]));
        continue;
      }
      const double trips = own.pull[index] =
          static_cast<float>(trust_ * trips_between(made[index], wanted));
      own.pairs[index].fall =
          static_cast<float>(trips * (demand.flight[index] - demand.slope[index]));
      reach_of(member, index) += trips / demand.flight[index];
    }
  }
  for (const LayerOrigin& member : day) {
    std::vector<float>& pull = own_[member.index].pull;
    for (int index = 0; index < size_of(pull); ++index) {
      if (pull[index] > 0)
        pull[index] = static_cast<float>(pull[index] / std::sqrt(reach_of(member, index)));
    }
  }
}

TreeDemand::TreeDemand(const ArcState& state, std::vector<std::shared_ptr<Bush>>& bushes,
                       Parts parts, double trust)
    : state_(state), bushes_(bushes), parts_(parts), trust_(trust), own_(bushes.size()) {
  lacking_ = walk_all([&](Walk& walk, OriginDay day) {
    set_falls(walk, day);
    carry_lack(walk, day);
  });
}

void TreeDemand::add_weight(int origin, std::span<const double> more) {
  const Routing& routing = state_.layers->routing();
  Vector sum(routing.state_count());
  sum_down_tree(*bushes_[origin], routing.ends.data(), more.data(), sum.data());
  Own& own = own_[origin];
  for (const Pair& pair : own.pairs) own.more_weight.push_back(sum[pair.destination]);
}

void TreeDemand::weigh(const Vector& weight) {
  const Layers& layers = *state_.layers;
  lacking_ = {};
  walk_all([&](Walk& walk, OriginDay day) {
    const double vehicles = 1 / layers[day.front().layer].users->pce;
    respond(
        walk, day,
        [&](const LayerOrigin& member) { return layers.edges_of(member.layer, weight).data(); },
        [&](const Own& own, int index, double sum) {
          return vehicles * sum + (own.more_weight.empty() ? 0 : own.more_weight[index]);
        },
        [](Own& own, int index, double fewer) { own.lack[index] = -fewer; },
        [](const LayerOrigin&) {});
  });
}

const TreeDemand::Change& TreeDemand::lacking() {
  if (lacking_.load.empty())
    lacking_ = walk_all([&](Walk& walk, OriginDay day) { carry_lack(walk, day); });
  return lacking_;
}

TreeDemand::Change TreeDemand::times(const Vector& rise) {
  const std::vector<Vector> per_edge = state_.layers->on_edges(rise);
  return walk_all([&](Walk& walk, OriginDay day) {
    respond(
        walk, day, [&](const LayerOrigin& member) { return per_edge[member.period].data(); },
        kRouteSum,
        [pending = walk.pending.data()](const Own& own, int index, double fewer) {
          pending[own.pairs[index].destination] += fewer;
        },
        [&](const LayerOrigin& member) { walk.carry_up(*bushes_[member.index], member.period); });
  });
}

void TreeDemand::settle_on(const Vector& rise) {
  const std::vector<Vector> per_edge = state_.layers->on_edges(rise);
  lacking_ = {};
  walk_all([&](Walk& walk, OriginDay day) {
    respond(
        walk, day, [&](const LayerOrigin& member) { return per_edge[member.period].data(); },
        kRouteSum, [](Own& own, int index, double fewer) { own.lack[index] -= fewer; },
        [](const LayerOrigin&) {});
  });
}

void TreeDemand::add_lack_to(Vector& flow) {
  walk_all([&](Walk& walk, OriginDay day) { carry_lack(walk, day); }, &flow);
}

Vector TreeDemand::make_trips() {
  PerThread<OpenBush> opened;
  PerThread<BushTidier> tidiers;
  const auto make = [&](Walk& walk, const LayerOrigin& member) {
    const Own& own = own_[member.index];
    Bush& bush = writable(bushes_[member.index]);
    OpenBush& open = opened.mine(*state_.layers);
    open.open(bush);
    bool untidy = false;
    for (int index = 0; index < size_of(own.pairs); ++index) {
      double& made = bush.made[index];
      const double wanted = own.wanted[index];
      const double after =
          std::clamp(made + own.lack[index], std::min(made, wanted) / kFarthestStep,
                     std::max(made, wanted) * kFarthestStep);
      untidy = untidy || (made == 0) != (after == 0);
      walk.pending[own.pairs[index].destination] += after - std::exchange(made, after);
    }
    walk.carry_up(bush, member.period, open.flow);
    if (!untidy) return;
    std::vector<Bush::Side> removed;
    tidiers.mine(*state_.layers).tidy(bush, removed);
    for (const auto [edge, flow] : removed) walk.flow_in(member.period)[edge] -= flow;
  };
  return walk_all([&](Walk& walk, OriginDay day) {
           for (const LayerOrigin& member : day) make(walk, member);
         })
      .load;
}

// Polak and Ribiere's, which bear with a response that is not quite linear.
void DemandDirections::turn(const Vector& shortfall, const Vector& product) {
  const double size = dot(shortfall, product);
  const double kept = earlier_size_ > 0
                          ? std::max(0.0, (size - dot(earlier_shortfall_, product)) / earlier_size_)
                          : 0;
  rise.resize(shortfall.size());
  load.resize(shortfall.size());
  for (int link = 0; link < size_of(rise); ++link) {
    rise[link] = shortfall[link] + kept * rise[link];
    load[link] = product[link] + kept * load[link];
  }
  earlier_shortfall_ = shortfall;
  earlier_size_ = size;
}

}  // namespace tollsweep
