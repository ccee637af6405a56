#include "store/exports/scenario_tables.hpp"

#include <algorithm>

#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/day_design.hpp"

namespace tollsweep {
namespace {

const Columns kMeasures = {"toll", "benefit", "revenue_change"};

// Where a scenario leaves an input alone. Missing where the classes differ in it.
double own_value(const Study& study, Input input) {
  if (input == Input::kSeed) return static_cast<double>(study.model.seed);
  if (input != Input::kElasticity && input != Input::kRetiming) return 1;
  const auto member = input == Input::kElasticity ? &UserClass::elasticity : &UserClass::retiming;
  const auto [least, most] = std::ranges::minmax(study.network().classes, {}, member);
  if (least.*member != most.*member) return kMissing;
  return least.*member;
}

struct TextInput {
  std::string_view name;
  std::string (*of)(const Study&, const ScenarioSet&);
};

std::string chosen_classes(const Study& study, const ScenarioSet& set) {
  std::string text;
  for (const int users : set.classes)
    text += (text.empty() ? "" : " ") + study.network().classes[users].name;
  return text;
}

std::string chosen_periods(const Study& study, const ScenarioSet& set) {
  std::string text;
  for (const int period : set.periods)
    text += (text.empty() ? "" : " ") + study.network().periods[period].name;
  return text;
}

constexpr auto kTextInputs = std::to_array<TextInput>(
    {{"demand", [](const Study&, const ScenarioSet& set) { return set.demand; }},
     {"closed", [](const Study& study, const ScenarioSet& set) { return study.label(set.closed); }},
     {"class", chosen_classes},
     {"links", [](const Study& study, const ScenarioSet& set) { return study.label(set.links); }},
     {"period", chosen_periods}});

void each_measure(const Snapshot& store, const PointWalk& walk, const auto& write) {
  DesignScores scores(store.study, store.journal);
  walk.subjects([&](const Subject& subject) {
    for (const Risk& risk : risks_of(store.study, scores, subject)) {
      for (const Column& measure : kMeasures) write(subject, risk, measure);
    }
  });
}

void name_measure(const Subject& subject, const Risk& risk, Column measure, TableWriter& out) {
  out.cells(subject.set->name, subject.alpha, subject.scheme->name, risk.links,
            word_for(kDesignWords, risk.kind), measure.heading());
}

}  // namespace

void write_scenarios(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  const Study& study = store.study;
  const std::vector<ScenarioSet>& sets = study.scenarios.sets();
  out.cells("scenario", "set");
  std::vector<Input> inputs;
  for (int input = 0; input < kInputCount; ++input) {
    if (std::ranges::all_of(sets,
                            [&](const ScenarioSet& set) { return set.values[input].empty(); }))
      continue;
    inputs.push_back(static_cast<Input>(input));
    out.cell(kInputWords[input]);
  }
  std::vector<TextInput> texts;
  for (const TextInput& text : kTextInputs) {
    if (std::ranges::all_of(sets,
                            [&](const ScenarioSet& set) { return text.of(study, set).empty(); }))
      continue;
    texts.push_back(text);
    out.cell(text.name);
  }
  out.end_row({});
  for (const Scenario& scenario : walk.scenarios()) {
    out.cells(scenario.name(), scenario.is_base() ? kBaseName : scenario.set->name);
    for (const Input input : inputs)
      out.cell(scenario.value(input).value_or(own_value(study, input)));
    for (const TextInput& text : texts)
      out.cell(scenario.is_base() ? "" : text.of(study, *scenario.set));
    out.end_row({});
  }
}

void write_outcomes(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  out.cells("scenario", "alpha", "scheme", "links", "design");
  for (const Column& column : kOutcomeColumns) out.cell(column.heading());
  out.end_row({});
  DesignScores scores(store.study, store.journal);
  for (const Scenario& scenario : walk.scenarios()) {
    walk.link_sets([&](const Scheme& scheme, double alpha, int link_set) {
      for (const auto& [kind, point] : scores.in(scenario, alpha, scheme, link_set)) {
        out.cells(scenario.name(), alpha, scheme.name, store.study.label(point.design.arcs),
                  word_for(kDesignWords, kind));
        for (const Column& column : kOutcomeColumns) out.cell(point.get(column));
        out.end_row(roads_of(store.study.network(), point.design.arcs));
      }
    });
  }
}

void write_risk(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  out.row("set", "alpha", "scheme", "links", "design", "measure", "mean", "sd", "p10", "p50", "p90",
          "below_zero", "least", "most", "solved", "converged");
  each_measure(store, walk, [&](const Subject& subject, const Risk& risk, Column measure) {
    const Vector values = risk.values_of(measure);
    if (values.empty()) return;
    const Spread spread = spread_of(values);
    name_measure(subject, risk, measure, out);
    out.row(spread.mean, spread.sd, spread.p10, spread.p50, spread.p90, risk.below_zero(measure),
            spread.least, spread.most, size_of(values), risk.converged() ? 1 : 0);
  });
}

void write_influence(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  out.row("set", "alpha", "scheme", "links", "design", "measure", "input", "share", "explained",
          "converged");
  each_measure(store, walk, [&](const Subject& subject, const Risk& risk, Column measure) {
    const std::optional<Influence> influence = risk.influence_on(measure);
    if (!influence) return;
    const std::vector<Input> inputs = subject.set->varying_inputs();
    for (int i = 0; i < size_of(inputs); ++i) {
      name_measure(subject, risk, measure, out);
      out.row(word_for(kInputWords, inputs[i]), influence->shares[i], influence->explained,
              risk.converged() ? 1 : 0);
    }
  });
}

void write_designs(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  out.row("set", "alpha", "scheme", "links", "link_id", "toll", "converged", "period");
  DesignScores scores(store.study, store.journal);
  walk.subjects([&](const Subject& subject) {
    const Point* point =
        scores.robust(*subject.set, subject.alpha, *subject.scheme, subject.link_set);
    if (point == nullptr) return;
    const Network& network = store.study.network();
    const auto [arcs, tolls] = in_force(network, subject.scheme->tariff, point->design);
    const std::string links = store.study.label(arcs);
    for (int i = 0; i < size_of(arcs); ++i) {
      const int period = network.period_of(arcs[i]);
      if (!walk.takes_period(period)) continue;
      out.cells(subject.set->name, subject.alpha, subject.scheme->name, links,
                arc_id(network, arcs[i]), tolls[i], point->get("converged"),
                period_name(network, period));
      out.end_row({&arcs[i], 1});
    }
  });
}

}  // namespace tollsweep
