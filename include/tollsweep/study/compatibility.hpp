// Whether the results of one study still hold for another.
#pragma once

#include "tollsweep/study/study.hpp"

namespace tollsweep {

// What changed that makes stored results wrong or would lose them. Added alphas and schemes are no
// such change. `stored_settings` are those that the results were computed with.
std::vector<std::string> incompatible_changes(
    const Study& stored, const std::map<std::string, std::string>& stored_settings,
    const Study& current);

}  // namespace tollsweep
