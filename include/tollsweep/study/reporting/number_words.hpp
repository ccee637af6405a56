// Numbers as they stand in a sentence.
#pragma once

#include <optional>
#include <string>
#include <utility>

namespace tollsweep {

// Three digits, as in 27,000 and 0.713.
std::string rounded(double value);
// As in 27,012, 615.38 and 0.7134.
std::string in_words(double value);
// Two digits of the error, and the value to the same place, where there is an error to speak of.
std::string in_words(double value, double error);
// Both to the place of the error's second digit, with no commas. Nothing where the error is only
// rounding.
std::optional<std::pair<std::string, std::string>> with_error(double value, double error);

}  // namespace tollsweep
