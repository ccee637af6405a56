#include "tollsweep/study/reporting/alpha_meaning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

constexpr int kMostOrigins = 400;  // More are sampled evenly.

// Means over the trips, each on its fastest route at free flow.
struct TypicalTrip {
  double time = 0;
  double links = 0;
  double deviation = 0;  // At an alpha of one.
};

TypicalTrip typical_trip(const Network& network, VarianceForm form) {
  const Vector variance = perception_variance(Layers(network, 1), form, 1);
  const Routing routing(network);
  FastestRoutes routes(network, routing, free_flow_times(network));
  const std::vector<Origin> origins = origins_of(network);
  const int count = std::min(size_of(origins), kMostOrigins);
  TypicalTrip total;
  double trips = 0;
  for (int sample = 0; sample < count; ++sample) {
    const auto [node, begin, end] = origins[sample * origins.size() / count];
    routes.start_at(node);
    for (const OdPair& pair : std::span(network.pairs).subspan(begin, end - begin)) {
      const std::vector<int> route = routes.links_to(pair.destination);
      double own = 0;
      for (const int link : route) own += variance[link];
      trips += pair.trips;
      total.time += pair.trips * routes.time_to(pair.destination);
      total.links += pair.trips * size_of(route);
      total.deviation += pair.trips * std::sqrt(own);
    }
  }
  return {total.time / trips, total.links / trips, total.deviation / trips};
}

}  // namespace

std::string meaning_of_alpha(const Study& study) {
  Vector alphas = study.alphas;
  std::erase(alphas, 0);
  if (alphas.empty()) return {};
  const Network& network = study.network();
  const TypicalTrip trip =
      network.periods.empty()
          ? typical_trip(network, study.model.variance)
          : typical_trip(period_network(network, peak_period(network)), study.model.variance);
  if (!(trip.time > 0)) return {};
  std::ranges::sort(alphas);
  if (alphas.size() > 3) alphas = {alphas.front(), alphas[alphas.size() / 2], alphas.back()};
  std::vector<std::string> errors;
  for (const double alpha : alphas) {
    const double error = std::sqrt(alpha) * trip.deviation;
    errors.push_back(
        fmt::format("{:.3g} ({:.1f}%) at alpha {:.6g}", error, 100 * error / trip.time, alpha));
  }
  return fmt::format(
      "A typical trip takes {:.4g} {} at free flow, over {:.3g} link{}. Its perception error, as a "
      "standard deviation, is {}.",
      trip.time, time_units(study.network()), trip.links, trip.links == 1 ? "" : "s",
      list_some(errors));
}

}  // namespace tollsweep
