#include "tollsweep/equilibrium/wardrop/bush.hpp"

#include <algorithm>

namespace tollsweep {

std::vector<LinkEnds> link_ends(const Network& network) {
  std::vector<LinkEnds> ends(network.links.size());
  std::ranges::transform(network.links, ends.begin(), [](const Link& link) {
    return LinkEnds{link.from, link.to};
  });
  return ends;
}

OpenBush::OpenBush(const Layers& all_layers, std::span<const LinkEnds> link_ends)
    : layers(&all_layers), ends(link_ends), flow(layers->network().node_count()) {}

void OpenBush::open(const Bush& bush) {
  std::ranges::fill(flow, 0.0);
  double* into = flow.data();
  bush.for_each_pair(*layers,
                     [into](int, int destination, double made) { into[destination] += made; });
  for (const auto [link, own] : bush.sides) {
    into[ends[link].tail] += own;
    into[ends[link].head] -= own;
  }
  const int* tree = bush.tree.data();
  const LinkEnds* link_ends = ends.data();
  for (int place = bush.used - 1; place >= 0; --place) {
    const auto [tail, head] = link_ends[tree[place]];
    // The positive part, with no branch. Rounding may leave a little less than nothing.
    into[tail] += into[head] = 0.5 * (into[head] + std::abs(into[head]));
  }
}

}  // namespace tollsweep
