#include "study/reading/model_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "tollsweep/base/text.hpp"
#include "tollsweep/equilibrium/route_work.hpp"
#include "tollsweep/equilibrium/trees/tree_model.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

struct Method {
  ChoiceMethod choice;
  std::string reason;
};

// Routes have no sampling error, which is worth some time.
Method quickest_method(const Setting& section, const Network& network) {
  constexpr double kMostRouteWork = 2.5;
  if (is_large(network))
    return {ChoiceMethod::kTrees, "no route set would hold enough of this network's travellers"};
  if (const Setting s = section["tolerance"]; s && s.positive(1) < finest_tolerance({}))
    return {ChoiceMethod::kMendellElston, "model.tolerance is finer than trees can resolve"};
  const double work = route_work(network);
  if (work <= kMostRouteWork)
    return {ChoiceMethod::kMendellElston, "routes are few here, and have no sampling error"};
  return {ChoiceMethod::kTrees, fmt::format("routes would take about {:.0f} times as long", work)};
}

// A key that only one kind of method has selects that kind.
std::optional<Method> asked_method(const Setting& section, std::optional<SolverMethod> solver) {
  const Setting route_key =
      section["missed_share"] ? section["missed_share"] : section["max_routes"];
  const Setting tree_key = section["flow_error"];
  std::optional<Method> method;
  if (tree_key) method = {ChoiceMethod::kTrees, "model.flow_error goes with it"};
  if (route_key || solver.value_or(SolverMethod::kNewton) != SolverMethod::kNewton)
    method = {ChoiceMethod::kMendellElston, "the keys of model ask for routes"};
  if (const Setting named = section["choice"])
    method = {static_cast<ChoiceMethod>(named.one_of(kChoiceWords)), "model.choice names it"};
  if (!method) return std::nullopt;
  const ChoiceMethod choice = method->choice;
  if (choice == ChoiceMethod::kTrees && route_key) {
    route_key.fail(
        "this goes with a route method; choice: trees has no routes, and takes flow_error");
  }
  if (choice != ChoiceMethod::kTrees && tree_key) {
    tree_key.fail(
        "this goes with choice: trees, and the other keys here ask for routes, which take "
        "missed_share");
  }
  return method;
}

// `stored` is the choice that a store was begun with, or empty.
Method default_method(const Setting& section, const std::string& stored, const Network& network,
                      Findings& findings) {
  const Method fresh = quickest_method(section, network);
  Method method = fresh;
  for (const ChoiceMethod usual : {ChoiceMethod::kMendellElston, ChoiceMethod::kTrees}) {
    if (stored == word_for(kChoiceWords, usual)) method = {usual, "the store was begun with it"};
  }
  if (fresh.choice == ChoiceMethod::kTrees && method.choice != fresh.choice) {
    findings.assumptions.push_back(
        "the store was begun with route sets, and goes on with them; a new store would use "
        "trees, " +
        (is_large(network) ? "whose benefits are more accurate" : "since " + fresh.reason));
  }
  return method;
}

}  // namespace

void read_model(const Setting& section, std::map<std::string, std::string> stored, Study& study,
                Findings& findings) {
  section.allow_keys({"choice", "solver", "variance", "tolerance", "gradient", "seed", "iterations",
                      "draws", "missed_share", "max_routes", "difference_step", "flow_error",
                      "quantiles"});
  std::optional<SolverMethod> solver;
  if (const Setting s = section["solver"]) {
    solver = static_cast<SolverMethod>(s.one_of(kSolverWords));
  }
  const std::optional<Method> asked = asked_method(section, solver);
  const Method method =
      asked ? *asked : default_method(section, stored["model.choice"], study.network(), findings);
  const ChoiceMethod choice = method.choice;
  findings.notes.push_back(fmt::format("above alpha 0 the method is {}, since {}",
                                       word_for(kChoiceWords, choice), method.reason));
  ModelOptions& model = study.model = default_options(study.network(), choice, solver);
  if (const std::string objection = objection_to(model); !objection.empty()) {
    section["solver"].fail(objection);
  }
  const auto is_elastic = [](const UserClass& users) { return users.elasticity < 0; };
  if (choice == ChoiceMethod::kMonteCarlo &&
      std::ranges::any_of(study.network().classes, is_elastic)) {
    section["choice"].fail(
        "monte-carlo draws routes, and not the expected costs that elastic demand follows; use "
        "trees");
  }
  if (const Setting s = section["variance"]) {
    model.variance = static_cast<VarianceForm>(s.one_of(kVarianceWords));
  }
  if (const Setting s = section["tolerance"]) model.tolerance = s.positive(1);
  if (const Setting s = section["seed"]) {
    model.seed = static_cast<std::uint64_t>(s.whole(0, INT_MAX));
  }
  if (const Setting s = section["iterations"]) model.iterations = s.whole(1, 1'000'000'000);
  if (const Setting s = section["draws"]) model.draws = s.whole(1, 1 << 20);
  if (const Setting s = section["missed_share"]) model.missed_share = s.positive(1);
  if (const Setting s = section["max_routes"]) model.max_routes = s.whole(2, 256);
  if (const Setting s = section["flow_error"]) model.flow_error = s.number(1e-5, 0.5);
  if (const Setting s = section["quantiles"]; s && !s.is_word("auto")) {
    model.quantiles = s.whole(1, 1000);
  } else {
    model.refines_quantiles = values_of_time_vary(study.network()) &&
                              (s || stored["model.quantiles"] != std::to_string(model.quantiles));
  }
  if (section["tolerance"] && tolerance_in_use(model) > model.tolerance) {
    findings.notes.push_back(
        fmt::format("model.tolerance {} is finer than the samples can resolve, so above alpha 0 it "
                    "is raised to {}; a smaller "
                    "model.flow_error gives more accuracy",
                    model.tolerance, tolerance_in_use(model)));
  }
  if (const Setting s = section["gradient"]) {
    study.gradient = static_cast<GradientMode>(s.one_of(kGradientWords));
  }

  if (const Setting step = section["difference_step"]) {
    study.difference_step = step.positive();
  } else if (const auto stored_step = parse_number(stored["model.difference_step"])) {
    study.difference_step = *stored_step;
  } else {
    study.difference_step = difference_share(model) * Layers(study.network(), 1).toll_scale({});
  }
}

void check_model(const Study& study, Findings& findings) {
  constexpr double kLargeShare = 0.05;
  const bool cuts_values = !study.model.trees() || std::ranges::min(study.alphas) == 0;
  if (cuts_values && values_of_time_vary(study.network()) && !study.model.refines_quantiles) {
    findings.assumptions.push_back(
        fmt::format("values of time are cut into {} quantiles, which can bias a benefit by more "
                    "than its size, and benefit_error does not cover that; a new store without "
                    "model.quantiles refines them until each result holds",
                    study.model.quantiles));
  }
  const double alpha = std::ranges::max(study.alphas);
  if (alpha == 0) return;
  const Layers layers(study.network(), 1);
  if (const std::vector<int>& far = layers.in_play().placeholders; !far.empty()) {
    std::vector<std::string> ids;
    ids.reserve(far.size());
    for (const int link : roads_of(study.network(), far))
      ids.push_back(study.network().links[link].id);
    findings.assumptions.push_back(
        fmt::format("{} with a time far beyond any usual trip's, taken as a placeholder that "
                    "nobody misjudges: {}",
                    counted(size_of(ids), "link"), printable(list_some(ids, 5), 200)));
  }
  if (!study.model.trees()) return;
  const double share = cut_off_share(layers, study.model.variance, alpha);
  if (share < kLargeShare) return;
  findings.warnings.push_back(
      fmt::format("at alpha {}, {:.0f}% of the perceived link times at free flow fall below zero "
                  "and are cut off there, "
                  "so trees differ somewhat from the uncut model of the route methods",
                  alpha, 100 * share));
}

}  // namespace tollsweep
