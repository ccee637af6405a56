#include "tollsweep/input/fitted.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>

#include "tollsweep/base/text.hpp"
#include "tollsweep/input/tables/table.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/network/zones.hpp"

namespace tollsweep {
namespace {

class NamePlaces {
 public:
  static constexpr int kNone = -1;

  explicit NamePlaces(const std::vector<std::string>& names) {
    for (int place = 0; place < size_of(names); ++place) place_of_.emplace(names[place], place);
  }

  // A name that a spreadsheet would run has an apostrophe in front.
  int find(std::string_view cell) const {
    for (const std::string& name : {std::string(cell), clean_id(cell),
                                    std::string(cell.substr(cell.starts_with('\'') ? 1 : 0))}) {
      if (const auto found = place_of_.find(name); found != place_of_.end()) return found->second;
    }
    return kNone;
  }

  // Zero where the column is absent.
  int require(const Table& table, const Row& row, int column, std::string_view what) const {
    const int place = column == Table::kAbsent ? 0 : find(row[column]);
    if (place != kNone) return place;
    throw InputError("{}:{}: the study has no {} '{}'; calibrate it again", table.name(), row.line,
                     what, printable(row[column]));
  }

 private:
  std::unordered_map<std::string, int> place_of_;
};

double fitted_number(const Table& table, const Row& row, int column) {
  const double value = table.number(row, column);
  if (value > 0) return value;
  throw InputError("{}:{}: {} must be above 0", table.name(), row.line, table.heading(column));
}

class FittedTrips {
 public:
  FittedTrips(const TextFile& file, const Network& network, Reading& reading)
      : name_(file.name), network_(network), zones_(network) {
    Table table(file, {{"origin"}, {"destination"}, {"trips"}, {"prior_trips"}}, reading);
    const int origin = table.column({"origin"});
    const int destination = table.column({"destination"});
    const int users = table.column({"class"});
    const int period = table.column({"period"});
    const int trips = table.number_column({"trips"});
    const int prior = table.number_column({"prior_trips"});
    by_class_ = users != Table::kAbsent;
    by_period_ = period != Table::kAbsent;
    const NamePlaces zones(zones_.ids);
    const NamePlaces classes(class_names(network));
    const NamePlaces periods(period_names(network));
    for (const Row& row : table.rows()) {
      cells_.push_back({{classes.require(table, row, users, "class"),
                         periods.require(table, row, period, "period"), zones.find(row[origin]),
                         zones.find(row[destination])},
                        fitted_number(table, row, trips),
                        fitted_number(table, row, prior)});
    }
    std::ranges::stable_sort(cells_, {}, &Cell::key);
  }

  // `findings` may be null.
  Vector factors(Findings* findings) const {
    Vector factors(network_.pairs.size(), 1.0);
    Vector held(cells_.size());
    for (int index = 0; index < size_of(factors); ++index) {
      const OdPair& pair = network_.pairs[index];
      const Key key = {by_class_ ? pair.user_class : 0, by_period_ ? pair.period : 0,
                       zones_.of_node[pair.origin], zones_.of_node[pair.destination]};
      const auto cell = std::ranges::lower_bound(cells_, key, {}, &Cell::key);
      if (cell == cells_.end() || cell->key != key) continue;
      factors[index] = cell->trips / cell->prior;
      held[cell - cells_.begin()] += pair.trips;
    }
    if (findings != nullptr) compare(held, *findings);
    return factors;
  }

 private:
  using Key = std::array<int, 4>;  // Class, period, origin and destination.
  struct Cell {
    Key key;
    double trips;
    double prior;
  };

  // `held` is per cell: the network's own trips in it.
  void compare(const Vector& held, Findings& findings) const {
    constexpr double kSameShare = 1e-4;
    const double whole = total_trips(network_);
    double prior = 0;
    for (const Cell& cell : cells_) prior += cell.prior;
    double apart = 1 - sum(held) / whole;
    for (int index = 0; index < size_of(held); ++index)
      apart += std::abs(held[index] / whole - cells_[index].prior / prior);
    if (apart <= kSameShare) return;
    findings.warnings.push_back(
        fmt::format("{}: the trip table is not the one that was calibrated: {:.2g}% of its trips "
                    "lie elsewhere. Each of its cells is moved by the factor that was fitted there",
                    name_, 50 * apart));
  }

  std::string name_;
  const Network& network_;
  ZoneList zones_;
  bool by_class_;
  bool by_period_;
  std::vector<Cell> cells_;
};

void read_link_factors(const TextFile& file, const Network& network, Reading& reading,
                       Adjustment& adjustment) {
  Table table(file, {{"link_id"}}, reading);
  const int id = table.column({"link_id"});
  const NamePlaces links(link_ids(network));
  const std::array columns = {
      std::pair(table.number_column({"free_flow_time_factor"}), &adjustment.free_flow_time),
      std::pair(table.number_column({"capacity_factor"}), &adjustment.capacity)};
  for (const auto& [column, factors] : columns) {
    if (column == Table::kAbsent) continue;
    factors->assign(network.road_count(), 1.0);
    for (const Row& row : table.rows())
      (*factors)[links.require(table, row, id, "link")] = fitted_number(table, row, column);
  }
  table.warn_of_unread("group");
}

}  // namespace

Adjustment read_fitted(const std::filesystem::path& folder, const Network& network, bool compares,
                       Reading& reading) {
  NetworkSource plain;  // The study's columns and encoding are those of its other files.
  plain.decimal_mark = '.';
  Reading own{plain, reading.findings};
  Adjustment adjustment;
  std::error_code unknown;
  if (std::filesystem::exists(folder / kFittedTrips, unknown))
    adjustment.trips = FittedTrips(own.text(folder / kFittedTrips), network, own)
                           .factors(compares ? &reading.findings : nullptr);
  if (std::filesystem::exists(folder / kFittedLinks, unknown))
    read_link_factors(own.text(folder / kFittedLinks), network, own, adjustment);
  if (own.files.empty())
    throw InputError("{}: this is no folder with {} or {}, as 'calibrate' writes them",
                     folder.string(), kFittedTrips, kFittedLinks);
  reading.files.insert(reading.files.end(), own.files.begin(), own.files.end());
  return adjustment;
}

}  // namespace tollsweep
