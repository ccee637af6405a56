// Tolls on some arcs.
#pragma once

#include <vector>

#include "tollsweep/base/bytes.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {

struct Design {
  std::vector<int> arcs;
  Vector tolls;  // One for each of `arcs`.

  bool operator==(const Design&) const = default;

  static Design uniform(const std::vector<int>& arcs, double level) {
    return {arcs, Vector(arcs.size(), level)};
  }

  Design without(int index) const {
    Design rest = *this;
    rest.arcs.erase(rest.arcs.begin() + index);
    rest.tolls.erase(rest.tolls.begin() + index);
    return rest;
  }

  Vector over_all(int arc_count) const {
    Vector toll(arc_count);
    for (int i = 0; i < size_of(arcs); ++i) toll[arcs[i]] = tolls[i];
    return toll;
  }

  // The entries of a vector over all arcs that belong to this design.
  Vector select(const Vector& per_arc) const {
    Vector own;
    for (const int arc : arcs) own.push_back(per_arc[arc]);
    return own;
  }
};

void fields(auto& archive, Either<Design> auto& design) { archive(design.arcs, design.tolls); }

}  // namespace tollsweep
