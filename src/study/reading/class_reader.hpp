// The `classes` section of a study.
#pragma once

#include "study/reading/link_selection.hpp"
#include "tollsweep/input/network_source.hpp"

namespace tollsweep {

// All but their bans. Without the section, there is one class with no name.
std::vector<ClassSource> read_classes(const Setting& root, const std::filesystem::path& folder);

// Adds the bans, and checks the classes against the network that was read.
void complete_classes(const Setting& root, const LinkSelector& selector, Network& network);

// A scheme's `toll_multiplier`, per class; empty where it has none.
Vector read_multipliers(const Setting& setting, const Network& network);

}  // namespace tollsweep
