// Tables and their cells, for the screen.
#pragma once

#include "tollsweep/pricing/design.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

using TextRow = std::vector<std::string>;

// The first row is the header. Nothing where there is no other.
std::string table(const std::string& title, const std::vector<TextRow>& rows);

std::string figure(double value);
// Such as "490 ± 20": two digits of the error, and the value to the same place.
std::string figure(double value, double error);
std::string toll_text(const Vector& tolls);
std::string links_text(const Study& study, const Design& design);

}  // namespace tollsweep
