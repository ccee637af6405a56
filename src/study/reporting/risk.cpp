#include "tollsweep/study/reporting/risk.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

double noise_in(Column column, const Point& point) {
  return column.index() == Column("toll").index() ? 0
                                                  : kSolverError * std::abs(point.get("objective"));
}

}  // namespace

Vector Risk::values_of(Column column) const {
  Vector values;
  for (const Point& point : points) {
    if (std::isnan(values.emplace_back(point.get(column)))) return {};
  }
  return values;
}

std::pair<double, double> Risk::ends_of(Column column) const {
  const Spread spread = spread_of(values_of(column));
  return set->sampled() ? std::pair(spread.p10, spread.p90) : std::pair(spread.least, spread.most);
}

double Risk::below_zero(Column column) const {
  const auto count = std::ranges::count_if(
      points, [&](const Point& point) { return point.get(column) < -noise_in(column, point); });
  return static_cast<double>(count) / size_of(points);
}

std::optional<Influence> Risk::influence_on(Column column) const {
  const Vector results = values_of(column);
  // The fits are an input that has no value.
  if (results.empty() || set->fits.size() > 1 || !(set->sampled() || complete()))
    return std::nullopt;
  const auto [least, most] = std::ranges::minmax(results);
  if (most - least <= noise_in(column, points.front())) return std::nullopt;
  std::vector<Vector> inputs;
  for (const Input input : set->varying_inputs()) {
    Vector& values = inputs.emplace_back();
    for (const int member : members) values.push_back(set->values_of(input)[member]);
  }
  return set->sampled() ? influence_in_samples(inputs, results)
                        : influence_in_grid(inputs, results);
}

bool Risk::converged() const { return std::ranges::all_of(points, &Point::converged); }

std::vector<Risk> risks_of(const Study& study, DesignScores& scores, const Subject& subject) {
  const auto& [set, alpha, scheme, link_set] = subject;
  std::vector<Risk> risks;
  for (const DesignKind kind : {DesignKind::kOwn, DesignKind::kBase, DesignKind::kRobust})
    risks.push_back({set, kind, ""});
  for (const Scenario& scenario : study.scenarios.of(*set)) {
    for (auto& [kind, point] : scores.in(scenario, alpha, *scheme, link_set)) {
      Risk& risk = risks[static_cast<int>(kind)];
      if (risk.points.empty()) {
        const bool chosen_anew = kind == DesignKind::kOwn && scheme->kind == TollKind::kBest;
        risk.links = chosen_anew ? study.label(*scheme, link_set) : study.label(point.design.arcs);
      } else {
        point.design = {};
      }
      risk.members.push_back(scenario.member);
      risk.points.push_back(std::move(point));
    }
  }
  std::erase_if(risks, [](const Risk& risk) { return risk.points.empty(); });
  return risks;
}

std::vector<Band> bands_of(const Study& study, const Results& results, const Subject& subject) {
  const Scheme& scheme = *subject.scheme;
  const std::vector<Scenario> scenarios = study.scenarios.of(*subject.set);
  std::vector<Band> bands;
  for (std::int64_t first = 0; first < scheme.profile.size(); first += scheme.run_length) {
    std::vector<Vector> benefits(scheme.run_length);
    std::vector<bool> converged(benefits.size(), true);
    for (const Scenario& scenario : scenarios) {
      const std::vector<Point> points = results.points(
          profile_key(scheme, {subject.alpha, scenario.id}, subject.link_set, first));
      for (int i = 0; i < size_of(points); ++i) {
        benefits.at(i).push_back(points[i].get("benefit"));
        converged[i] = converged[i] && points[i].converged();
      }
    }
    for (int i = 0; i < size_of(benefits) && !benefits[i].empty(); ++i)
      bands.push_back({scheme.profile[first + i], spread_of(benefits[i]), converged[i]});
  }
  return bands;
}

}  // namespace tollsweep
