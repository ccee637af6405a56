#include "tollsweep/input/links/units.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "tollsweep/base/text.hpp"
#include "tollsweep/input/tables/table.hpp"

namespace tollsweep {
namespace {

struct Unit {
  std::string_view spellings;
  double size;
};

constexpr double kMile = 1609.344;
constexpr double kFoot = 0.3048;

std::optional<double> find(std::span<const Unit> units, std::string_view name) {
  for (const auto& [spellings, size] : units) {
    if (std::ranges::count(split(spellings, ' '), column_key(name)) > 0) return size;
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> metres_in(std::string_view length_unit) {
  constexpr std::array kUnits = {Unit{"mile miles mi", kMile},
                                 Unit{"km kilometer kilometers kilometre kilometres", 1000},
                                 Unit{"m meter meters metre metres", 1},
                                 Unit{"foot feet ft", kFoot}, Unit{"yard yards yd", 3 * kFoot}};
  return find(kUnits, length_unit);
}

std::optional<double> metres_per_hour_in(std::string_view speed_unit) {
  constexpr std::array kUnits = {
      Unit{"mph mi/h mile/hour miles/hour milesperhour", kMile},
      Unit{"kph kmh kmph km/h km/hr kilometer/hour kilometersperhour", 1000},
      Unit{"m/s mps meter/second meterspersecond", 3600}, Unit{"ft/s fps", 3600 * kFoot}};
  return find(kUnits, speed_unit);
}

}  // namespace tollsweep
