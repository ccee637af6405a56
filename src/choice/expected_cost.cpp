#include "tollsweep/choice/expected_cost.hpp"

#include <algorithm>
#include <array>

namespace tollsweep {
namespace {

// The four-point Gauss-Lobatto rule on [-1, 1] and its Kronrod extension. They include the ends, so
// a sharp switch between alternatives cannot hide beside one.
constexpr int kNodes = 7;
constexpr double kOuter = 0.81649658092772603;  // sqrt(2 / 3)
constexpr double kInner = 0.44721359549995794;  // sqrt(1 / 5)
constexpr std::array<double, kNodes> kNode = {-1, -kOuter, -kInner, 0, kInner, kOuter, 1};
constexpr std::array<double, kNodes> kLobatto = {1 / 6.0, 0, 5 / 6.0, 0, 5 / 6.0, 0, 1 / 6.0};
constexpr std::array<double, kNodes> kKronrod = {11 / 210.0,  72 / 245.0, 125 / 294.0, 16 / 35.0,
                                                 125 / 294.0, 72 / 245.0, 11 / 210.0};

// One choice at several points of the line from the anchor's costs to its own.
class Line {
 public:
  Line(const Chooser& chooser, const ChoiceView& choice, const double* anchor, int points)
      : chooser_(chooser),
        size_(choice.size),
        sets_(std::vector(points, size_)),
        choices_(sets_),
        start_(anchor, anchor + size_),
        change_(size_),
        cost_(sets_.alternative_count) {
    for (const ChoiceSet& set : sets_.sets) {
      std::copy_n(choice.spread, size_ * size_, &sets_.spread[set.first_cell]);
    }
    for (int k = 0; k < size_; ++k) change_[k] = choice.cost[k] - anchor[k];
  }

  void solve(double middle, double half_width) {
    for (int node = 0; node < size_of(sets_.sets); ++node) {
      const double at = middle + half_width * kNode[node];
      for (int k = 0; k < size_; ++k) cost_[node * size_ + k] = start_[k] + at * change_[k];
    }
    chooser_.choose(sets_, cost_, true, choices_);
  }

  std::span<const double> probability(int node) const {
    return std::span(choices_.probability).subspan(sets_.sets[node].first, size_);
  }

  // Stein's lemma: E[min C] = sum_k P_k c_k - sum_jk spread_jk (dP_k / dc_j) / 2, at the first
  // point.
  double direct_value() const {
    const auto spread =
        std::span(sets_.spread).subspan(sets_.sets[0].first_cell, std::size_t(size_) * size_);
    return dot(probability(0), cost_) -
           0.5 * dot(spread, std::span(choices_.jacobian).subspan(sets_.sets[0].first_cell));
  }

  // The integral of P . change over the stretch that was solved last. By parts, its derivative is
  // P at the line's end, plus the integral of s (J' - J) change, which is added to `gradient`.
  double integrate(double middle, double half_width, std::span<double> gradient) {
    double fine = 0;
    double coarse = 0;
    for (int node = 0; node < kNodes; ++node) {
      const double value = half_width * dot(probability(node), change_);
      fine += kKronrod[node] * value;
      coarse += kLobatto[node] * value;
    }
    const auto [least, most] = std::ranges::minmax(change_);
    if (std::abs(fine - coarse) > 1e-8 * (most - least) + 1e-14 * std::max(most, -least) &&
        half_width > 1e-9) {
      fine = 0;
      for (const double centre : {middle - half_width / 2, middle + half_width / 2}) {
        solve(centre, half_width / 2);
        fine += integrate(centre, half_width / 2, gradient);
      }
      return fine;
    }
    for (int node = 0; node < kNodes; ++node) {
      const double weight = half_width * kKronrod[node] * (middle + half_width * kNode[node]);
      const double* slope = &choices_.jacobian[sets_.sets[node].first_cell];
      for (int j = 0; j < size_; ++j) {
        for (int k = 0; k < size_; ++k) {
          gradient[j] += weight * (slope[j * size_ + k] - slope[k * size_ + j]) * change_[k];
        }
      }
    }
    return fine;
  }

 private:
  const Chooser& chooser_;
  int size_;
  ChoiceSets sets_;
  Choices choices_;
  Vector start_;
  Vector change_;
  Vector cost_;
};

}  // namespace

double expected_least_cost(const Chooser& chooser, const ChoiceView& choice, const double* anchor,
                           std::span<double> gradient) {
  const bool direct = chooser.exact() || std::equal(anchor, anchor + choice.size, choice.cost);
  const int points = direct ? 1 : kNodes;
  Line line(chooser, choice, direct ? choice.cost : anchor, points);
  line.solve(0.5, 0.5);
  std::ranges::copy(line.probability(points - 1), gradient.begin());
  const double at_anchor = line.direct_value();
  return direct ? at_anchor : at_anchor + line.integrate(0.5, 0.5, gradient);
}

}  // namespace tollsweep
