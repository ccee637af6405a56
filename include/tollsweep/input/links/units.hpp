// The units of length and speed that GMNS files name.
#pragma once

#include <optional>
#include <string_view>

namespace tollsweep {

inline constexpr std::string_view kLengthUnits = "mile, km, meter, foot or yard";
inline constexpr std::string_view kSpeedUnits = "mph, kph, m/s or ft/s";

std::optional<double> metres_in(std::string_view length_unit);
std::optional<double> metres_per_hour_in(std::string_view speed_unit);

}  // namespace tollsweep
