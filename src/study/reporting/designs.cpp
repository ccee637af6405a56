#include "tollsweep/study/reporting/designs.hpp"

#include <algorithm>

#include "tollsweep/study/reporting/reported_points.hpp"

namespace tollsweep {

double level_of(const Scheme& scheme, const Design& design) {
  if (design.tolls.empty() || scheme.tariff.by_period ||
      (!scheme.shares_level() && scheme.needs_search() && scheme.arcs.size() > 1))
    return kMissing;
  const auto [least, most] = std::ranges::minmax(design.tolls);
  if (least != most) return kMissing;
  return least;
}

const Point* DesignScores::shared(const TaskKey& key) {
  const auto [entry, is_new] = shared_.try_emplace(key.hash());
  std::vector<Point>& points = entry->second;
  if (is_new) points = optimum_points(study_, results_, key);
  if (points.empty()) return nullptr;
  points[0].lists = {};
  return points.data();
}

const Point* DesignScores::robust(const ScenarioSet& set, double alpha, const Scheme& scheme,
                                  int link_set) {
  return scheme.robust ? shared(compromise_key(study_, scheme, set, alpha, link_set)) : nullptr;
}

std::vector<DesignScore> DesignScores::in(const Scenario& scenario, double alpha,
                                          const Scheme& scheme, int link_set) {
  const Situation at{alpha, scenario.id};
  const std::vector<Point> own =
      optimum_points(study_, results_, optimum_key(study_, scheme, at, link_set));
  std::vector<DesignScore> scores;
  // `chosen` is the result that gave the design.
  const auto add = [&](DesignKind kind, const std::vector<Point>& scored, const Point& chosen) {
    if (scored.empty()) return;
    Point& point = scores.emplace_back(DesignScore{kind, {}}).point;
    // Two sampled solves of one design differ a little.
    point.values = (!own.empty() && own[0].design == scored[0].design ? own : scored)[0].values;
    point.design = scored[0].design;
    point.set("toll", level_of(scheme, point.design));
    point.set("at_max", chosen.get("at_max"));
    point.set_converged(point.converged() && chosen.converged() &&
                        (own.empty() || own[0].converged()));
    // A search stops near its top, so another design may pass it by a trace.
    if (scheme.optimize && !own.empty())
      point.set("regret", std::max(0.0, own[0].get("benefit") - point.get("benefit")));
  };
  if (!own.empty() && scheme.optimize) add(DesignKind::kOwn, own, own[0]);
  if (!scheme.optimize || scenario.is_base()) {
    if (!own.empty()) add(DesignKind::kBase, own, own[0]);
    return scores;
  }
  const Point* base = shared(optimum_key(study_, scheme, at.base(), link_set));
  if (base == nullptr) return scores;
  const std::vector<Point> kept = results_.points(kept_key(study_, scheme, at, link_set));
  add(DesignKind::kBase, kept, *base);
  if (const Point* chosen = robust(*scenario.set, alpha, scheme, link_set)) {
    add(DesignKind::kRobust,
        chosen->design == base->design
            ? kept
            : results_.points(candidate_key(scheme, at, link_set, chosen->design)),
        *chosen);
  }
  return scores;
}

}  // namespace tollsweep
