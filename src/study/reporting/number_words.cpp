#include "tollsweep/study/reporting/number_words.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {
namespace {

constexpr double kTooLongToSpell = 1e15;

// `places` may be below zero.
std::string to_places(double value, int places) {
  const double unit = std::pow(10.0, -places);
  return fmt::format("{:.{}f}", std::round(value / unit) * unit + 0.0, std::max(places, 0));
}

std::string with_commas(std::string text) {
  const auto point = static_cast<int>(std::min(text.find('.'), text.size()));
  for (int at = point - 3; at > (text[0] == '-' ? 1 : 0); at -= 3) text.insert(at, 1, ',');
  return text;
}

}  // namespace

std::string rounded(double value) {
  const double near = parse_number(fmt::format("{:.3g}", value + 0.0)).value_or(value);
  if (std::abs(near) < 1000 || std::abs(near) >= kTooLongToSpell)
    return fmt::format("{:.3g}", near);
  return with_commas(to_places(near, 0));
}

std::string in_words(double value) {
  const double size = std::abs(value);
  if (size >= 1e4 && size < kTooLongToSpell) return with_commas(to_places(value, 0));
  return size >= 100 && size < 1e4 ? fmt::format("{:.2f}", value)
                                   : fmt::format("{:.4g}", value + 0.0);
}

std::optional<std::pair<std::string, std::string>> with_error(double value, double error) {
  constexpr double kRounding = 1e-9;
  if (!(error > kRounding * std::abs(value))) return std::nullopt;
  const int places = 1 - static_cast<int>(std::floor(std::log10(error)));
  return std::pair(to_places(value, places), to_places(error, places));
}

std::string in_words(double value, double error) {
  const auto both = with_error(value, error);
  return both ? with_commas(both->first) + " ± " + with_commas(both->second) : in_words(value);
}

}  // namespace tollsweep
