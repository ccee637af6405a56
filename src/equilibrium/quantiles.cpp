#include "tollsweep/equilibrium/quantiles.hpp"

#include <algorithm>
#include <numbers>

#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

// Staggered cuts lie midway between plain ones, which adds a part. Those of twice the count then
// lie half a part from them, so the two counts never send the same travellers over a cliff.
Vector cuts_of(const ValueOfTime& values, int parts, bool staggered) {
  if (!values.varies()) return {0, 1};
  if (!staggered) return ValueOfTime().cuts(parts);
  const Vector halves = values.cuts(2 * parts);
  Vector cuts = {0};
  for (int cut = 1; cut < size_of(halves); cut += 2) cuts.push_back(halves[cut]);
  cuts.push_back(1);
  return cuts;
}

}  // namespace

// The parts are dealt to and fro, so that each strand is near the mean before it is scaled to it.
std::vector<Quantile> quantiles_of(const ValueOfTime& values, int count, bool staggered,
                                   int strands) {
  const Vector cuts =
      strands > 1 ? values.cuts(count * strands) : cuts_of(values, count, staggered);
  std::vector<Quantile> parts;
  Vector shares(strands);
  Vector worth(strands);
  for (int index = 0; index + 1 < size_of(cuts); ++index) {
    const int turn = index % (2 * strands);
    const Quantile& part = parts.emplace_back(
        Quantile{std::min(turn, 2 * strands - 1 - turn), cuts[index + 1] - cuts[index],
                 values.mean_between(cuts[index], cuts[index + 1])});
    shares[part.strand] += part.share;
    worth[part.strand] += part.share * part.value;
  }
  if (strands == 1) return parts;
  for (Quantile& part : parts) {
    part.share /= shares[part.strand];
    part.value *= values.mean() * shares[part.strand] / worth[part.strand];
  }
  return parts;
}

// Origins of unequal size count for fewer.
int strands_for(const Network& network) {
  constexpr double kEnoughOrigins = 40;
  constexpr int kStrands = 16;
  // A no-travel option has a flow for every pair in every layer.
  if (arc_count(network) > network.link_count()) return 1;
  for (int users = 0; users < size_of(network.classes); ++users) {
    if (!network.classes[users].value_of_time.varies()) continue;
    Vector trips;
    for (const DailyOrigin& origin : daily_origins(network, users))
      trips.push_back(trips_from(network, origin));
    if (sum(trips) * sum(trips) <= kEnoughOrigins * dot(trips, trips)) return 1;
  }
  return kStrands;
}

std::vector<std::vector<int>> deal_strands(const Vector& trips, int strands, double usual) {
  const double mean = sum(trips) / size_of(trips);
  Vector dealt(strands);
  std::vector<std::vector<int>> all;
  for (const double own : trips) {
    int count = 1;
    while (count < strands && std::numbers::sqrt2 * count * mean < usual * own) count *= 2;
    const int stride = strands / count;
    Vector by_first(stride);
    for (int strand = 0; strand < strands; ++strand) by_first[strand % stride] += dealt[strand];
    std::vector<int>& taken = all.emplace_back();
    for (auto strand = static_cast<int>(std::ranges::min_element(by_first) - by_first.begin());
         strand < strands; strand += stride) {
      taken.push_back(strand);
      dealt[strand] += own / count;
    }
  }
  return all;
}

}  // namespace tollsweep
