#include "tollsweep/choice/ghk.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/sobol.hpp>

#ifndef TOLLSWEEP_GHK_BOUND
#define TOLLSWEEP_GHK_BOUND
namespace tollsweep {

// The margins are means less a triangular mix of independent standard normals. A positive margin
// is then a bound on the last normal in its mix, at offset - sum_p weight[p] normal[p]. Where the
// covariance is singular, several margins bound one normal, some of them from below.
struct GhkBound {
  int rival;
  double per_mean;  // The derivative of `offset` by the margin's mean; negative on a lower bound.
  double offset;
  Vector weight;
};

using GhkBounds = std::vector<std::vector<GhkBound>>;  // Per normal.

}  // namespace tollsweep
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "choice/ghk.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "choice/normal-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {

// One normal, drawn between its tightest bounds.
struct Draw {
  Slot value, density, width, adjoint;
  Slot upper_rival, upper_density;
  Slot lower_rival, lower_density;
};

HWY_INLINE void draw_normal(const std::vector<GhkBound>& bounds, Lanes uniform, bool value_needed,
                            const Draw* earlier, Draw& draw) {
  const MillsPolynomial& mills = mills_polynomial();
  Lanes upper = all(kTailEnd);
  Lanes lower = all(-kTailEnd);
  Lanes upper_rival = all(-1);
  Lanes lower_rival = all(-1);
  bool bounded_below = false;
  for (const GhkBound& bound : bounds) {
    Lanes limit = all(bound.offset);
    for (int p = 0; p < size_of(bound.weight); ++p) {
      limit = hn::NegMulAdd(all(bound.weight[p]), get(earlier[p].value), limit);
    }
    if (bound.per_mean > 0) {
      upper_rival = hn::IfThenElse(limit < upper, all(bound.rival), upper_rival);
      upper = hn::Min(upper, limit);
    } else {
      lower_rival = hn::IfThenElse(limit > lower, all(bound.rival), lower_rival);
      lower = hn::Max(lower, limit);
      bounded_below = true;
    }
  }
  const NormalAt top = normal_at(within_tails(upper), mills);
  const NormalAt bottom =
      bounded_below ? normal_at(within_tails(lower), mills) : NormalAt{all(0), all(0)};
  const Lanes width = hn::IfThenElseZero(upper > lower, hn::Max(top.below - bottom.below, all(0)));
  const Quantile quantile = value_needed
                                ? normal_quantile(hn::MulAdd(uniform, width, bottom.below), mills)
                                : Quantile{all(0), all(1)};
  put(draw.value, quantile.z);
  put(draw.density, quantile.density);
  put(draw.width, width);
  put(draw.adjoint, all(0));
  put(draw.upper_rival, upper_rival);
  put(draw.upper_density, top.density);
  put(draw.lower_rival, lower_rival);
  put(draw.lower_density, bottom.density);
}

// Passes the derivative of `chance`, the product of all widths, through one draw.
HWY_INLINE void undo_draw(const std::vector<GhkBound>& bounds, Lanes uniform, Lanes chance,
                          const Draw& draw, Draw* earlier, Slot* slope) {
  const Lanes by_width = hn::IfThenElseZero(chance > all(0), chance / get(draw.width));
  const Lanes by_share = get(draw.adjoint) / get(draw.density);
  const Lanes by_upper = hn::MulAdd(by_share, uniform, by_width) * get(draw.upper_density);
  const Lanes by_lower = hn::MulSub(by_share, all(1) - uniform, by_width) * get(draw.lower_density);
  for (const GhkBound& bound : bounds) {
    const bool upper = bound.per_mean > 0;
    const Lanes by_limit =
        hn::IfThenElseZero(get(upper ? draw.upper_rival : draw.lower_rival) == all(bound.rival),
                           upper ? by_upper : by_lower);
    put(slope[bound.rival], hn::MulAdd(by_limit, all(bound.per_mean), get(slope[bound.rival])));
    for (int p = 0; p < size_of(bound.weight); ++p) {
      put(earlier[p].adjoint,
          hn::NegMulAdd(all(bound.weight[p]), by_limit, get(earlier[p].adjoint)));
    }
  }
}

double simulate(const GhkBounds& bounds, const double* uniforms, std::ptrdiff_t points,
                std::span<double> slope) {
  const int normals = size_of(bounds);
  std::vector<Draw> draws(normals);
  std::vector<Slot> slopes(slope.size());
  Lanes total = all(0);
  for (std::ptrdiff_t point = 0; point < points; point += kLanes) {
    Lanes chance = all(1);
    for (int n = 0; n < normals; ++n) {
      draw_normal(bounds[n], hn::LoadU(Tag(), uniforms + n * points + point), n + 1 < normals,
                  draws.data(), draws[n]);
      chance = chance * get(draws[n].width);
      chance = hn::IfThenZeroElse(chance < all(kLeastChance), chance);
    }
    total = total + chance;
    for (int n = normals - 1; n >= 0 && !slope.empty(); --n) {
      undo_draw(bounds[n], hn::LoadU(Tag(), uniforms + n * points + point), chance, draws[n],
                draws.data(), slopes.data());
    }
  }
  const auto count = static_cast<double>(points);
  for (int i = 0; i < size_of(slope); ++i) slope[i] = sum(slopes[i].lane) / count;
  return hn::GetLane(hn::SumOfLanes(Tag(), total)) / count;
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tollsweep {
namespace {

HWY_EXPORT(simulate);

// A Cholesky factorisation in the order of the alternatives that skips dependent rows.
GhkBounds factorise(const ChoiceView& choice, int chosen) {
  constexpr double kDependent = 1e-11;  // The share of a margin's variance that counts as none.
  GhkBounds bounds;
  std::vector<Vector> pivot_rows;
  for (int i = 0; i < choice.size - 1; ++i) {
    const int rival = ChoiceView::rival(chosen, i);
    const double variance = choice.covariance(chosen, rival, rival);
    Vector row;
    for (int n = 0; n < size_of(bounds); ++n) {
      const int pivot = ChoiceView::rival(chosen, bounds[n].front().rival);
      row.push_back((choice.covariance(chosen, rival, pivot) - dot(row, pivot_rows[n])) /
                    pivot_rows[n].back());
    }
    if (const double rest = variance - dot(row, row); rest > kDependent * variance) {
      row.push_back(std::sqrt(rest));
      pivot_rows.push_back(row);
      bounds.emplace_back();
    }
    while (row.size() > 1 && row.back() * row.back() <= kDependent * variance) row.pop_back();
    const double per_mean = 1 / row.back();
    row.pop_back();
    for (double& weight : row) weight *= per_mean;
    const double mean = choice.cost[rival] - choice.cost[chosen];
    bounds[row.size()].push_back({i, per_mean, mean * per_mean, row});
  }
  return bounds;
}

}  // namespace

Ghk::Ghk(int points, int most_alternatives)
    : points_(static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::max(points, kPadding))))) {
  const std::size_t dimensions = std::max(most_alternatives - 1, 1);
  boost::random::sobol sobol(dimensions);
  // The generator skips the origin. Half a cell is added to put each point at the centre of its
  // own.
  uniforms_.assign(dimensions * points_, 0.5 / points_);
  for (int point = 1; point < points_; ++point) {
    for (std::size_t d = 0; d < dimensions; ++d) {
      uniforms_[d * points_ + point] += static_cast<double>(sobol()) * 0x1p-64;
    }
  }
}

double Ghk::operator()(const ChoiceView& choice, int chosen, std::span<double> slope) const {
  const GhkBounds bounds = factorise(choice, chosen);
  const int points = bounds.size() == 1 ? kPadding : points_;  // One normal needs no simulation.
  return HWY_DYNAMIC_DISPATCH(simulate)(bounds, uniforms_.data(), points, slope);
}

}  // namespace tollsweep
#endif
