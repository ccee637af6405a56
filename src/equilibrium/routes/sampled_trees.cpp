#include "tollsweep/equilibrium/routes/sampled_trees.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equilibrium/routes/sampled_trees.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Label correcting: sweeps the nodes in `order` and relaxes the edges of those whose distance fell
// in any sample. The order is that of the mean costs, so a few sweeps settle every sample.
void settle(const Graph& graph, const std::vector<int>& order, const float* mean,
            const float* deviation, const std::uint32_t* tag, const int* place, const float* noise,
            SampledNode* nodes, std::uint8_t* stale) {
  const hn::CappedTag<float, kSamplesPerBatch> real;
  const hn::RebindToUnsigned<decltype(real)> bits;
  const hn::RebindToSigned<decltype(real)> index;
  for (bool swept = true; swept;) {
    swept = false;
    for (const int node : order) {
      if (stale[node] == 0) continue;
      stale[node] = 0;
      swept = true;
      const SampledNode& from = nodes[node];
      for (const auto [head, edge] : graph.leaving(node)) {
        SampledNode& to = nodes[head];
        const float* error = noise + std::ptrdiff_t{place[edge]} * kSamplesPerBatch;
        bool fell = false;
        for (std::size_t i = 0; i < kSamplesPerBatch; i += hn::Lanes(real)) {
          const auto cost =
              hn::Add(hn::Set(real, mean[edge]),
                      hn::Mul(hn::Set(real, deviation[edge]), hn::LoadU(real, error + i)));
          const auto offer = hn::Add(hn::Load(real, from.distance + i), hn::ZeroIfNegative(cost));
          const auto known = hn::Load(real, to.distance + i);
          const auto better = hn::Lt(offer, known);
          const auto print =
              hn::Add(hn::Load(bits, from.fingerprint + i), hn::Set(bits, tag[edge]));
          hn::Store(hn::Min(offer, known), real, to.distance + i);
          hn::Store(hn::IfThenElse(hn::RebindMask(bits, better), print,
                                   hn::Load(bits, to.fingerprint + i)),
                    bits, to.fingerprint + i);
          hn::Store(hn::IfThenElse(hn::RebindMask(index, better), hn::Set(index, edge),
                                   hn::Load(index, to.last_edge + i)),
                    index, to.last_edge + i);
          fell |= !hn::AllFalse(real, better);
        }
        stale[head] |= static_cast<std::uint8_t>(fell);
      }
    }
  }
}

unsigned unmatched(const std::uint32_t* winners, std::span<const std::uint32_t> known) {
  const hn::CappedTag<std::uint32_t, kSamplesPerBatch> bits;
  unsigned result = 0;
  for (std::size_t i = 0; i < kSamplesPerBatch; i += hn::Lanes(bits)) {
    const auto winner = hn::LoadU(bits, winners + i);
    auto matched = hn::FirstN(bits, 0);
    for (const std::uint32_t print : known) {
      matched = hn::Or(matched, hn::Eq(winner, hn::Set(bits, print)));
    }
    std::uint8_t bytes[8] = {};
    hn::StoreMaskBits(bits, matched, bytes);
    result |= (bytes[0] | unsigned{bytes[1]} << 8) << i;
  }
  return ~result & ((1U << kSamplesPerBatch) - 1);
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tollsweep {
namespace {

HWY_EXPORT(settle);
HWY_EXPORT(unmatched);

constexpr std::size_t kOffsets = 1 << 16;
constexpr double kLargestCost = 1e30;  // Sums along a route must stay within a float.

}  // namespace

unsigned samples_outside(std::span<const std::uint32_t, kSamplesPerBatch> winners,
                         std::span<const std::uint32_t> known) {
  return HWY_DYNAMIC_DISPATCH(unmatched)(winners.data(), known);
}

PerceptionErrors::PerceptionErrors(const Network& roads, const Routing& ways,
                                   const Vector& arc_deviation, std::uint64_t base_seed)
    : network(&roads),
      routing(&ways),
      graph(roads, ways),
      seed(base_seed),
      noise(kOffsets + (roads.links.size() + 1) * kSamplesPerBatch) {
  std::vector<int> arcs = ways.link;
  for (int arc = roads.link_count(); arc < size_of(arc_deviation); ++arc) arcs.push_back(arc);
  for (const int arc : arcs) {
    const bool joins = arc == Routing::kNone;
    deviation.push_back(joins ? 0 : static_cast<float>(std::min(arc_deviation[arc], kLargestCost)));
    tag.push_back(joins ? 0 : static_cast<std::uint32_t>(arc_tag(arc)));
  }
  for (const int link : ways.link) place.push_back(std::max(link, 0));
  Random random(seed);
  boost::random::normal_distribution<double> normal;
  for (float& error : noise) error = static_cast<float>(normal(random));
}

SampledTrees::SampledTrees(const PerceptionErrors& errors, const Vector& arc_cost)
    : errors_(errors),
      mean_tree_(errors.graph),
      nodes_(errors.graph.node_count()),
      stale_(nodes_.size()) {
  for (const double cost : arc_cost) cost_.push_back(std::clamp(cost, 0.0, kLargestCost));
  mean_.assign(cost_.begin(), cost_.end());
}

void SampledTrees::set_origin(int node) {
  origin_ = node;
  mean_tree_.grow(errors_.routing->start[node], cost_);
  reached_.clear();
  for (int other = 0; other < errors_.graph.node_count(); ++other) {
    if (mean_tree_.distance(other) < kInfinity) reached_.push_back(other);
  }
}

void SampledTrees::grow(int batch) {
  batch_seed_ = hash_of(errors_.seed, origin_, batch);
  for (const int node : reached_) {
    std::ranges::fill(nodes_[node].distance, std::numeric_limits<float>::infinity());
  }
  const int start = errors_.routing->start[origin_];
  nodes_[start] = {};
  stale_[start] = 1;
  HWY_DYNAMIC_DISPATCH(settle)
  (errors_.graph, mean_tree_.order(), mean_.data(), errors_.deviation.data(), errors_.tag.data(),
   errors_.place.data(), errors_.noise.data() + batch_seed_ % kOffsets, nodes_.data(),
   stale_.data());
}

std::span<const std::uint32_t, kSamplesPerBatch> SampledTrees::best(int pair) {
  const SampledNode& node = nodes_[errors_.routing->end[errors_.network->pairs[pair].destination]];
  if (!errors_.network->pairs[pair].elastic()) return node.fingerprint;
  const int arc = errors_.routing->edge_count() + pair;
  const float* error = errors_.noise.data() + hash_of(batch_seed_, pair) % kOffsets;
  for (int sample = 0; sample < kSamplesPerBatch; ++sample) {
    const bool stays = mean_[arc] + errors_.deviation[arc] * error[sample] < node.distance[sample];
    best_[sample] = stays ? errors_.tag[arc] : node.fingerprint[sample];
  }
  return best_;
}

Route SampledTrees::route(int pair, int sample) const {
  const Routing& routing = *errors_.routing;
  Route edges;
  for (int node = routing.end[errors_.network->pairs[pair].destination];
       node != routing.start[origin_];) {
    edges.push_back(nodes_[node].last_edge[sample]);
    node = errors_.graph.tail[edges.back()];
  }
  std::ranges::reverse(edges);
  return routing.links_along(edges);
}

}  // namespace tollsweep
#endif
