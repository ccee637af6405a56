#include "tollsweep/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/columns.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {

int Scheme::link_set_count() const {
  if (kind == TollKind::kEach) return size_of(arcs);
  return kind == TollKind::kBest ? count : 1;
}

std::vector<int> Scheme::link_set(int index) const {
  return kind == TollKind::kEach ? std::vector{arcs[index]} : arcs;
}

std::vector<int> Scheme::design_arcs(const Network& network, int index) const {
  return tariff.by_period ? links_in(network, link_set(index), tariff.charged_periods())
                          : link_set(index);
}

Scheme Scheme::on_roads(std::vector<int> roads) const {
  Scheme given = *this;
  given.arcs = std::move(roads);
  given.area = {};
  if (!brief.groups.empty()) given.brief.groups.assign(given.arcs.size(), 0);
  return given;
}

const Scheme& Study::scheme(std::uint64_t id) const {
  const auto found = std::ranges::find(schemes, id, &Scheme::id);
  if (found == schemes.end()) throw std::out_of_range("a task names a scheme that the study lacks");
  return *found;
}

std::shared_ptr<const Network> Study::network_in(const Scenario& scenario) const {
  if (scenario.is_base()) return {std::shared_ptr<void>(), &network()};
  return std::make_shared<Network>(changed_network(network(), scenarios.tables(), scenario));
}

ModelOptions Study::model_in(const Scenario& scenario) const {
  ModelOptions options = model;
  if (const auto seed = scenario.value(Input::kSeed))
    options.seed = static_cast<std::uint64_t>(*seed);
  return options;
}

std::string Study::label(const std::vector<int>& arcs) const {
  std::string text;
  for (const int arc : roads_of(network(), arcs))
    text.append(text.empty() ? "" : " ").append(arc_id(network(), arc));
  return text;
}

std::string Study::label(const Scheme& scheme, int link_set) const {
  if (scheme.seeks_area()) return "best area";
  return scheme.kind == TollKind::kBest ? fmt::format("best {}", link_set + 1)
                                        : label(scheme.link_set(link_set));
}

bool has_rules_or_costs(const Study& study) {
  return !study.network().turns.empty() || !study.network().external_costs.empty() ||
         std::ranges::any_of(study.schemes, [](const Scheme& s) {
           return s.tariff.sees_trips() || !s.brief.empty();
         });
}

unsigned profile_tables(const Study& study) {
  unsigned tables = kProfiles;
  if (study.gradient != GradientMode::kSensitivity) tables |= kProfilesWithDifferences;
  if (study.objective.welfare || study.network().in_money()) tables |= kProfilesWithSurplus;
  return tables;
}

double point_count(const Study& study, double alphas) {
  double per_alpha = 1;
  double kept = 0;  // The designs that are scored in the other scenarios.
  for (const Scheme& scheme : study.schemes) {
    per_alpha +=
        scheme.link_set_count() * (static_cast<double>(scheme.profile.size()) +
                                   (scheme.has_optimum() ? 1 : 0) + (scheme.robust ? alphas : 0));
    kept += scheme.link_set_count() * ((scheme.optimize ? 1 : 0) + (scheme.robust ? 1 : 0));
  }
  return alphas * (per_alpha + (study.scenarios.size() - 1) * (per_alpha + kept));
}

double search_step_count(const Study& study, double alphas) {
  double per_alpha = 0;
  for (const Scheme& scheme : study.schemes) {
    if (scheme.kind == TollKind::kIndependent)
      per_alpha += scheme.starts + (scheme.robust ? alphas - 1 : 0);
    if (scheme.kind == TollKind::kBest) per_alpha += scheme.count;
    if (scheme.robust && study.scenarios.size() > 1) per_alpha += scheme.link_set_count();
  }
  return study.scenarios.size() * alphas * per_alpha;
}

std::map<std::string, std::string> settings_of(const Study& study) {
  const ModelOptions& model = study.model;
  const auto text = [](const auto& value) { return fmt::format("{}", value); };
  return {{"model.choice", text(word_for(kChoiceWords, model.choice))},
          {"model.solver", text(word_for(kSolverWords, model.solver))},
          {"model.variance", text(word_for(kVarianceWords, model.variance))},
          {"model.gradient", text(word_for(kGradientWords, study.gradient))},
          {"model.difference_step", text(study.difference_step)},
          {"model.tolerance", text(model.tolerance)},
          {"model.iterations", text(model.iterations)},
          {"model.draws", text(model.draws)},
          {"model.seed", text(model.seed)},
          {"model.missed_share", text(model.missed_share)},
          {"model.max_routes", text(model.max_routes)},
          {"model.flow_error", text(model.flow_error)},
          {"model.quantiles", model.refines_quantiles ? "auto" : text(model.quantiles)},
          {"objective", study.objective.welfare ? "welfare" : "mu " + text(study.objective.mu)},
          {"store.flows", text(study.store_flows)},
          {"store.pairs", text(study.store_pairs)}};
}

void apply_settings(const std::map<std::string, std::string>& settings, Study& study) {
  const auto text = [&](const std::string& key) {
    const auto found = settings.find(key);
    return found == settings.end() ? std::string() : found->second;
  };
  const auto number = [&]<typename Value>(const std::string& key, Value& value) {
    value = static_cast<Value>(parse_number(text(key)).value_or(value));
  };
  const auto word = [&]<typename Enum>(const std::string& key, const auto& words, Enum& value) {
    const auto found = std::ranges::find(words, text(key));
    if (found != words.end()) value = static_cast<Enum>(found - words.begin());
  };
  ModelOptions& model = study.model;
  word("model.choice", kChoiceWords, model.choice);
  word("model.solver", kSolverWords, model.solver);
  word("model.variance", kVarianceWords, model.variance);
  word("model.gradient", kGradientWords, study.gradient);
  number("model.difference_step", study.difference_step);
  number("model.tolerance", model.tolerance);
  number("model.iterations", model.iterations);
  number("model.draws", model.draws);
  number("model.seed", model.seed);
  number("model.missed_share", model.missed_share);
  number("model.max_routes", model.max_routes);
  number("model.flow_error", model.flow_error);
  number("model.quantiles", model.quantiles);
  model.refines_quantiles = text("model.quantiles") == "auto";
  const std::string objective = text("objective");
  study.objective.welfare = objective == "welfare";
  if (objective.starts_with("mu "))
    study.objective.mu = parse_number(objective.substr(3)).value_or(0);
  study.store_flows = text("store.flows") == "true";
  study.store_pairs = text("store.pairs") == "true";
}

}  // namespace tollsweep
