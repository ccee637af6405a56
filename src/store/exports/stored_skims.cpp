#include "tollsweep/store/exports/stored_skims.hpp"
#include "tollsweep/study/claims.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "store/exports/point_walk.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"
#include "tollsweep/study/tasks/appraiser.hpp"

namespace tollsweep {
namespace {

// Two solves of one design differ by less than this share, unless it stands at a cliff.
constexpr double kMostDisagreement = 0.02;
// Of what the travel time is worth. A smaller revenue is judged beside this.
constexpr double kSmallRevenue = 1e-3;

double chosen_alpha(const Study& study, const PointWalk& walk) {
  Vector alphas;
  std::ranges::copy_if(study.alphas, std::back_inserter(alphas),
                       [&](double alpha) { return walk.takes(alpha); });
  if (alphas.size() == 1) return alphas[0];
  throw InputError("--alpha: choose one of the store's: {}",
                   printable(fmt::format("{}", fmt::join(alphas, ", ")), 300));
}

// The scheme's best optimum on the chosen links, or else the baseline. None where it is not solved.
std::optional<Point> chosen_point(const PointWalk& walk, const SkimChoice& choice) {
  std::optional<Point> best;
  const auto consider = [&](const Station& at, const Point& point) {
    if (choice.links.value_or(at.links) != at.links) return;
    if (!best || judge(std::array{claim_of(*best), claim_of(point)}).winner == 1) best = point;
  };
  if (choice.scheme) walk.optima(walk.scenarios()[0], consider);
  if (!choice.scheme) walk.baselines(walk.scenarios()[0], consider);
  return best;
}

Design chosen_design(const Study& study, const Scheme& scheme, const SkimChoice& choice,
                     const std::optional<Point>& point) {
  if (point) return choice.toll ? Design::uniform(point->design.arcs, *choice.toll) : point->design;
  for (int set = 0; choice.toll && scheme.kind != TollKind::kBest && !scheme.seeks_area() &&
                    set < scheme.link_set_count();
       ++set) {
    const std::vector<int> arcs = scheme.link_set(set);
    if (choice.links ? study.label(arcs) == *choice.links : scheme.link_set_count() == 1)
      return Design::uniform(scheme.design_arcs(study.network(), set), *choice.toll);
  }
  const std::string name = printable(scheme.name);
  if (choice.links && (choice.toll || scheme.has_optimum())) {
    throw InputError(
        "--links: the scheme '{}' has no result on '{}'; see the column 'links' of its tables",
        name, printable(*choice.links));
  }
  throw InputError("the store has no optimum of the scheme '{}' there; give {}", name,
                   choice.toll ? "the link with --links" : "a level with --toll");
}

// Makes the skims add up to what the store's tables say. Returns false where that is too far off.
bool take_stored_totals(const Network& network, const Point& point, Score& score) {
  std::vector<Totals> segments = score.segments;
  const auto take = [&](double Totals::*total, Column column, List list, double least_size) {
    const Vector solved = by_class(network, segments, total);
    double difference = 0;
    for (int segment = 0; segment < size_of(segments); ++segment) {
      const int users = network.class_of_segment(segment);
      const double stored = network.in_money() ? point.list(list).at(users) : point.get(column);
      if (std::isnan(stored)) continue;
      double& own = segments[segment].*total;
      const double share = solved[users] != 0 ? own / solved[users] : 1.0 / network.period_count();
      difference += std::abs(share * stored - std::exchange(own, share * stored));
    }
    return difference <= kMostDisagreement * std::max(score.*total, least_size);
  };
  const double small = kSmallRevenue * mean_value_of_time(network) * score.travel_time;
  const bool agrees = take(&Totals::trips, "trips", "class_trips", 0) &&
                      take(&Totals::travel_time, "travel_time", "class_travel_time", 0) &&
                      take(&Totals::revenue, "revenue", "class_tolls_paid", small);
  if (agrees) score.segments = std::move(segments);
  return agrees;
}

}  // namespace

Skims stored_skims(const Snapshot& store, const SkimChoice& choice, int threads) {
  const Study& study = store.study;
  if (!choice.scheme && (choice.links || choice.toll))
    throw InputError("--links and --toll go with --scheme");
  ExportFilter filter{.scenarios = {choice.scenario}};
  if (choice.scheme) filter.schemes = {*choice.scheme};
  if (choice.alpha) filter.alphas = {*choice.alpha};
  const PointWalk walk(store, filter);
  if (walk.scenarios().size() != 1)
    throw InputError("--scenario: '{0}' is a set; name one of it, such as '{0}/1'",
                     printable(choice.scenario));
  Proposal proposal{{chosen_alpha(study, walk), walk.scenarios()[0].id}};
  const std::optional<Point> point = chosen_point(walk, choice);
  if (choice.scheme) {
    proposal.scheme = walk.schemes()[0];
    proposal.design = in_force(study.network(), proposal.scheme->tariff,
                               chosen_design(study, *proposal.scheme, choice, point));
  }
  std::vector<std::string> warnings;
  Appraiser appraiser({std::shared_ptr<void>(), &study}, threads);
  Skims skims = appraiser.skims(proposal, appraiser.period(choice.period), [&](Score& score) {
    if (!point || choice.toll) return;
    score.convergence.converged = score.convergence.converged && point->converged();
    if (take_stored_totals(study.network(), *point, score)) return;
    warnings.push_back(fmt::format(
        "solved again, this design has a travel time of {:.6g} and a revenue of {:.6g}, and the "
        "skims add up to those. The store has {:.6g} and {:.6g}",
        score.travel_time, score.revenue, point->get("travel_time"), point->get("revenue")));
  });
  skims.warnings.insert(skims.warnings.end(), warnings.begin(), warnings.end());
  return skims;
}

OmxContent omx_content(const Skims& skims) {
  OmxContent content{
      skims.zones,
      {},
      {{"converged", skims.converged ? "1" : "0"}, {"description", skims.description}},
      {{"is_converged", skims.converged ? 1 : 0}}};
  for (int matrix = 0; matrix < size_of(Skims::kNames); ++matrix) {
    for (int users = 0; users < size_of(skims.classes); ++users) {
      const std::string& name = skims.classes[users];
      content.matrices.push_back(
          {fmt::format("{}{}{}", Skims::kNames[matrix], name.empty() ? "" : "_", name),
           std::span(skims.values).subspan(skims.start_of(matrix, users), skims.cell_count())});
    }
  }
  return content;
}

}  // namespace tollsweep
