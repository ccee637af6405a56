// What a study says about a search for tolls.
#pragma once

namespace tollsweep {

inline constexpr int kUsualPoints = 17;

// A search stops when it can promise no more than this share of its gain.
inline constexpr double kLikelyShare = 0.002;
// A step on a costly model must promise this share of the sampling error besides.
inline constexpr double kWorthwhileErrors = 0.2;

struct SearchOptions {
  double min = 0;
  double max = 1;
  // The first samples of one level are at least as close as an even grid of this many; on a large
  // network, only where it is more than usual. Raise it for peaks that are narrow and far from
  // anything else that happens.
  int points = kUsualPoints;
};

}  // namespace tollsweep
