#include "tollsweep/equilibrium/trees/response_builder.hpp"

#include <algorithm>
#include <bit>
#include <mutex>

namespace tollsweep {

int ResponseBuilder::copy_term(const Response& from, Response::Term term) {
  const auto entries = from.edges_of(term);
  term.edges.begin = size_of(response_.entries);
  response_.entries.insert(response_.entries.end(), entries.begin(), entries.end());
  term.edges.end = size_of(response_.entries);
  response_.terms.push_back(term);
  return size_of(response_.terms) - 1;
}

void ResponseBuilder::add_routes(const Response& routes) {
  for (const Response::Term& term : routes.terms) copy_term(routes, term);
}

void ResponseBuilder::add(int period, const FoundTies& found) {
  {
    const std::scoped_lock lock(mutex_);
    for (auto [fingerprint, cycle] : found.cycles) {
      if (known_[period].find(fingerprint) != nullptr) continue;
      if (cycle.term >= 0 && !found.caps.empty()) {
        caps_.resize(response_.terms.size());
        caps_.push_back(found.caps[cycle.term]);
      }
      if (cycle.term >= 0) cycle.term = copy_term(found.traced, found.traced.terms[cycle.term]);
      known_[period].add(fingerprint, cycle);
    }
  }

  for (const FoundTies::Tie& tie : found.ties) {
    const Cycle& cycle = *known_[period].find(tie.fingerprint);
    if (cycle.term < 0 || !(tie.gap < cycle.window)) continue;
    Response::Term& term = response_.terms[cycle.term];
    if (cycle.term < size_of(caps_)) {
      const CapOnCycle& cap = caps_[cycle.term];
      if (!cap.admits(tie.margin)) continue;
      if (const float width = cap.width(cycle.window, tie.value); width < 2 * cycle.window) {
        term.add_weight(tie.trips / width, tie.value);  // Its gaps say nothing of the bands'.
        continue;
      }
    }
    const float weight = tie.trips / (2 * cycle.window);
    term.add_weight(weight, tie.value);
    band_of(term).add(weight, tie.gap / cycle.window);
    if (term.tolled) tolled_.add(weight, tie.gap / cycle.window);
  }
}

void ResponseBuilder::drop_known(int period, std::vector<NearTie>& ties) const {
  const std::shared_lock lock(mutex_);
  std::erase_if(ties,
                [&](const NearTie& tie) { return known_[period].find(tie.cycle()) != nullptr; });
}

ResponseBuilder::Band& ResponseBuilder::band_of(const Response::Term& term) {
  return bands_[std::min(
      static_cast<int>(std::bit_width(static_cast<unsigned>(term.edges.size()) / 4)),
      size_of(bands_) - 1)];
}

void ResponseBuilder::Band::add(double weight, double gap) {
  total += weight;
  at_zero += weight * (9 - 36 * gap + 30 * gap * gap);  // A parabola's least-squares kernel.
  squares += weight * weight;
}

double ResponseBuilder::Band::correction(double expected) const {
  constexpr double kTiesForHalfTrust = 4000;  // Their noise equals the usual bias, 5%.
  if (total == 0) return expected;
  const double ties = total * total / squares;
  return std::lerp(expected, std::clamp(at_zero / total, 0.5, 1.5),
                   ties / (ties + kTiesForHalfTrust));
}

Response ResponseBuilder::finish() {
  for (Response::Term& term : response_.terms) {
    if (term.kind != Response::Kind::kCycle) continue;
    double correction = band_of(term).correction(1);
    if (term.tolled) correction = tolled_.correction(correction);
    for (float* weight : {&term.weight, &term.valued_weight, &term.per_value_weight}) {
      *weight *= static_cast<float>(correction);
    }
  }
  response_.finish();
  return std::move(response_);
}

}  // namespace tollsweep
