#include "input/day_reader.hpp"

#include <algorithm>
#include <utility>

#include "input/links/link_file.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/csv.hpp"
#include "tollsweep/input/demand/matrix_text.hpp"
#include "tollsweep/input/demand/omx.hpp"
#include "tollsweep/input/links/aequilibrae.hpp"
#include "tollsweep/input/network_files.hpp"
#include "tollsweep/input/tables/foreign_formats.hpp"
#include "tollsweep/input/tables/hdf5.hpp"
#include "tollsweep/input/tntp.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

TripFile read_demand(const DemandSource& demand, Reading& reading) {
  if (hdf5::is_file(demand.file)) {
    reading.files.push_back(demand.file);
    return read_omx(demand, reading.findings);
  }
  if (begins_with(demand.file, kSqliteSignature)) refuse_swap(demand.file, "a network", "demand");
  const TextFile file = reading.text(demand.file);
  if (!demand.matrices.empty() || !demand.lookup.empty()) {
    reading.findings.warnings.push_back(file.name + ": not OMX, so matrix and lookup do nothing");
  }
  if (is_visum_matrix(file)) return read_visum_matrix(file, reading);
  const TntpKind kind = tntp_kind(file);
  if (kind == TntpKind::kTrips) return read_tntp_trips(file, reading);
  if (kind == TntpKind::kNet) refuse_swap(demand.file, "links", "demand");
  if (is_bare_list(file)) {
    throw InputError(
        "{}: there is no header row; add one that names the three columns, such as origin, "
        "destination and trips",
        file.name);
  }
  if (!is_demand_table(file, reading.source)) {
    if (is_link_table(file, reading.source)) refuse_swap(demand.file, "links", "demand");
    if (auto matrix = read_square_matrix(file, reading)) return std::move(*matrix);
  }
  return read_csv_demand(file, reading);
}

void require_hourly_capacities(const LinkFile& links, const NetworkSource& source) {
  if (source.capacity_scale || (links.capacity_scale == 1 && !links.has_period_capacities)) return;
  throw InputError(
      "{}: {}, and the period would multiply them by its hours again. Set network.capacity_scale "
      "to {}",
      links.name,
      links.has_period_capacities
          ? "its capacities are already those of a whole period"
          : fmt::format("its settings scale the capacities to {:g} hours", links.capacity_scale),
      links.has_period_capacities ? "what makes them an hour's" : "1");
}

}  // namespace

auto DayReader::in_period(int period, auto work) const {
  try {
    return work();
  } catch (const InputError& error) {
    if (reading_.source.periods.empty()) throw;
    throw InputError("period '{}': {}", printable(periods_[period].period.name), error.what());
  }
}

DayReader::DayReader(Reading& reading) : reading_(reading), periods_(reading.source.periods) {
  if (periods_.empty()) periods_.push_back({{}, reading.source.classes});
  for (int period = 0; period < size_of(periods_); ++period)
    variant_of_.push_back(in_period(period, [&] { return &variant_for(period); }));
  gather();
}

DayReader::Variant& DayReader::variant_for(int period) {
  std::map<std::string, std::string> columns = periods_[period].columns;
  columns.insert(reading_.source.columns.begin(), reading_.source.columns.end());
  for (Variant& known : variants_) {
    if (known.source.columns == columns) return known;
  }
  Variant& variant = variants_.emplace_back(Variant{reading_.source});
  variant.source.columns = std::move(columns);
  if (!std::exchange(variant.source.periods, {}).empty())
    variant.source.capacity_scale = reading_.source.capacity_scale.value_or(1);
  variant.reading = std::make_unique<Reading>(Reading{variant.source, reading_.findings});
  Reading& reading = *variant.reading;
  for (const PeriodSource& each : periods_) {
    for (const auto& [ours, theirs] : each.columns) {
      const auto usual = reading_.source.columns.find(ours);
      reading.of_periods.insert(
          {column_key(theirs),
           column_key(usual == reading_.source.columns.end() ? ours : usual->second)});
    }
  }
  LinkFile links = read_links(reading);
  variant.roads = assemble_links(links, reading);
  if (variants_.size() == 1) {
    link_file_ = std::move(links);
  } else {
    check_links(links, variant.roads);
  }
  if (!reading_.source.periods.empty()) require_hourly_capacities(link_file_, reading_.source);
  return variant;
}

Reading& DayReader::reading_of(int period) { return *variant_of_[period]->reading; }

void DayReader::check_links(const LinkFile& links, const Network& roads) const {
  const auto is_same_road = [](const Link& one, const Link& other) {
    return one.id == other.id && one.from == other.from && one.to == other.to;
  };
  if (std::ranges::equal(roads.links, variants_.front().roads.links, is_same_road) &&
      std::ranges::equal(links.rows, link_file_.rows, {}, &LinkRow::barred_classes,
                         &LinkRow::barred_classes))
    return;
  throw InputError(
      "{}: its columns give other links, directions or allowed uses than those of the first "
      "period; to shut a link for a period, use 'closed'",
      links.name);
}

void DayReader::gather() {
  for (int period = 0; period < size_of(periods_); ++period) {
    Reading& own = reading_of(period);
    std::ranges::move(std::exchange(own.files, {}), std::back_inserter(reading_.files));
    reading_.mapped.insert(own.mapped.begin(), own.mapped.end());
  }
  if (periods_.size() == 1) return;
  Findings& findings = reading_.findings;
  for (auto* lines : {&findings.warnings, &findings.assumptions, &findings.notes}) {
    std::set<std::string> seen;
    std::erase_if(*lines, [&](const std::string& line) { return !seen.insert(line).second; });
  }
}

Network DayReader::take_roads() {
  if (reading_.source.periods.empty()) return std::move(variants_.front().roads);
  Network roads = variants_.front().roads;
  for (const Variant& variant : variants_) {
    for (int road = 0; road < roads.link_count(); ++road) {
      if (!roads.links[road].open()) roads.links[road] = variant.roads.links[road];
    }
  }
  return roads;
}

std::vector<const TripFile*> DayReader::read_demands() {
  std::vector<const TripFile*> demands;
  for (int users = 0; users < size_of(reading_.source.classes); ++users) {
    for (int period = 0; period < size_of(periods_); ++period) {
      const DemandSource& wanted = periods_[period].classes[users].demand;
      auto& tables = variant_of_[period]->tables;
      const auto known =
          std::ranges::find(tables, wanted, &std::pair<DemandSource, TripFile>::first);
      const auto read = [&] { return read_demand(wanted, reading_of(period)); };
      demands.push_back(known != tables.end()
                            ? &known->second
                            : &tables.emplace_back(wanted, in_period(period, read)).second);
    }
  }
  return demands;
}

std::vector<Count> DayReader::read_all_counts(const Network& roads) {
  if (reading_.source.counts.empty()) return {};
  const auto in_links_of = [&](Count count, int first, int end) {
    std::vector<int> links;
    for (int period = first; period < end; ++period) {
      for (const int road : count.links) links.push_back(period * roads.link_count() + road);
    }
    count.links = std::move(links);
    return count;
  };
  std::vector<Count> counts;
  if (periods_[0].counts.empty()) {
    for (Count& count : read_counts(reading_.text(reading_.source.counts), roads, reading_))
      counts.push_back(in_links_of(std::move(count), 0, size_of(periods_)));
    return counts;
  }
  for (int period = 0; period < size_of(periods_); ++period) {
    Reading& own = reading_of(period);
    const auto read = [&] { return read_counts(own.text(periods_[period].counts), roads, own); };
    for (Count& count : in_period(period, read))
      counts.push_back(in_links_of(std::move(count), period, period + 1));
  }
  std::stable_partition(counts.begin(), counts.end(),
                        [](const Count& count) { return count.links.size() == 1; });
  return counts;
}

void DayReader::check_columns() {
  gather();
  const auto check = [](const std::string& key, const auto& columns, const Reading& reading) {
    for (const auto& [ours, theirs] : columns) {
      if (reading.mapped.contains(ours)) continue;
      throw InputError(
          "{}columns.{}: no table that takes a column of that name has one called '{}'", key,
          printable(ours), printable(theirs));
    }
  };
  check("network.", reading_.source.columns, reading_);
  for (int period = 0; period < size_of(periods_); ++period)
    in_period(period, [&] { check("", periods_[period].columns, reading_of(period)); });
}

void DayReader::add_periods(Network& network) {
  if (reading_.source.periods.empty()) return;
  for (const PeriodSource& each : periods_) network.periods.push_back(each.period);
  const std::vector<Link> roads = std::exchange(network.links, {});
  network.fixed_tolls.clear();
  for (int period = 0; period < size_of(periods_); ++period) {
    const Network& own = variant_of_[period]->roads;
    if (!own.fixed_tolls.empty()) network.fixed_tolls.resize(network.links.size());
    network.fixed_tolls.insert(network.fixed_tolls.end(), own.fixed_tolls.begin(),
                               own.fixed_tolls.end());
    for (Link link : own.links) {
      link.capacity *= periods_[period].period.capacity_hours;
      link.preload *= periods_[period].period.capacity_hours;
      network.links.push_back(std::move(link));
    }
  }
  if (!network.fixed_tolls.empty()) network.fixed_tolls.resize(network.links.size());
  if (variants_.size() == 1) return;
  if (const auto stranded = stranded_by_bans(network))
    throw InputError("{}: a period's columns close links, which {}", link_file_.name,
                     stranded->text);
  if (const auto factor = reading_.source.no_travel_factor) {
    Network before = network;
    for (int link = 0; link < network.link_count(); ++link)
      before.links[link] = roads[network.road_of(link)];
    keep_no_travel_factor(*factor, std::move(before), network);
  }
}

}  // namespace tollsweep
