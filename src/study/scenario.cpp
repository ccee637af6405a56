#include "tollsweep/study/scenario.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

// `chosen` is sorted, and empty for all.
bool is_among(const std::vector<int>& chosen, int index) {
  return chosen.empty() || std::ranges::binary_search(chosen, index);
}

void change_users(const Scenario& scenario, UserClass& users) {
  users.elasticity = scenario.value(Input::kElasticity).value_or(users.elasticity);
  users.retiming = scenario.value(Input::kRetiming).value_or(users.retiming);
  const double scale = scenario.value(Input::kValueOfTimeScale).value_or(1);
  ValueOfTime& values = users.value_of_time;
  values.centre *= scale;
  if (values.shape == ValueOfTime::Shape::kUniform) values.spread *= scale;
}

}  // namespace

std::vector<Input> ScenarioSet::varying_inputs() const {
  std::vector<Input> inputs;
  for (int input = 0; input < kInputCount; ++input) {
    const Vector& own = values[input];
    if (std::ranges::adjacent_find(own, std::not_equal_to()) != own.end())
      inputs.push_back(static_cast<Input>(input));
  }
  return inputs;
}

std::string Scenario::name() const {
  if (is_base()) return kBaseName;
  if (set->kind == ScenarioSet::Kind::kSingle) return set->name;
  return fmt::format("{}/{}", set->name, member + 1);
}

std::optional<double> Scenario::value(Input input) const {
  if (is_base() || set->values_of(input).empty()) return std::nullopt;
  return set->values_of(input)[member];
}

Scenarios::Scenarios(std::vector<ScenarioSet> sets, std::vector<TripTable> tables)
    : sets_(std::move(sets)), tables_(std::move(tables)) {
  std::vector<std::uint64_t> table_hashes = {0};
  for (const TripTable& table : tables_)
    table_hashes.push_back(hash_of(lasting_code(table.pairs), table.no_travel_ids, table.through));
  for (ScenarioSet& set : sets_) {
    set.first = size();
    set.fingerprint = 0;
    std::uint64_t shared =
        hash_of(set.name, set.classes, set.links, set.closed, table_hashes.at(set.table));
    if (!set.periods.empty()) hash_into(shared, set.periods);
    for (int member = 0; member < set.size; ++member) {
      // Two draws may be equal. Two cells of a grid cannot, but they move when it grows.
      std::uint64_t id = hash_of(shared, set.sampled() ? member + 1 : 0);
      for (int input = 0; input < kInputCount; ++input) {
        const Vector& values = set.values[input];
        // The ids in released stores know only the inputs up to the seed.
        if (values.empty() && input > static_cast<int>(Input::kSeed)) continue;
        id = values.empty() ? hash_of(id) : hash_of(id, values.at(member) + 0.0);
      }
      if (!set.fits.empty()) hash_into(id, lasting_code(set.fits.at(member)));
      ids_.push_back(id);
      hash_into(set.fingerprint, id);
    }
  }
  by_id_.resize(ids_.size());
  std::iota(by_id_.begin(), by_id_.end(), 0);
  std::ranges::sort(by_id_, {}, [&](int place) { return ids_[place]; });
}

Scenario Scenarios::operator[](int place) const {
  if (place == 0) return {};
  const ScenarioSet& set =
      *std::prev(std::ranges::upper_bound(sets_, place, {}, &ScenarioSet::first));
  return {ids_.at(place), &set, place - set.first};
}

std::vector<Scenario> Scenarios::between(int begin, int end) const {
  std::vector<Scenario> scenarios;
  for (int place = begin; place < end; ++place) scenarios.push_back((*this)[place]);
  return scenarios;
}

std::optional<Scenario> Scenarios::find(std::uint64_t id) const {
  const auto found =
      std::ranges::lower_bound(by_id_, id, {}, [&](int place) { return ids_[place]; });
  if (found == by_id_.end() || ids_[*found] != id) return std::nullopt;
  return (*this)[*found];
}

Scenario Scenarios::with_id(std::uint64_t id) const {
  if (const auto found = find(id)) return *found;
  throw std::out_of_range("a task names a scenario that the study lacks");
}

Network changed_network(const Network& base, const std::vector<TripTable>& tables,
                        const Scenario& scenario) {
  const ScenarioSet& set = *scenario.set;
  Network network = base;
  network.geometry = {};
  if (set.table > 0) {
    const TripTable& table = tables.at(set.table - 1);
    network.pairs = table.pairs;
    network.no_travel_ids = table.no_travel_ids;
    network.through = table.through;
    network.zone_ids = table.zone_ids;
  }
  if (!set.fits.empty()) adjust(set.fits[scenario.member], network);
  const double demand_scale = scenario.value(Input::kDemandScale).value_or(1);
  for (OdPair& pair : network.pairs) {
    if (is_among(set.classes, pair.user_class) && is_among(set.periods, pair.period))
      pair.trips *= demand_scale;
  }
  for (int users = 0; users < size_of(network.classes); ++users) {
    if (is_among(set.classes, users)) change_users(scenario, network.classes[users]);
  }
  const double capacity_scale = scenario.value(Input::kCapacityScale).value_or(1);
  for (int link = 0; link < network.link_count(); ++link) {
    if (is_among(set.links, network.road_of(link)) &&
        is_among(set.periods, network.period_of(link)))
      network.links[link].capacity *= capacity_scale;
  }
  for (const int link : links_in(network, set.closed, set.periods))
    network.links[link].free_flow_time = kInfinity;
  return network;
}

}  // namespace tollsweep
