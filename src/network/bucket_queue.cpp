#include "tollsweep/network/bucket_queue.hpp"

#include <algorithm>

namespace tollsweep {

void BucketQueue::set_costs(std::span<const double> cost) {
  constexpr double kBucketsPerLink = 4;  // Few links are then shorter than a bucket is wide.
  Vector usual;
  std::ranges::copy_if(cost, std::back_inserter(usual),
                       [](double value) { return std::isnormal(value); });
  if (usual.empty()) return;
  const auto median = usual.begin() + size_of(usual) / 2;
  std::ranges::nth_element(usual, median);
  per_width_ = std::min(kBucketsPerLink / *median, std::numeric_limits<double>::max());
}

bool BucketQueue::spread_far_nodes(std::span<const double> distance) {
  std::vector<int> far;
  std::ranges::copy_if(buckets_[kFar], std::back_inserter(far),
                       [&](int node) { return bucket_of_[node] == kFar; });
  buckets_[kFar].clear();
  current_ = 0;
  start_ = 0;
  if (far.empty()) return false;
  start_ = distance[std::ranges::min(far, {}, [&](int node) { return distance[node]; })];
  for (const int node : far) {
    bucket_of_[node] = kNone;
    offer(node, distance[node]);
  }
  return true;
}

}  // namespace tollsweep
