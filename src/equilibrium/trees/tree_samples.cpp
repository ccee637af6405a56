#include "tollsweep/equilibrium/trees/tree_samples.hpp"

#include <algorithm>
#include <map>

#include "tollsweep/base/normal.hpp"

namespace tollsweep {
namespace {

// An origin adds about its trips to this power, over its batches, to the squared flow error. It is
// below two because that error adds up links' errors, and small origins have links of their own.
constexpr double kErrorPower = 1.6;

// Longer chunks would save no time, and an origin would fall into fewer groups.
constexpr int kMostChunkBatches = 32;

// One lane's trips over a chunk, in units. Grown to their limit, they fit 31 bits.
constexpr double kUnitsPerChunk = 0x1p30 / kMostDemandGrowth;

// The top of a lognormal is drawn so seldom, and counts for so much, that no error estimate would
// know of it. So those who hold the last hundredth of all value are taken at their mean.
double value_at(const ValueOfTime& values, double share) {
  constexpr double kTopDeviations = 2.33;
  constexpr double kLeastTail = 1e-9;
  const double top = normal_below(values.spread + kTopDeviations);
  if (values.shape == ValueOfTime::Shape::kLognormal && share > top)
    return values.mean_between(top, 1);
  return values.quantile(std::clamp(share, kLeastTail, 1 - kLeastTail));
}

// Each half of the batch covers the shares from `low` to `high`. Demand responds to the mean cost
// of a half batch, whose lanes must therefore share their value.
Floats draw_values(const UserClass& users, double low, double high, Random& random) {
  Floats values{};
  const double mean = users.value_of_time.mean();
  double within = 0;
  for (int lane = 0; lane < kBatchLanes; ++lane) {
    if (!users.responds()) {
      within = (lane % kHalfLanes + random.uniform()) / kHalfLanes;
    } else if (lane % kHalfLanes == 0) {
      within = random.uniform();
    }
    values.lane[lane] =
        static_cast<float>(value_at(users.value_of_time, std::lerp(low, high, within)) / mean);
  }
  return values;
}

int batches_of(const SampledOrigin& from, double trees) {
  return std::max(1, static_cast<int>(std::lround(from.weight * trees / kBatchLanes)));
}

void share_batches(auto batches_for, TreeSamples& samples) {
  const Layers& layers = *samples.layers;
  double total_weight = 0;
  for (int index = 0; index < layers.day_count(); ++index) {
    const OriginDay day = layers.day(index);
    double trips = 0;
    int pairs = 0;
    for (const LayerOrigin& member : day) {
      trips += trips_from(layers.network(), member.origin);
      pairs += member.origin.end - member.origin.begin;
    }
    const double weight = layers[day.front().layer].users->pce * trips;
    samples.origins.push_back(
        {day, day.front().layer / layers.period_count(), pairs, weight, 0, 0, 0});
    samples.trips += trips;
    total_weight += weight;
  }
  for (SampledOrigin& from : samples.origins) {
    from.weight /= total_weight;
    from.batches = batches_for(from);
    from.first_batch = samples.batch_count;
    from.first_reference = samples.reference_count;
    samples.batch_count += from.batches;
    samples.reference_count += std::size_t{2} * from.batches * from.pair_count;
  }
}

// With retiming, one period may get the whole day's.
double most_trips_at_once(const Layers& layers, OriginDay day) {
  double most = 0;
  for (const LayerOrigin& member : day) {
    const double trips = trips_from(layers.network(), member.origin);
    most = layers[member.layer].users->retiming > 0 ? most + trips : std::max(most, trips);
  }
  return most;
}

// What one pair's rounding takes, the next of its origin and of its destination give back.
void round_trips(const Origin& origin, int trees, std::span<double> owed_to, TreeSamples& samples) {
  double owed_from = 0;
  for (int pair = origin.begin; pair < origin.end; ++pair) {
    const OdPair& od = samples.layers->network().pairs[pair];
    const double exact = od.trips / samples.unit;
    const double owed = std::clamp(owed_from + owed_to[od.destination], -0.499, 0.499);
    const std::int64_t units = std::llround(exact + owed);
    for (double* debt : {&owed_from, &owed_to[od.destination]})
      *debt += exact - static_cast<double>(units);
    samples.destinations[pair] = samples.layers->routing().end[od.destination];
    samples.arrivals[pair] = {static_cast<std::int32_t>(units / trees),
                              static_cast<std::int32_t>(units % trees),
                              static_cast<float>(od.trips / trees)};
  }
}

void share_trips(TreeSamples& samples) {
  const Network& network = samples.layers->network();
  samples.chunk_batches = std::clamp(samples.batch_count / kNoiseGroups, 1, kMostChunkBatches);
  double most_per_tree = 0;
  for (const SampledOrigin& from : samples.origins) {
    const double largest_share = from.cuts ? (*from.cuts)[1] : 1.0 / from.batches;
    most_per_tree = std::max(
        most_per_tree, largest_share * most_trips_at_once(*samples.layers, from.day) / kBatchLanes);
  }
  samples.unit = most_per_tree * samples.chunk_batches / kUnitsPerChunk;
  samples.destinations.resize(network.pairs.size());
  samples.arrivals.resize(network.pairs.size());
  std::vector<Vector> owed_to(network.period_count(), Vector(network.node_count()));
  for (const SampledOrigin& from : samples.origins) {
    for (const LayerOrigin& member : from.day)
      round_trips(member.origin, kBatchLanes * from.batches, owed_to[member.period], samples);
  }
}

void share_values(TreeSamples& samples) {
  if (!values_of_time_vary(samples.layers->network())) {
    std::ranges::fill(samples.batch_values.emplace_back().lane, 1.0F);
    return;
  }
  std::map<std::pair<int, int>, std::shared_ptr<const Vector>> cuts_by_kind_and_count;
  for (SampledOrigin& from : samples.origins) {
    const UserClass& users = *(*samples.layers)[from.day.front().layer].users;
    std::shared_ptr<const Vector>& cuts = cuts_by_kind_and_count[{from.kind, from.batches}];
    if (!cuts) cuts = std::make_shared<Vector>(users.value_of_time.cuts(from.batches));
    if (users.value_of_time.varies() && from.batches > 1) from.cuts = cuts;
    Random random(hash_of(samples.seed, from.kind, from.node()));
    for (int batch = 0; batch < from.batches; ++batch) {
      samples.batch_values.push_back(
          draw_values(users, (*cuts)[batch], (*cuts)[batch + 1], random));
    }
  }
}

// `batches_for(origin)` is called once its weight is known.
void draw_travellers(auto batches_for, TreeSamples& samples) {
  const Layers& layers = *samples.layers;
  for (int layer = 0; layer < layers.size(); ++layer)
    samples.graphs.emplace_back(layers, layers[layer].segment, samples.seed);
  const LinksInPlay& in_play = layers.in_play();
  samples.mean_deviation = in_play.mean([&](int link) { return samples.deviation[link]; });
  const double time =
      in_play.mean([&](int link) { return layers.network().links[link].free_flow_time; });
  samples.relative_deviation = time > 0 ? samples.mean_deviation / time : 1;
  share_batches(batches_for, samples);
  share_values(samples);
  share_trips(samples);
}

}  // namespace

TreeSamples::TreeSamples(const Layers& all_layers, Vector arc_deviation, std::uint64_t base_seed,
                         double trees, int least_batches)
    : layers(&all_layers),
      deviation(std::move(arc_deviation)),
      seed(base_seed),
      trees_asked(trees),
      noise(seed) {
  draw_travellers(
      [&](const SampledOrigin& from) { return std::max(least_batches, batches_of(from, trees)); },
      *this);
}

TreeSamples::TreeSamples(const Layers& period, const TreeSamples& day, int first_link)
    : layers(&period),
      deviation(day.deviation.begin() + first_link,
                day.deviation.begin() + first_link + period.link_count()),
      seed(day.seed),
      trees_asked(day.trees_asked),
      noise(day.noise) {
  const auto name_of = [](const SampledOrigin& from) { return std::pair(from.kind, from.node()); };
  draw_travellers(
      [&](const SampledOrigin& from) {
        return std::ranges::lower_bound(day.origins, name_of(from), {}, name_of)->batches;
      },
      *this);
}

// It is no inverse square, since many origins have their one batch whatever the count.
double TreeSamples::trees_for(double error_ratio) const {
  const auto variance = [&](auto batches) {
    double total = 0;
    for (const SampledOrigin& from : origins)
      total += std::pow(from.weight, kErrorPower) / batches(from);
    return total;
  };
  const double wanted =
      error_ratio * error_ratio * variance([](const SampledOrigin& from) { return from.batches; });
  double trees = kBatchLanes;
  for (; variance([&](const SampledOrigin& from) { return batches_of(from, trees); }) > wanted;)
    trees *= 1.02;
  return trees;
}

double TreeSamples::tree_count_for(double trees) const {
  double batches = 0;
  for (const SampledOrigin& from : origins) batches += batches_of(from, trees);
  return kBatchLanes * batches;
}

std::uint32_t TreeSamples::key(const SampledOrigin& from, int batch) const {
  return static_cast<std::uint32_t>(hash_of(seed, from.kind, from.node(), batch)) | 1U;
}

int TreeSamples::origin_of(int batch) const {
  const auto after = std::ranges::upper_bound(origins, batch, {}, &SampledOrigin::first_batch);
  return static_cast<int>(after - origins.begin()) - 1;
}

Parts TreeSamples::chunks_of(int kind) const {
  const auto first_batch = [&](int of) {
    const int first = layers->first_day_of(of);
    return first == size_of(origins) ? batch_count : origins[first].first_batch;
  };
  return {first_batch(kind), first_batch(kind + 1), chunk_batches};
}

// The batches' units add up to the pair's exactly.
std::span<const Arrival> TreeSamples::arrivals_of(const SampledOrigin& from, const Origin& origin,
                                                  int batch, std::vector<Arrival>& scratch) const {
  const auto even = std::span(arrivals).subspan(origin.begin, origin.end - origin.begin);
  if (!from.cuts) return even;
  const double low = (*from.cuts)[batch];
  const double high = (*from.cuts)[batch + 1];
  const auto weight = static_cast<float>((high - low) * from.batches);
  const double trees = double{kBatchLanes} * from.batches;
  scratch.resize(even.size());
  std::ranges::transform(even, scratch.begin(), [&](const Arrival& each) {
    const double whole = each.units * trees + each.remainder;
    const auto units = static_cast<std::uint64_t>(static_cast<std::int64_t>(whole * high) -
                                                  static_cast<std::int64_t>(whole * low));
    return Arrival{static_cast<std::int32_t>(units / kBatchLanes),
                   batch * kBatchLanes + static_cast<std::int32_t>(units % kBatchLanes),
                   weight * each.trips};
  });
  return scratch;
}

const Floats& TreeSamples::values(const SampledOrigin& from, int batch) const {
  return batch_values[batch_values.size() == 1 ? 0 : from.first_batch + batch];
}

}  // namespace tollsweep
