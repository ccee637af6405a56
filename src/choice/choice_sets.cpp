#include "tollsweep/choice/choice_sets.hpp"

#include <algorithm>

namespace tollsweep {

ChoiceSets::ChoiceSets(const std::vector<int>& sizes) {
  for (int index = 0; index < size_of(sizes); ++index) {
    if (sizes[index] > 1) sets.push_back({index, sizes[index], alternative_count, 0});
    alternative_count += sizes[index];
  }
  std::ranges::stable_sort(sets, {}, &ChoiceSet::size);
  // The sum of the sets' cubed sizes. That takes about a quarter of a millisecond.
  constexpr double kWorkPerPart = 3e5;
  std::size_t cells = kPadding;
  double work = 0;
  for (int index = 0; index < size_of(sets); ++index) {
    ChoiceSet& set = sets[index];
    set.first_cell = cells;
    cells += static_cast<std::size_t>(set.size) * set.size;
    work += std::pow(set.size, 3);
    if (work < kWorkPerPart && index + 1 < size_of(sets)) continue;
    first_of_part.push_back(index + 1);
    cells += kPadding;  // So that no thread's vectors reach into another's cells.
    work = 0;
  }
  spread.resize(cells);
}

void store_chance(const ChoiceSet& set, int chosen, double chance, std::span<const double> slope,
                  Choices& choices) {
  choices.probability[set.first + chosen] = chance;
  if (slope.empty()) return;
  double* row = &choices.jacobian[set.first_cell + chosen];
  const std::ptrdiff_t stride = set.size;
  for (int i = 0; i < size_of(slope); ++i) row[ChoiceView::rival(chosen, i) * stride] = slope[i];
  row[chosen * stride] = -sum(slope);
}

void normalise(const ChoiceSet& set, bool with_jacobian, Choices& choices) {
  const auto probability = std::span(choices.probability).subspan(set.first, set.size);
  const double scale = 1 / sum(probability);
  for (double& share : probability) share *= scale;
  if (!with_jacobian) return;
  for (std::size_t j = 0; j < probability.size(); ++j) {
    const auto column =
        std::span(choices.jacobian).subspan(set.first_cell + j * set.size, set.size);
    const double total = sum(column);
    for (int k = 0; k < set.size; ++k) column[k] = (column[k] - probability[k] * total) * scale;
  }
}

}  // namespace tollsweep
