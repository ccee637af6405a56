// The links that trips could sensibly take.
//
// Some scales are means over links, such as the variance of a no-travel option. Real files also
// hold links that lead nowhere, and times such as 99999 that stand for "closed". Neither may count.
#pragma once

#include <vector>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct LinksInPlay {
  explicit LinksInPlay(const Network& network);

  // The mean of `value(link)` over `links`; zero where there are none.
  double mean(auto value) const {
    double total = 0;
    for (const int link : links) total += value(link);
    return links.empty() ? 0 : total / size_of(links);
  }

  // Those on some way from an origin to its destinations, unless far longer than a long trip.
  std::vector<int> links;
  // Open links so much longer still that their time is taken for a placeholder.
  std::vector<int> placeholders;
  // The root mean square free-flow time of `links`, or 1 where that is zero.
  double time_scale = 1;
};

}  // namespace tollsweep
