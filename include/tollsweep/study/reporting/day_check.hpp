// What a day's inputs come to, for a look before the study is run.
#pragma once

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// From a rough Wardrop equilibrium with no toll. The last two are infinite where it overflows.
struct PeriodLoad {
  double trips;
  double volume_capacity;  // The mean over the free-flow time that is spent on links that congest.
  double slowness;         // Travel time over that on the same links at free flow.
};

std::vector<PeriodLoad> period_loads(const Network& network);

// Where a period's trips and capacities look out of scale with each other.
std::vector<std::string> doubts_of_scale(const Network& network,
                                         const std::vector<PeriodLoad>& loads);

// How many trips can move, and how many a charge in the peak would, in sentences.
std::vector<std::string> meaning_of_retiming(const Network& network);

}  // namespace tollsweep
