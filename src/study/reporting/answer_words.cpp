#include "tollsweep/study/reporting/answer_words.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/study/claims.hpp"
#include "tollsweep/study/reporting/caveats.hpp"
#include "tollsweep/study/reporting/number_words.hpp"
#include "tollsweep/study/reporting/period_words.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"

namespace tollsweep {
namespace {

constexpr std::size_t kNameWidth = 48;

// What an answer speaks of.
struct Choice {
  Point point;
  std::string tolls;  // Empty where nothing is charged.
  std::string caveats;
  std::string winners = {};
};

std::string link_words(const Study& study, const std::vector<int>& arcs) {
  const std::vector<int> roads = roads_of(study.network(), arcs);
  if (roads.size() == 1) return "link " + printable(study.label(arcs), kNameWidth);
  return counted(size_of(roads), "link");
}

std::string tolls_in_words(const Study& study, const Tariff& tariff, const Design& design) {
  const Network& network = study.network();
  const Design charged = in_force(network, tariff, design).charged_part();
  if (charged.arcs.empty()) return "";
  if (tariff.marginal) return "charging marginal costs on " + link_words(study, charged.arcs);
  const auto [least, most] = std::ranges::minmax(charged.tolls);
  const bool is_level = in_words(least) == in_words(most);
  const std::string schedule =
      is_level ? "" : levels_in_words(network, period_levels(network, tariff, design));
  std::string text = !schedule.empty() ? "a toll of " + schedule
                     : is_level
                         ? "a toll of " + in_words(least)
                         : fmt::format("tolling from {} to {}", in_words(least), in_words(most));
  if (tariff.per_length) text += " per unit of length";
  if (tariff.per_trip) text += " once a trip";
  if (tariff.capped()) text += fmt::format(", capped at {} a trip,", in_words(tariff.cap));
  text += " on " + link_words(study, charged.arcs);
  if (network.periods.size() <= 1 || !schedule.empty()) return text;
  return text + " in " + periods_in_words(network, charged.arcs);
}

std::string winners_in_words(const Network& network, const Point& point) {
  const Vector changes =
      network.in_money() ? point.list("class_surplus_change") : Vector{point.get("surplus_change")};
  std::vector<std::string> parts;
  for (int users = 0; users < size_of(changes); ++users) {
    if (std::isnan(changes[users])) continue;
    parts.push_back(fmt::format(
        "{} {} {}",
        changes.size() > 1 ? printable(network.classes[users].name, kNameWidth) : "travellers",
        changes[users] >= 0 ? "gain" : "lose", in_words(std::abs(changes[users]))));
  }
  return parts.empty() ? ""
                       : fmt::format(" Before any revenue is given back, {}.", list_some(parts));
}

std::string revenue_in_words(const Point& point) {
  const double change = point.get("revenue_change");
  if (change == point.get("revenue")) return "raises " + in_words(change);
  return fmt::format("raises {} {} than the existing tolls do alone", in_words(std::abs(change)),
                     change >= 0 ? "more" : "less");
}

std::string area_in_words(const Scheme& scheme, const Point& point) {
  if (!scheme.seeks_area()) return {};
  const std::string found = fmt::format("The area that was found has {}.",
                                        counted(size_of(point.list("area_nodes")), "node"));
  const double given = point.get("given_benefit");
  if (std::isnan(given))
    return found + " The area that was given has no toll that meets the scheme.";
  const double gain = point.get("benefit") - given;
  if (-gain > claim_of(point).doubt)
    return fmt::format(
        "{} The area that was given gains more, {}, but is not one that the search allows.", found,
        rounded(given));
  if (gain <= claim_of(point).doubt)
    return found + " Moving the line from the area that was given gains nothing to speak of.";
  if (given == 0)
    return found +
           " All of the gain is from moving the line: the area that was given gains nothing at any "
           "toll.";
  return fmt::format("{} Moving the line gains {} over the area that was given, whose best is {}.",
                     found, rounded(gain), rounded(given));
}

Choice best_optimum(const Study& study, const Scheme& scheme, Leader leader) {
  std::string caveats = caveats_on(study, scheme, leader.point);
  if (leader.in_doubt && leader.point.converged())
    append_sentence("Another of its designs did NOT converge, and may gain more.", caveats);
  std::string tolls = tolls_in_words(study, scheme.tariff, leader.point.design);
  std::string winners = winners_in_words(study.network(), leader.point);
  return {std::move(leader.point), std::move(tolls), std::move(caveats), std::move(winners)};
}

void for_each_run(const Scheme& scheme, double alpha, const auto& visit) {
  for (int set = 0; set < scheme.link_set_count(); ++set) {
    for (std::int64_t first = 0; first < scheme.profile.size(); first += scheme.run_length)
      visit(profile_key(scheme, {alpha}, set, first));
  }
}

// The highest point of any curve.
Choice best_of_curves(const Study& study, const Results& results, const Scheme& scheme,
                      double alpha) {
  std::optional<Point> best;
  for_each_run(scheme, alpha, [&](const TaskKey& key) {
    std::vector<Point> points = profile_points(study, results, key);
    if (points.empty()) return;
    // One link stands for the design, since all have the level.
    const int arc = scheme.arcs[key.link_set];
    for (Point& point : points) point.design = Design::uniform({arc}, point.get("toll"));
    if (best) points.insert(points.begin(), *best);
    best = points[judge(points).winner];
  });
  Choice choice{best.value(), "", ""};
  const double toll = choice.point.get("toll");
  if (toll == scheme.profile.highest() && choice.point.get("gradient") > 0)
    choice.caveats = "It is the highest toll tried, and the benefit still rises there.";
  if (toll == 0) return choice;
  choice.tolls = fmt::format(
      "a toll of {}{}, the best of those tried,", in_words(toll),
      scheme.kind == TollKind::kEach ? " on " + link_words(study, choice.point.design.arcs) : "");
  return choice;
}

Vector solved_alphas(const Study& study, const Results& results, const Scheme& scheme,
                     bool of_optima) {
  Vector alphas;
  for (const double alpha : study.alphas) {
    bool solved = false;
    const auto look = [&](const TaskKey& key) { solved = solved || results.solved(key); };
    if (!of_optima) for_each_run(scheme, alpha, look);
    for (int set = 0; of_optima && set < scheme.link_set_count(); ++set)
      look(optimum_key(study, scheme, {alpha}, set));
    if (solved) alphas.push_back(alpha);
  }
  std::ranges::sort(alphas);
  return alphas;
}

}  // namespace

Answer answer_of(const Study& study, const Results& results, const Scheme& scheme,
                 double fitted_alpha) {
  Vector alphas = solved_alphas(study, results, scheme, true);
  if (alphas.empty()) alphas = solved_alphas(study, results, scheme, false);
  if (alphas.empty()) return {};
  const bool fitted = std::ranges::count(alphas, fitted_alpha) > 0;
  const double alpha = fitted ? fitted_alpha : alphas[alphas.size() / 2];
  std::optional<Leader> leader = leading_optimum(study, results, scheme, alpha);
  const auto [best, tolls, caveats, winners] = leader
                                                   ? best_optimum(study, scheme, std::move(*leader))
                                                   : best_of_curves(study, results, scheme, alpha);
  const bool has_brief = !scheme.brief.requirements.empty();
  std::string text =
      fmt::format("At alpha {:g}{}, ", alpha, fitted ? ", which fits the counts best" : "");
  if (tolls.empty()) {
    text += scheme.kind == TollKind::kFixed || has_brief ? "nothing is charged."
                                                         : "no toll does better than none.";
    if (leader) append_sentence(caveats, text);
  } else {
    text += fmt::format("{} gives a benefit of {}{}{} and {}, all in {}.", tolls,
                        in_words(best.get("benefit"), best.get("benefit_error")),
                        study.network().periods.empty() ? "" : " a day",
                        is_uncertain(best) ? ", which cannot be told from zero," : "",
                        revenue_in_words(best), toll_units(study.network()));
    if (best.get("benefit") < -claim_of(best).doubt && !is_uncertain(best) && !has_brief)
      text += " Having no toll is better.";
    append_sentence(year_in_words(study, best), text);
    if (const double share = best.get("share_of_first_best"); share > 0)
      text += fmt::format(" That is {}% of what marginal tolls on every link would gain.",
                          rounded(100 * share));
    append_sentence(area_in_words(scheme, best), text);
    append_sentence(caveats, text);
    append_sentence(moves_in_words(study.network(), best), text);
    text += winners;
  }
  if (!best.converged() && std::isnan(best.get("rival_benefit")))
    text += " This solve did NOT converge.";
  return {text, alpha};
}

}  // namespace tollsweep
