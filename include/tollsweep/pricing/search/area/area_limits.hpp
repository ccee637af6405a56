// What a study says about an area that is to be found.
#pragma once

#include <cstdint>
#include <vector>

#include "tollsweep/base/bytes.hpp"

namespace tollsweep {

// Which links an area charges, by whether their ends lie in it.
enum class AreaRule : std::uint8_t { kCordon, kInside, kTouching, kBoundary };

inline bool takes(AreaRule rule, bool from_within, bool to_within) {
  switch (rule) {
    case AreaRule::kCordon:
      return !from_within && to_within;
    case AreaRule::kInside:
      return from_within && to_within;
    case AreaRule::kTouching:
      return from_within || to_within;
    default:
      return from_within != to_within;
  }
}

struct AreaLimits {
  AreaRule rule = AreaRule::kCordon;
  std::vector<int> around = {};  // The nodes that it must hold. None where no area is sought.
  std::vector<int> within = {};  // Those that it may hold, or none for all.
  int max_links = 0;             // Zero for any number.
};

void fields(auto& archive, Either<AreaLimits> auto& limits) {
  archive(limits.rule, limits.around, limits.within, limits.max_links);
}

}  // namespace tollsweep
