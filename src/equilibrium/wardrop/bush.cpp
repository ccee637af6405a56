#include "tollsweep/equilibrium/wardrop/bush.hpp"

#include <algorithm>

namespace tollsweep {

OpenBush::OpenBush(const Layers& all_layers)
    : layers(&all_layers), ends(layers->routing().ends), flow(layers->routing().state_count()) {}

void OpenBush::open(const Bush& bush) {
  std::ranges::fill(flow, 0.0);
  double* into = flow.data();
  bush.for_each_pair(*layers,
                     [into](int, int destination, double made) { into[destination] += made; });
  for (const auto [edge, own] : bush.sides) {
    into[ends[edge].tail] += own;
    into[ends[edge].head] -= own;
  }
  const int* tree = bush.tree.data();
  const EdgeEnds* edge_ends = ends.data();
  for (int place = bush.used - 1; place >= 0; --place) {
    const auto [tail, head] = edge_ends[tree[place]];
    // The positive part, with no branch. Rounding may leave a little less than nothing.
    into[tail] += into[head] = 0.5 * (into[head] + std::abs(into[head]));
  }
}

}  // namespace tollsweep
