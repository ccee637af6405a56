// A study, with every name resolved and every default filled in.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/pricing/interval_search.hpp"
#include "tollsweep/pricing/scorer.hpp"
#include "tollsweep/study/levels.hpp"

namespace tollsweep {

// A study has at most this many results: baselines, profile points, optima and regrets.
inline constexpr double kMostPoints = 1e8;

enum class TollKind { kUniform, kEach, kIndependent, kBest, kFixed };
enum class GradientMode { kSensitivity, kDifferences, kBoth };
enum class SubsetSearch { kAuto, kExhaustive, kGreedy };

struct Scheme {
  std::string name;
  std::uint64_t id = 0;  // The hash of the name.
  TollKind kind = TollKind::kUniform;
  std::vector<int> arcs;
  Vector fixed_tolls;
  Levels profile;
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

  bool has_optimum() const { return optimize || kind == TollKind::kFixed; }
  bool has_one_level() const { return kind == TollKind::kUniform || kind == TollKind::kEach; }
  double highest_level() const { return std::max(profile.highest(), optimize ? search.max : 0); }
};

// What a study is made from. It is sent to the workers and kept in the store.
struct StudySource {
  std::string name;  // Of the file, for messages.
  std::string text;
  Network network;
};

struct Study {
  StudySource source;
  ModelOptions model;
  bool choice_is_default = true;
  Objective objective;
  GradientMode gradient = GradientMode::kSensitivity;
  double difference_step = 0;
  bool store_flows = false;
  Vector alphas;
  std::vector<Scheme> schemes;

  const Network& network() const { return source.network; }
  const Scheme& scheme(std::uint64_t id) const;

  // The ids of the arcs, separated by spaces.
  std::string label(const std::vector<int>& arcs) const;
};

double point_count(const Study& study, double alphas);

// Every setting that all results depend on, by its key in the study file.
std::map<std::string, std::string> settings_of(const Study& study);

void fields(auto& archive, Either<StudySource> auto& source) {
  archive(source.name, source.text, source.network);
}

}  // namespace tollsweep
