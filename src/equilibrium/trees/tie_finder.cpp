#include "tollsweep/equilibrium/trees/tie_finder.hpp"

#include <algorithm>
#include <utility>

#include "tollsweep/equilibrium/trees/response_builder.hpp"

namespace tollsweep {
namespace {

// This many trees give slopes to about a percent. A finer loading gets a finer response.
constexpr double kLeastTrees = 16384;
constexpr double kCheapWork = 3e7;  // Trees times links, which small networks may have anyway.
constexpr double kLeastShare = 1.0 / 8;

// Ties that decide less than this share of a mean link's load are thinned at random. A toll's slope
// rests on the ties across it, while the others only pass its effect on.
constexpr double kLightTie = 0.002;
constexpr double kLightTolledTie = 0.0004;
// A tie across a cap turns on all the tolls of its route, and not on one or two. It lies at a leaf,
// and where trees are cheap, those ties are kept down to this share of the usual weight.
constexpr double kLeastShareAtCap = 1.0 / 16;
constexpr double kUsualWidth = 0.33;  // Of the window, in link times, for which these shares are.

// Routes are long and seldom merge, so about this many are kept for each of the trees.
constexpr double kRoutesPerTree = 1;

// The widest window, in typical link deviations.
constexpr double kWindow = 1.3;

constexpr double kNarrowestWindow = 1e-3;

float direction_of(const NearTie& tie) { return tie.cycle() == tie.fingerprint ? 1 : -1; }

}  // namespace

TieRules::TieRules(const TreeSamples& all_samples, const ResponseOptions& options)
    : samples(&all_samples),
      share(std::clamp(std::max(kLeastTrees, kCheapWork / samples->layers->network().road_count()) /
                           samples->tree_count(),
                       kLeastShare, 1.0)),
      narrowing(std::min(1.0, std::cbrt(kLeastTrees / (share * samples->tree_count())))),
      least_window(std::max(options.reach, kNarrowestWindow * options.typical_deviation)),
      most_window(std::max(options.reach, narrowing * kWindow * options.typical_deviation)) {
  const double tree_trips =
      samples->trips / samples->layers->period_count() / (share * samples->tree_count());
  // Ties multiply as the window grows beside a link's time, and are thinned to match.
  const double width = samples->relative_deviation * most_window / options.typical_deviation;
  const double crowding = std::clamp(std::pow(width / kUsualWidth, 1.5), 0.01, 30.0);
  least_tolled_trips = kLightTolledTie * crowding * options.mean_load;
  least_trips = options.every_link ? least_tolled_trips : kLightTie * crowding * options.mean_load;
  least_route_trips = tree_trips / kRoutesPerTree;
  share_at_cap = std::clamp(kLeastTrees * samples->layers->network().road_count() / kCheapWork,
                            kLeastShareAtCap, 1.0);
}

int TieRules::batches_wanted(const SampledOrigin& from) const {
  return std::max(1, static_cast<int>(std::lround(share * from.batches)));
}

bool TieRules::wants(const SampledOrigin& from, int batch) const {
  const std::int64_t wanted = batches_wanted(from);
  const auto start = static_cast<std::int64_t>(samples->key(from, 0) / 2 % from.batches);
  return (start + batch * wanted) % from.batches < wanted;
}

TieFinder::TieFinder(const ResponseBuilder& builder, const KindWalk& shared, int period)
    : builder_(builder),
      rules_(builder.rules()),
      layer_(shared.layer),
      period_(period),
      routing_(rules_.samples->layers->routing()),
      net_(rules_.samples->layers->network().road_count()) {
  if (rules_.samples->layers->cap_charge(shared.layer) > 0) margins_.emplace(shared, period);
}

// Of the difference between the two sides of the cycle in hand. Nothing where one is the other with
// more links or none, and no less to wait or pay: their gap may be small, but never crosses zero.
std::optional<float> TieFinder::net_variance() {
  float variance = 0;
  if (routing_.plain) {
    for (const auto& [edge, sign] : cycle_) variance += edge->deviation * edge->deviation;
    return variance;
  }
  float penalty = 0;
  float charge = 0;
  for (const auto& [edge, sign] : cycle_) {
    net_.add(routing_.link[edge->edge], sign);
    penalty += sign * edge->penalty;
    charge += sign * edge->charge;
  }
  bool gains = false;
  bool loses = false;
  net_.drain([&](int road, float sign) {
    const int link = rules_.samples->layers->network().link_in(period_, road);
    (sign > 0 ? gains : loses) = true;
    variance += static_cast<float>(std::pow(rules_.samples->deviation[link], 2));
  });
  const bool crosses = (gains && loses) || (gains && std::min(penalty, charge) < 0) ||
                       (loses && std::max(penalty, charge) > 0);
  return crosses ? std::optional(variance) : std::nullopt;
}

// Walks back from both ends of the tied edge until the routes meet. A node's last move comes after
// those of all the nodes before it, so the later end is never yet their meeting point.
Cycle TieFinder::trace_cycle(const BatchTrees& trees, const NearTie& tie) {
  const TreeEdge& tied = trees.steps[tie.step];
  cycle_.assign(1, {&tied, 1.0F});
  const int head_move = trees.last_move[tied.head].lane[tie.lane];
  int later = head_move;
  int earlier = trees.last_move[tied.tail].lane[tie.lane];
  float sign = -1;
  for (bool left_head = false; later != earlier;) {
    const bool swapped = earlier > later;
    const int move = swapped ? earlier : later;
    earlier = swapped ? later : earlier;
    sign = swapped ? -sign : sign;
    left_head = left_head || move == head_move;
    const TreeEdge& edge = trees.steps[trees.move_step[move]];
    cycle_.push_back({&edge, sign});
    later = trees.last_move[edge.tail].lane[tie.lane];
    if (later == earlier && !left_head) return {};  // The edge leads back onto its own route.
  }
  const std::optional<float> variance = net_variance();
  if (!variance) return {};
  if (margins_) {
    const std::optional<CapOnCycle> cap = margins_->on_cycle(cycle_, direction_of(tie));
    if (!cap) return {};
    found_.caps.resize(found_.traced.terms.size());
    found_.caps.push_back(*cap);
  }
  std::vector<Response::Entry>& entries = found_.traced.entries;
  const int begin = size_of(entries);
  for (const auto& [edge, coefficient] : cycle_)
    entries.push_back({rules_.samples->layers->arc(period_, edge->edge), coefficient});
  found_.traced.terms.push_back({{begin, size_of(entries)},
                                 layer_,
                                 -1,
                                 Response::Kind::kCycle,
                                 (tie.fingerprint & TreeEdge::kTollCount) != 0});
  const double window =
      std::clamp(rules_.window_for(std::sqrt(*variance)), rules_.least_window, rules_.most_window);
  return {size_of(found_.traced.terms) - 1, static_cast<float>(window)};
}

void TieFinder::add(const SampledOrigin& from, PeriodWalk& walk) {
  BatchTrees& trees = walk.trees;
  const double trips_per_unit = rules_.scale_of(from) * rules_.samples->unit;
  trees.find_ties({static_cast<float>(rules_.most_window),
                   static_cast<float>(rules_.least_trips / trips_per_unit),
                   static_cast<float>(rules_.least_tolled_trips / trips_per_unit),
                   margins_ ? static_cast<float>(rules_.share_at_cap) : 1},
                  ties_);
  if (margins_) {
    margins_->draw_trips(walk);
    std::erase_if(ties_,
                  [&](const NearTie& tie) { return margins_->is_with_own_route(trees, tie); });
  }
  for (const NearTie& tie : ties_) {
    const float margin = margins_ ? direction_of(tie) * margins_->margin_at(trees, tie) : 0;
    found_.ties.push_back({tie.cycle(), tie.gap, static_cast<float>(trips_per_unit * tie.units),
                           trees.value.lane[tie.lane], margin});
  }
  builder_.drop_known(period_, ties_);
  for (const NearTie& tie : ties_) {
    if (traced_.find(tie.cycle()) != nullptr) continue;
    const Cycle cycle = trace_cycle(trees, tie);
    traced_.add(tie.cycle(), cycle);
    found_.cycles.emplace_back(tie.cycle(), cycle);
  }
}

FoundTies TieFinder::take() {
  traced_.clear();
  return std::exchange(found_, {});
}

}  // namespace tollsweep
