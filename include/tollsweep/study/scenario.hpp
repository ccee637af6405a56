// A *scenario* is the study with some inputs changed. Each entry of a study's `scenarios` is a
// *set* of them. The study as written is the scenario `base`, which is in no set.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tollsweep/network/adjustment.hpp"
#include "tollsweep/network/network.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {

// The numbers that a set may vary, in the order of kInputWords.
enum class Input { kDemandScale, kCapacityScale, kValueOfTimeScale, kElasticity, kSeed, kRetiming };
inline constexpr int kInputCount = kInputWords.size();

inline constexpr int kMostScenarios = 100'000;
inline constexpr const char* kBaseName = "base";

// All of a network that follows from its demand files.
struct TripTable {
  std::vector<OdPair> pairs;
  std::vector<std::string> no_travel_ids;
  std::vector<std::uint8_t> through;
  std::vector<std::string> zone_ids;
};

struct ScenarioSet {
  enum class Kind { kSingle, kGrid, kSampled };

  std::string name;
  Kind kind = Kind::kSingle;
  int size = 1;
  // Per input: each scenario's value, or none where the study's own holds.
  std::vector<Vector> values = std::vector<Vector>(kInputCount);
  std::vector<int> classes = {};  // Those that the inputs are for, or none for all.
  std::vector<int> links = {};    // Likewise, for the capacity.
  std::vector<int> closed = {};
  std::vector<int> periods = {};  // Those that the changes are limited to, or none for all.
  int table = 0;                  // From 1, among the study's other trip tables; 0 for its own.
  std::string demand = {};        // How the study names that table, for readers.

  std::vector<Adjustment> fits = {};  // Per scenario, or none. They go on top of the study's own.

  // These two are set by Scenarios.
  int first = 0;                  // The place of its first scenario.
  std::uint64_t fingerprint = 0;  // Of all its scenarios.

  bool sampled() const { return kind == Kind::kSampled; }
  const Vector& values_of(Input input) const { return values[static_cast<int>(input)]; }
  std::vector<Input> varying_inputs() const;
};

struct Scenario {
  // A hash of its set's name and its inputs, which stays when others are added. Zero for base.
  std::uint64_t id = 0;
  const ScenarioSet* set = nullptr;
  int member = 0;

  bool is_base() const { return set == nullptr; }
  std::string name() const;
  std::optional<double> value(Input input) const;
};

// A study's scenarios: base, and then those of each set.
class Scenarios {
 public:
  Scenarios() = default;
  Scenarios(std::vector<ScenarioSet> sets, std::vector<TripTable> tables);

  int size() const { return size_of(ids_); }
  Scenario operator[](int place) const;
  std::vector<Scenario> all() const { return between(0, size()); }
  std::vector<Scenario> of(const ScenarioSet& set) const {
    return between(set.first, set.first + set.size);
  }

  std::optional<Scenario> find(std::uint64_t id) const;
  Scenario with_id(std::uint64_t id) const;  // Throws std::out_of_range.

  const std::vector<ScenarioSet>& sets() const { return sets_; }
  const std::vector<TripTable>& tables() const { return tables_; }

  friend void fields(auto& archive, Either<Scenarios> auto& all) {
    archive(all.sets_, all.tables_, all.ids_, all.by_id_);
  }

 private:
  std::vector<Scenario> between(int begin, int end) const;

  std::vector<ScenarioSet> sets_;
  std::vector<TripTable> tables_;
  std::vector<std::uint64_t> ids_ = {0};
  std::vector<int> by_id_ = {0};  // The places, sorted by their ids.
};

// `base` with a scenario's changes, and with no coordinates.
Network changed_network(const Network& base, const std::vector<TripTable>& tables,
                        const Scenario& scenario);

void fields(auto& archive, Either<TripTable> auto& table) {
  archive(table.pairs, table.no_travel_ids, table.through, table.zone_ids);
}

void fields(auto& archive, Either<ScenarioSet> auto& set) {
  archive(set.name, set.kind, set.size, set.values, set.classes, set.links, set.closed, set.table,
          set.demand, set.first, set.fingerprint, set.periods, set.fits);
}

}  // namespace tollsweep
