#include "tollsweep/calibration/sites.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "tollsweep/base/random.hpp"

namespace tollsweep {

std::vector<int> sites_of(const Network& network) {
  std::vector<int> joined(network.counts.size());  // An earlier count of its site, or itself.
  std::iota(joined.begin(), joined.end(), 0);
  const auto first_of = [&](int count) {
    while (joined[count] != count) count = joined[count] = joined[joined[count]];
    return count;
  };
  std::map<std::pair<int, int>, int> first_between;
  for (int count = 0; count < size_of(joined); ++count) {
    for (const int index : network.counts[count].links) {
      const Link& link = network.links[index];
      const int one =
          first_of(first_between.try_emplace(std::minmax(link.from, link.to), count).first->second);
      const int other = first_of(count);
      joined[std::max(one, other)] = std::min(one, other);
    }
  }
  std::vector<int> sites(joined.size());
  for (int count = 0, next = 0; count < size_of(sites); ++count)
    sites[count] = first_of(count) == count ? next++ : sites[first_of(count)];
  return sites;
}

int site_count(const Network& network) {
  return network.counts.empty() ? 0 : std::ranges::max(sites_of(network)) + 1;
}

std::vector<int> folds_of(const Network& network, int folds, std::uint64_t seed) {
  std::vector<int> fold_of = sites_of(network);
  if (fold_of.empty()) return fold_of;
  const std::vector<int> order = Random(seed).permutation(std::ranges::max(fold_of) + 1);
  for (int& each : fold_of) each = order[each] % folds;
  return fold_of;
}

}  // namespace tollsweep
