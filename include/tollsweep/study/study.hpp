// A study, with every name resolved and every default filled in.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tollsweep/calibration/calibration.hpp"
#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/pricing/scoring/scorer.hpp"
#include "tollsweep/pricing/search/area/area_limits.hpp"
#include "tollsweep/pricing/search/search_options.hpp"
#include "tollsweep/study/levels.hpp"
#include "tollsweep/study/scenario.hpp"

namespace tollsweep {

// A study has at most this many results: baselines, profile points, optima and regrets.
inline constexpr double kMostPoints = 1e8;

// And its searches have at most this many steps that are known beforehand.
inline constexpr double kMostSearchSteps = 2e6;

enum class TollKind { kUniform, kEach, kIndependent, kBest, kFixed, kTarget, kMarginal };
enum class GradientMode { kSensitivity, kDifferences, kBoth };
enum class SubsetSearch { kAuto, kExhaustive, kGreedy };

struct Scheme {
  std::string name;
  std::uint64_t id = 0;  // The hash of the name.
  TollKind kind = TollKind::kUniform;
  std::vector<int> arcs;  // In a day, roads. Where an area is sought, those that it may charge.
  AreaLimits area;
  Vector fixed_tolls;
  Tariff tariff;
  Brief brief;
  Levels profile;
  std::int64_t run_length = 1;  // A profile is cut into tasks of this many levels.
  bool optimize = false;
  SearchOptions search;
  int starts = 8;
  bool robust = false;
  int count = 0;
  SubsetSearch subset_search = SubsetSearch::kAuto;

  // One for each link with `each`, one for each size with `best`, and otherwise one.
  int link_set_count() const;

  // With `best`, the candidates.
  std::vector<int> link_set(int index) const;

  // Those of a link set that its designs have tolls on.
  std::vector<int> design_arcs(const Network& network, int index) const;

  bool has_optimum() const { return optimize || kind == TollKind::kFixed; }
  bool seeks_area() const { return !area.around.empty(); }
  // The same scheme on the roads of one area, which is then given.
  Scheme on_roads(std::vector<int> roads) const;
  bool needs_search() const {
    return seeks_area() || kind == TollKind::kIndependent || kind == TollKind::kBest;
  }
  bool shares_level() const { return kind == TollKind::kUniform || kind == TollKind::kEach; }
  bool has_one_level() const { return shares_level() && !tariff.by_period; }
  double highest_level() const { return std::max(profile.highest(), optimize ? search.max : 0); }
};

// What a study is made from.
struct StudySource {
  std::string name;  // Of the file, for messages.
  std::string text;
  Network network;
};

struct Study {
  StudySource source;
  ModelOptions model;
  Objective objective;
  GradientMode gradient = GradientMode::kSensitivity;
  double difference_step = 0;
  bool store_flows = false;
  bool store_pairs = false;
  double days_per_year = kMissing;
  Vector alphas;
  std::vector<Scheme> schemes;
  Scenarios scenarios;
  Calibration calibration;
  std::vector<std::string> assumptions;  // Made in reading the files, and able to change an answer.

  const Network& network() const { return source.network; }
  bool calibrates() const { return calibration.folds > 0; }
  const Scheme& scheme(std::uint64_t id) const;

  // That of base is the study's own, and must not outlive it.
  std::shared_ptr<const Network> network_in(const Scenario& scenario) const;
  ModelOptions model_in(const Scenario& scenario) const;

  // Whether a scenario's results have their flows, zones and pairs.
  bool keeps_detail(const Scenario& scenario) const {
    return scenario.is_base() || !scenario.set->sampled() || store_flows;
  }

  // The ids of the arcs, separated by spaces. A road stands once for all its periods.
  std::string label(const std::vector<int>& arcs) const;
  // Those of a link set, or such as "best 2" where the links are yet to be chosen.
  std::string label(const Scheme& scheme, int link_set) const;
};

// Whether it has turn rules, a tariff that is more than a sum over links, a brief or external
// costs.
bool has_rules_or_costs(const Study& study);

// The columns that its profiles have.
unsigned profile_tables(const Study& study);

// These two count every scenario.
double point_count(const Study& study, double alphas);
double search_step_count(const Study& study, double alphas);

// Every setting that all results depend on, by its key in the study file.
std::map<std::string, std::string> settings_of(const Study& study);

// The reverse. A setting that is absent keeps its default, and one that is unknown is passed over.
void apply_settings(const std::map<std::string, std::string>& settings, Study& study);

// These encodings are for the workers. A store names its fields instead.
void fields(auto& archive, Either<Scheme> auto& s) {
  archive(s.name, s.id, s.kind, s.arcs, s.fixed_tolls, s.tariff, s.brief, s.profile, s.run_length,
          s.optimize, s.search.min, s.search.max, s.search.points, s.starts, s.robust, s.count,
          s.subset_search, s.area);
}

void fields(auto& archive, Either<Study> auto& study) {
  auto& model = study.model;
  archive(study.source, model.choice, model.solver, model.variance, model.tolerance,
          model.iterations, model.draws, model.seed, model.missed_share, model.max_routes,
          model.flow_error, model.quantiles, model.refines_quantiles, study.objective.welfare,
          study.objective.mu, study.gradient, study.difference_step, study.store_flows,
          study.store_pairs, study.alphas, study.schemes, study.scenarios, study.calibration);
}

void fields(auto& archive, Either<StudySource> auto& source) {
  archive(source.name, source.text, source.network);
}

}  // namespace tollsweep
