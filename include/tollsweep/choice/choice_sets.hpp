// Many small probit choices in flat arrays. Each traveller takes the alternative of least
// perceived cost, and perceived costs are jointly normal.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "tollsweep/base/threads.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {

// Vector kernels read this many numbers past either end of an array, and discard them.
inline constexpr int kPadding = 16;

// One choice. spread[i * size + j] is the variance of the difference between the perceived costs
// of i and j. It is positive off the diagonal; the covariance behind it may be singular.
struct ChoiceView {
  int size;
  const double* cost;
  const double* spread;

  // The i-th rival of `chosen`: the alternatives in order, with `chosen` left out.
  static int rival(int chosen, int i) { return i < chosen ? i : i + 1; }

  // The covariance of the margins C_i - C_chosen and C_j - C_chosen.
  double covariance(int chosen, int i, int j) const {
    return 0.5 * (spread[i * size + chosen] + spread[j * size + chosen] - spread[i * size + j]);
  }
};

struct ChoiceSet {
  int index;  // In the list of sizes that made the sets.
  int size;
  int first;               // Of its alternatives, in costs and probabilities.
  std::size_t first_cell;  // Of its square block, in spreads and Jacobians.
};

struct ChoiceSets {
  // Alternatives are numbered set after set. The spreads start at zero.
  explicit ChoiceSets(const std::vector<int>& sizes);

  ChoiceView view(const ChoiceSet& set, const Vector& cost) const {
    return {set.size, &cost[set.first], &spread[set.first_cell]};
  }

  int largest_size() const { return sets.empty() ? 1 : sets.back().size; }

  // Calls `visit(some sets)` with all of them, on the caller's threads.
  void for_each_part(auto visit) const {
    tollsweep::for_each_part(size_of(first_of_part) - 1, [&](int part) {
      visit(std::span(sets.data() + first_of_part[part], sets.data() + first_of_part[part + 1]));
    });
  }

  int alternative_count = 0;
  std::vector<ChoiceSet> sets;           // Those with two alternatives or more, smallest first.
  std::vector<int> first_of_part = {0};  // In `sets`, and one past the last.
  Vector spread;
};

struct Choices {
  // Every probability starts at one, which is final where a set has a single alternative.
  explicit Choices(const ChoiceSets& sets)
      : probability(sets.alternative_count + kPadding, 1.0), jacobian(sets.spread.size()) {}

  Vector probability;
  Vector jacobian;  // jacobian[first_cell + j * size + k] is d probability_k / d cost_j.
};

// The chance that one alternative is the best. Where `slope` is not empty, it receives the
// derivative by each rival's margin.
using ChanceOfBest = double(const ChoiceView& choice, int chosen, std::span<double> slope);

// Stores the chance of `chosen` and, unless `slope` is empty, its row of the Jacobian.
void store_chance(const ChoiceSet& set, int chosen, double chance, std::span<const double> slope,
                  Choices& choices);

// Scales a set's probabilities to sum to one, and corrects the Jacobian to match.
void normalise(const ChoiceSet& set, bool with_jacobian, Choices& choices);

// Solves every set, one alternative at a time.
template <typename Chance>
void choose_each(const ChoiceSets& sets, const Vector& cost, bool with_jacobian, Chance&& chance,
                 Choices& choices) {
  sets.for_each_part([&](std::span<const ChoiceSet> part) {
    Vector slope;
    for (const ChoiceSet& set : part) {
      slope.resize(with_jacobian ? set.size - 1 : 0);
      for (int chosen = 0; chosen < set.size; ++chosen) {
        store_chance(set, chosen, chance(sets.view(set, cost), chosen, slope), slope, choices);
      }
      normalise(set, with_jacobian, choices);
    }
  });
}

// Multiplies each set's part of `values` by its Jacobian, or the transpose. `values` and `product`
// are padded like the probabilities.
void multiply_jacobians(const ChoiceSets& sets, const Choices& choices, bool transposed,
                        const Vector& values, Vector& product);

}  // namespace tollsweep
