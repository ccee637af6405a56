// Tolls on some arcs.
#pragma once

#include <algorithm>
#include <unordered_map>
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

  int tolled_count() const {
    return static_cast<int>(tolls.size() - std::ranges::count(tolls, 0.0));
  }

  // The same tolls on other arcs, which are zero on those that it lacks.
  Design on(const std::vector<int>& others) const {
    std::unordered_map<int, double> toll_of;
    for (int i = 0; i < size_of(arcs); ++i) toll_of[arcs[i]] = tolls[i];
    Design design{others, {}};
    for (const int arc : others) design.tolls.push_back(toll_of[arc]);
    return design;
  }

  // Without the arcs whose toll is no more than `negligible`.
  Design charged_part(double negligible = 0) const {
    Design charged;
    for (int i = 0; i < size_of(arcs); ++i) {
      if (tolls[i] <= negligible) continue;
      charged.arcs.push_back(arcs[i]);
      charged.tolls.push_back(tolls[i]);
    }
    return charged;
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
