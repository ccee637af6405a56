// The solved points of a store that pass a filter, in the order of the study.
#pragma once

#include <functional>

#include "tollsweep/store/exports/export.hpp"

namespace tollsweep {

// Where a point stands in its study.
struct Station {
  std::string_view kind;  // baseline, profile or optimum.
  double alpha;
  const Scheme* scheme = nullptr;
  std::vector<int> arcs = {};
  std::string links = {};

  std::string_view scheme_name() const {
    return scheme == nullptr ? std::string_view() : scheme->name;
  }
};

class PointWalk {
 public:
  using Visitor = std::function<void(const Station&, const Point&)>;

  // Keeps a reference to the store. Throws InputError where the filter names what it lacks.
  PointWalk(const Snapshot& store, const ExportFilter& filter);

  const std::vector<const Scheme*>& schemes() const { return schemes_; }
  bool takes(double alpha) const { return std::ranges::count(alphas_, alpha) > 0; }

  void baselines(const Visitor& visit) const;
  void profiles(const Visitor& visit) const;
  void optima(const Visitor& visit) const;
  void robust_sets(const std::function<void(const Scheme&, int)>& visit) const;

 private:
  const Study& study_;
  const Results& results_;
  std::vector<const Scheme*> schemes_;
  Vector alphas_;
  bool leading_only_;
};

}  // namespace tollsweep
