// Whether the results of one study still hold for another.
#pragma once

#include "tollsweep/study/study.hpp"

namespace tollsweep {

// What changed that makes stored results wrong or would lose them. Added alphas, schemes and
// scenarios are no such change.
std::vector<std::string> incompatible_changes(const Study& stored, const Study& current);

// A hash of all that the results depend on. It tells whose they are where the stored study is
// damaged.
std::uint64_t seal_of(const Study& study);
// Those that release 0.2.0 may have given the study. They leave out its ids and its unit of time.
std::vector<std::uint64_t> first_seals_of(const Study& study);

}  // namespace tollsweep
