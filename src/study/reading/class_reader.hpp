// The `classes` section of a study.
#pragma once

#include "study/reading/link_selection.hpp"
#include "tollsweep/input/network_source.hpp"

namespace tollsweep {

inline constexpr double kLeastElasticity = -5;
inline constexpr double kMostRetiming = 10;

// All but their bans. Without the section, there is one class with no name. `period` is an entry
// of `periods`, or is absent.
std::vector<ClassSource> read_classes(const Setting& root, const Setting& period,
                                      const std::filesystem::path& folder);

// Puts a scenario's `demand`, `matrix` and `lookup` in the place of the network's, or else gives
// that whole table to each of the `chosen` classes. `period` is as above. With `is_own`, the table
// is that period's whatever it is called.
void replace_demand(const Setting& root, const Setting& scenario, const Setting& period,
                    bool is_own, const std::vector<int>& chosen,
                    const std::filesystem::path& folder, std::vector<ClassSource>& classes);

// Adds the bans, and checks the classes against the network that was read.
void complete_classes(const Setting& root, const LinkSelector& selector, Network& network);

// A scheme's `toll_multiplier`, per class; empty where it has none.
Vector read_multipliers(const Setting& setting, const Network& network);

}  // namespace tollsweep
