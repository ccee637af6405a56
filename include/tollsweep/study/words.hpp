// The study file's words for each choice, in the order of the enumerators.
#pragma once

#include <array>
#include <string_view>

namespace tollsweep {

template <std::size_t kCount>
using Words = std::array<std::string_view, kCount>;

inline constexpr Words<5> kChoiceWords = {"mendell-elston", "clark", "ghk", "monte-carlo", "trees"};
inline constexpr Words<3> kSolverWords = {"newton", "optimal-step", "msa"};
inline constexpr Words<2> kVarianceWords = {"squared", "linear"};
inline constexpr Words<3> kGradientWords = {"sensitivity", "differences", "both"};
inline constexpr Words<7> kTollWords = {"uniform", "each",   "independent", "best",
                                        "fixed",   "target", "marginal"};
inline constexpr Words<6> kMeasureWords = {"revenue_change", "surplus_change",  "travel_time",
                                           "flow",           "volume_capacity", "speed"};
inline constexpr Words<3> kPerWords = {"link", "length", "trip"};
inline constexpr Words<3> kSubsetSearchWords = {"auto", "exhaustive", "greedy"};
inline constexpr Words<3> kValueOfTimeWords = {"fixed", "lognormal", "uniform"};
inline constexpr Words<6> kInputWords = {"demand_scale", "capacity_scale", "value_of_time_scale",
                                         "elasticity",   "seed",           "retiming"};
inline constexpr Words<3> kAdjustWords = {"demand", "free_flow_time", "capacity"};
inline constexpr Words<3> kSetWords = {"single", "grid", "sampled"};

template <std::size_t kCount, typename Enum>
std::string_view word_for(const Words<kCount>& words, Enum value) {
  return words.at(static_cast<std::size_t>(value));
}

}  // namespace tollsweep
