// Cuts a distribution of values of time into parts that can be solved as classes.
//
// On a city, many fine parts are dealt into *strands* of a few each, and an origin takes as many
// strands as its trips deserve. Origins that face one detour then take it at different tolls, so
// their errors largely cancel.
#pragma once

#include <vector>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct Quantile {
  int strand;
  double share;  // Of its strand's travellers.
  double value;  // Per hour.
};

// About `count` for each strand, which keeps the mean value. They are equally likely, or else
// `staggered`: they follow the value too, and share no cut with another count.
std::vector<Quantile> quantiles_of(const ValueOfTime& values, int count, bool staggered,
                                   int strands);

// One, unless there are enough origins for their errors to cancel.
int strands_for(const Network& network);

// `trips` is per origin. Each gets evenly spaced strands, and `usual` of them where it has the mean
// size. The strands get about the same trips, in every part of the list.
std::vector<std::vector<int>> deal_strands(const Vector& trips, int strands, double usual);

}  // namespace tollsweep
