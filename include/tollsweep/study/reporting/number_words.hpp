// Numbers as they stand in a sentence.
#pragma once

#include <optional>
#include <string>

namespace tollsweep {

// Three digits, as in 27,000 and 0.713.
std::string rounded(double value);
// As in 27,012, 615.38 and 0.7134.
std::string in_words(double value);
// Two digits of the error, and the value to the same place, where there is an error to speak of.
std::string in_words(double value, double error);
// The decimal places that leave two digits of the error. There are none where it is only rounding.
std::optional<int> places_for(double value, double error);

}  // namespace tollsweep
