// Nodes in the rough order of their distances.
//
// Nodes in one bucket come out as they went in, so a search must take a node again when its
// distance falls after its turn. That is rare, and costs far less than a heap's exact order.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

class BucketQueue {
 public:
  explicit BucketQueue(int node_count) : bucket_of_(node_count, kNone) {}

  // Suits the buckets to these link costs.
  void set_costs(std::span<const double> cost);

  bool holds(int node) const { return bucket_of_[node] != kNone; }

  // Adds the node, or lowers its distance.
  void offer(int node, double distance) {
    const double place = (distance - start_) * per_width_;
    const int bucket = place < kFar ? std::max(static_cast<int>(place), current_) : kFar;
    if (bucket_of_[node] == bucket) return;
    bucket_of_[node] = bucket;
    buckets_[bucket].push_back(node);
    filled_[bucket / 64] |= std::uint64_t{1} << bucket % 64;
  }

  // Calls `visit(node)` until no node is left. It may offer more. `distance` is per node.
  void drain(std::span<const double> distance, auto visit) {
    do {
      for (int word = 0; word < kFar / 64; ++word) {
        while (filled_[word] != 0) {
          current_ = 64 * word + std::countr_zero(filled_[word]);
          std::vector<int>& nodes = buckets_[current_];
          for (std::size_t next = 0; next < nodes.size(); ++next) {  // NOLINT: it grows meanwhile.
            const int node = nodes[next];
            if (bucket_of_[node] != current_) continue;
            bucket_of_[node] = kNone;
            visit(node);
          }
          nodes.clear();
          filled_[word] &= filled_[word] - 1;
        }
      }
    } while (spread_far_nodes(distance));
  }

 private:
  static constexpr int kNone = -1;
  static constexpr int kFar = 2048;  // The last bucket, which holds all beyond the others.

  // Starts the buckets anew at the nearest far node, or at zero where there is none.
  bool spread_far_nodes(std::span<const double> distance);

  std::vector<int> bucket_of_;
  std::vector<std::vector<int>> buckets_ = std::vector<std::vector<int>>(kFar + 1);
  std::array<std::uint64_t, kFar / 64 + 1> filled_ = {};  // One bit for each bucket.
  double start_ = 0;
  double per_width_ = 1;
  int current_ = 0;
};

}  // namespace tollsweep
