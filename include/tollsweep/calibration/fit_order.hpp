// What sets one fit of a calibration apart from the others.
#pragma once

#include <cstdint>

#include "tollsweep/base/bytes.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {

struct FitOrder {
  static constexpr int kNoFold = -1;

  double alpha = 0;
  double doubt = 0;
  int held_out = kNoFold;
  // For a draw: by how many of their deviations the unknowns' centre and the counts are shaken.
  double shake = 0;
  std::uint64_t shake_seed = 0;
  bool aims_at_prior = false;  // Whether the prior's flows stand for the counts.
  Vector prior_flows = {};     // Per count. This and the next are from the study's own model.
  Vector start = {};
};

void fields(auto& archive, Either<FitOrder> auto& o) {
  archive(o.alpha, o.doubt, o.held_out, o.shake, o.shake_seed, o.aims_at_prior, o.prior_flows,
          o.start);
}

}  // namespace tollsweep
