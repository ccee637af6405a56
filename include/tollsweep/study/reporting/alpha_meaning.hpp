// What a study's alphas come to on its network.
#pragma once

#include <string>

#include "tollsweep/study/study.hpp"

namespace tollsweep {

// A sentence on the perception error of a typical trip; empty where no alpha is above zero. The
// same alpha means less where roads are cut into more links, and this shows it.
std::string meaning_of_alpha(const Study& study);

}  // namespace tollsweep
