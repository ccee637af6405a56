#include "tollsweep/equilibrium/trees/response_builder.hpp"

#include <algorithm>
#include <bit>
#include <utility>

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
constexpr double kUsualWidth = 0.33;  // Of the window, in link times, for which these shares are.

// Routes are long and seldom merge, so about this many are kept for each of the trees.
constexpr double kRoutesPerTree = 1;

// The widest window, in typical link deviations. A cycle's own is a share of its deviation.
constexpr double kWindow = 1.3;
constexpr double kCycleWindow = 0.45;
constexpr double kNarrowestWindow = 1e-3;

void add_weight(const BatchTrees& trees, int lane, double weight, Response::Term& term) {
  const auto own = static_cast<float>(weight);
  term.weight += own;
  term.valued_weight += own * trees.value.lane[lane];
  term.per_value_weight += own * trees.per_value.lane[lane];
}

// The trips that a thinned choice stands for; zero where it is left out.
double thinned(double trips, double least, std::uint64_t key) {
  return trips >= least ? trips : (Random(key).uniform() * least < trips ? least : 0);
}

}  // namespace

ResponseBuilder::ResponseBuilder(const TreeSamples& samples, const ResponseOptions& options)
    : samples_(&samples),
      share_(std::clamp(
          std::max(kLeastTrees, kCheapWork / samples.layers->link_count()) / samples.tree_count(),
          kLeastShare, 1.0)),
      narrowing_(std::min(1.0, std::cbrt(kLeastTrees / (share_ * samples.tree_count())))),
      least_window_(std::max(options.reach, kNarrowestWindow * options.typical_deviation)),
      most_window_(std::max(options.reach, narrowing_ * kWindow * options.typical_deviation)),
      response_{samples.layers},
      known_(1 << 12),
      entry_of_link_(samples.layers->link_count(), -1) {
  const double tree_trips = samples.trips / (share_ * samples.tree_count());
  // Ties multiply as the window grows beside a link's time, and are thinned to match.
  const double width = samples.relative_deviation * most_window_ / options.typical_deviation;
  const double crowding = std::clamp(std::pow(width / kUsualWidth, 1.5), 0.01, 30.0);
  least_tolled_trips_ = kLightTolledTie * crowding * options.mean_load;
  least_trips_ =
      options.every_link ? least_tolled_trips_ : kLightTie * crowding * options.mean_load;
  least_route_trips_ = tree_trips / kRoutesPerTree;
}

int ResponseBuilder::batches_wanted(const SampledOrigin& from) const {
  return std::max(1, static_cast<int>(std::lround(share_ * from.batches)));
}

bool ResponseBuilder::wants(const SampledOrigin& from, int batch) const {
  const std::int64_t wanted = batches_wanted(from);
  const auto start = static_cast<std::int64_t>(samples_->key(from, 0) / 2 % from.batches);
  return (start + batch * wanted) % from.batches < wanted;
}

ResponseBuilder::Known& ResponseBuilder::find(std::uint32_t fingerprint) {
  const std::size_t mask = known_.size() - 1;
  std::size_t slot = fingerprint & mask;
  while (known_[slot].fingerprint != fingerprint && known_[slot].fingerprint != 0)
    slot = (slot + 1) & mask;
  return known_[slot];
}

float ResponseBuilder::window_for(double variance) const {
  return static_cast<float>(
      std::clamp(narrowing_ * kCycleWindow * std::sqrt(variance), least_window_, most_window_));
}

// Walks back from both ends of the tied edge until the routes meet. A node's last move comes after
// those of all the nodes before it, so the later end is never yet their meeting point.
void ResponseBuilder::trace_cycle(const BatchTrees& trees, const NearTie& tie, Known& known) {
  std::vector<Response::Entry>& entries = response_.entries;
  const TreeEdge& tied = trees.steps[tie.step];
  const int begin = size_of(entries);
  entries.push_back({tied.link, 1});
  float variance = tied.deviation * tied.deviation;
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
    entries.push_back({edge.link, sign});
    variance += edge.deviation * edge.deviation;
    later = trees.last_move[edge.tail].lane[tie.lane];
    if (later == earlier && !left_head) {  // The edge leads back onto its own route.
      entries.resize(begin);
      return;
    }
  }
  known.term = size_of(response_.terms);
  known.window = window_for(variance);
  response_.terms.push_back({begin, size_of(entries), layer_, -1, Response::Kind::kCycle,
                             (tie.fingerprint & TreeEdge::kTollCount) != 0});
  known.band = band_of(response_.terms.back());
}

// The mean route of some lanes.
void ResponseBuilder::add_route_term(const BatchTrees& trees, Response::Kind kind, int pair,
                                     int first_lane, int lanes, double weight) {
  std::vector<Response::Entry>& entries = response_.entries;
  const int begin = size_of(entries);
  for (int lane = first_lane; lane < first_lane + lanes; ++lane) {
    for (int node = trees.destinations[pair - first_pair_]; node != 0;) {
      const TreeEdge& edge = trees.steps[trees.move_step[trees.last_move[node].lane[lane]]];
      if (entry_of_link_[edge.link] < 0) {
        entry_of_link_[edge.link] = size_of(entries);
        entries.push_back({edge.link, 0});
      }
      entries[entry_of_link_[edge.link]].coefficient += 1.0F / static_cast<float>(lanes);
      node = edge.tail;
    }
  }
  response_.terms.push_back({begin, size_of(entries), layer_, pair, kind});
  for (const auto& entry : response_.entries_of(response_.terms.back()))
    entry_of_link_[entry.link] = -1;
  add_weight(trees, first_lane, weight, response_.terms.back());
}

void ResponseBuilder::add_no_travel(const SampledOrigin& from, const BatchDemand& demand,
                                    const BatchTrees& trees) {
  for (int index = 0; index < size_of(demand.options); ++index) {
    const int pair = from.origin.begin + index;
    const double deviation = demand.options[index].deviation;
    const double window = std::max(least_window_, narrowing_ * kCycleWindow * deviation);
    const Floats& away = trees.distance[trees.destinations[index]];
    for (int lane = 0; lane < kBatchLanes; ++lane) {
      if (!(std::abs(away.lane[lane] - demand.home_cost[index].lane[lane]) < window)) continue;
      const double trips = thinned(scale_ * demand.arrivals[index].trips, least_trips_,
                                   hash_of(trees.key, pair, lane));
      if (trips > 0)
        add_route_term(trees, Response::Kind::kNoTravel, pair, lane, 1, trips / (2 * window));
    }
  }
}

void ResponseBuilder::add_elastic(const SampledOrigin& from, const BatchDemand& demand,
                                  const BatchTrees& trees) {
  const double elasticity = (*samples_->layers)[layer_].users->elasticity;
  // Evenly spaced dice keep the right number of each origin's routes.
  double due = Random(trees.key).uniform();
  for (int index = 0; index < 2 * size_of(demand.arrivals); ++index) {
    const double trips = scale_ * kHalfLanes * demand.arrivals[index / 2].trips;
    due += std::min(1.0, trips / least_route_trips_);
    if (due < 1) continue;
    due -= 1;
    if (!(demand.mean_cost[index] > 0)) continue;
    const double made = std::max(trips, least_route_trips_) * (1 + demand.growth[index]);
    add_route_term(trees, Response::Kind::kDemand, from.origin.begin + index / 2,
                   index % 2 * kHalfLanes, kHalfLanes,
                   -elasticity * made / demand.mean_cost[index]);
  }
}

void ResponseBuilder::add(const SampledOrigin& from, const BatchDemand& demand, bool elastic,
                          BatchTrees& trees) {
  if (std::exchange(layer_, from.layer) != from.layer) {
    std::ranges::fill(known_, Known());
    known_count_ = 0;
  }
  first_pair_ = from.origin.begin;
  scale_ = 1.0 * from.batches / batches_wanted(from);
  const double trips_per_unit = scale_ * samples_->unit;
  trees.find_ties(
      {static_cast<float>(most_window_), static_cast<float>(least_trips_ / trips_per_unit),
       static_cast<float>(least_tolled_trips_ / trips_per_unit)},
      ties_);
  while (2 * (known_count_ + ties_.size()) > known_.size()) {
    const std::vector<Known> old = std::exchange(known_, std::vector<Known>(4 * known_.size()));
    for (const Known& known : old) {
      if (known.fingerprint != 0) find(known.fingerprint) = known;
    }
  }
  for (const NearTie& tie : ties_) {
    // A cycle and its reverse are one term.
    const std::uint32_t fingerprint = std::min(tie.fingerprint, 0 - tie.fingerprint);
    Known& known = find(fingerprint);
    if (known.fingerprint == 0) {
      known.fingerprint = fingerprint;
      ++known_count_;
      trace_cycle(trees, tie, known);
    }
    if (known.term >= 0 && tie.gap < known.window) {
      const double weight = trips_per_unit * tie.units / (2 * known.window);
      add_weight(trees, tie.lane, weight, response_.terms[known.term]);
      bands_[known.band].add(weight, tie.gap / known.window);
      if (response_.terms[known.term].tolled) tolled_.add(weight, tie.gap / known.window);
    }
  }
  add_no_travel(from, demand, trees);
  if (elastic) add_elastic(from, demand, trees);
}

int ResponseBuilder::band_of(const Response::Term& term) const {
  return std::min(
      static_cast<int>(std::bit_width(static_cast<unsigned>(term.end - term.begin) / 4)),
      size_of(bands_) - 1);
}

void ResponseBuilder::Band::add(double weight, double gap) {
  total += weight;
  at_zero += weight * (9 - 36 * gap + 30 * gap * gap);  // A parabola's least-squares kernel.
  squares += weight * weight;
}

double ResponseBuilder::Band::correction(double expected) const {
  constexpr double kTiesForHalfTrust = 4000;  // Their noise equals the usual bias, 5%.
  if (total == 0) return expected;
  const double ties = total * total / squares;
  return std::lerp(expected, std::clamp(at_zero / total, 0.5, 1.5),
                   ties / (ties + kTiesForHalfTrust));
}

Response ResponseBuilder::finish() {
  for (Response::Term& term : response_.terms) {
    if (term.kind != Response::Kind::kCycle) continue;
    double correction = bands_[band_of(term)].correction(1);
    if (term.tolled) correction = tolled_.correction(correction);
    for (float* weight : {&term.weight, &term.valued_weight, &term.per_value_weight}) {
      *weight *= static_cast<float>(correction);
    }
  }
  response_.finish();
  return std::move(response_);
}

}  // namespace tollsweep
