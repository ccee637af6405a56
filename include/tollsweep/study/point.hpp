// One solved design.
#pragma once

#include "tollsweep/pricing/design.hpp"
#include "tollsweep/study/columns.hpp"

namespace tollsweep {

struct Point {
  Point() = default;

  // With the columns that follow from a score.
  explicit Point(const Score& score) {
    for (const Column& column : Column::all()) {
      if (const auto of = kColumns[column.index()].of) set(column, of(score));
    }
  }

  // kMissing where it does not apply.
  double get(Column column) const {
    return column.index() < values.size() ? values[column.index()] : kMissing;
  }
  void set(Column column, double value) {
    values.resize(kColumns.size(), kMissing);
    values[column.index()] = value;
  }

  bool converged() const { return get("converged") > 0; }
  void set_converged(bool converged) { set("converged", converged ? 1 : 0); }

  // Empty where the point lacks it.
  const Vector& list(List which) const {
    static const Vector none;
    return which.index() < lists.size() ? lists[which.index()] : none;
  }
  void set_list(List which, Vector numbers) {
    if (which.index() >= lists.size() && numbers.empty()) return;
    if (which.index() >= lists.size()) lists.resize(which.index() + 1);
    lists[which.index()] = std::move(numbers);
  }

  Design design;
  Vector values;
  std::vector<Vector> lists;
};

void fields(auto& archive, Either<Point> auto& point) {
  archive(point.values, point.design, point.lists);
}

}  // namespace tollsweep
