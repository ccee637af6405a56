#include "tollsweep/equilibrium/journeys.hpp"

namespace tollsweep {

Meters::Meters(const Layers& layers, const LinkTimes& times, const Vector& load,
               const Tariff& tariff, const Vector& toll, Detail wanted)
    : paid(layers.payments(tariff, toll)), tolled(layers.arc_count()), detail(wanted) {
  for (int link = 0; link < layers.link_count(); ++link) {
    time.push_back(times.at(link, load[link]).time);
    length.push_back(layers.network().links[link].length);
  }
  layers.for_each_arc([&](int, int layered, int arc) { tolled[layered] = toll[arc] > 0 ? 1 : 0; });
}

}  // namespace tollsweep
