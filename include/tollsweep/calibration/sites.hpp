// Which counts are held out together. A *site* is the counts between the same two nodes, in either
// direction and in any period or class. A count of several roads joins their sites.
#pragma once

#include <cstdint>
#include <vector>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// Per count, from 0.
std::vector<int> sites_of(const Network& network);
int site_count(const Network& network);

// Per count. They follow where the counts are, and never what they are.
std::vector<int> folds_of(const Network& network, int folds, std::uint64_t seed);

}  // namespace tollsweep
