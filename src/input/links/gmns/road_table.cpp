#include "input/links/gmns/road_table.hpp"

#include <algorithm>
#include <cmath>

#include "input/links/gmns/capacity_evidence.hpp"
#include "input/links/gmns/unit_evidence.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/links/units.hpp"

namespace tollsweep {
namespace {

constexpr std::string_view kUnposted = "none signals variable unposted unlimited";

ColumnNames time_names() {
  ColumnNames names = columns::kTime;
  names.insert(names.end(), {"BPR_fftt1", "BPR_fftt"});
  return names;
}

class RoadReader {
 public:
  RoadReader(Table& table, LinkColumns& common, const RoadConventions& conventions,
             Reading& reading, LinkFile& links)
      : table_(table),
        common_(common),
        conventions_(conventions),
        reading_(reading),
        links_(links) {}

  void read(const std::vector<bool>& closed) {
    if (units_per_hour_ == 0)
      units_per_hour_ = units_per_hour_of(
          table_.name(), time_ratios(table_, time_, common_.length_column(), speed_), reading_);
    basis_ = basis_of(table_.name(), two_capacities(), conventions_.period_hours, reading_);
    if (basis_ == CapacityBasis::kHour) links_.capacity_scale = conventions_.period_hours;
    links_.has_period_capacities = basis_ != CapacityBasis::kHour;
    for (int index = 0; index < size_of(table_.rows()); ++index) {
      const Row& row = table_.rows()[index];
      LinkRow& link = links_.rows.emplace_back(common_.read(row));
      const double lanes = value(row, lanes_).value_or(1);
      if (closed[index] || (lanes == 0 && conventions_.no_lanes_closes)) {
        link.free_flow_time = kInfinity;
        laneless_ += closed[index] ? 0 : 1;
        continue;
      }
      read_time(row, index);
      read_capacity(row, index, lanes > 0 ? lanes : 1);
    }
    derive_times();
    widen_capacities();
    const auto tell = [&](std::vector<std::string>& list, int count, std::string_view what) {
      if (count == 0) return;
      list.push_back(fmt::format("{}: {} {}", table_.name(), counted(count, "link"), what));
    };
    Findings& findings = reading_.findings;
    tell(findings.assumptions, laneless_, "closed by having no lanes");
    tell(findings.notes, size_of(speedless_), "given network.default_speed");
    tell(findings.assumptions, unposted_,
         "with a word for a speed, such as 'none', given the highest speed of the others "
         "(network.default_speed)");
    tell(reading_.source.vdf_cap_is_for_period ? findings.notes : findings.assumptions, peaked_,
         "with capacity taken as an hour's, and multiplied by the peak load factor "
         "(network.vdf_cap)");
    tell(findings.warnings, unlimited_, "with no capacity, taken as never congested");
    tell(findings.warnings, peak_hour_, "with a peak hour factor, VDF_PHF, which is not applied");
  }

 private:
  std::optional<double> value(const Row& row, int column) const {
    return table_.optional_number(row, column);
  }

  // Of its nodes, or else of its line.
  std::pair<Position, Position> ends_of(const LinkRow& link) const {
    const auto& nodes = links_.places.nodes;
    if (nodes.contains(link.from) && nodes.contains(link.to))
      return {nodes.at(link.from), nodes.at(link.to)};
    if (link.course.size() < 2) return {};
    return {link.course.front(), link.course.back()};
  }

  double peak_load(const Row& row) const {
    const double factor = value(row, peak_load_).value_or(1);
    return factor > 0 ? factor : 1;
  }

  std::vector<TwoCapacities> two_capacities() const {
    std::vector<TwoCapacities> rows;
    for (const Row& row : table_.rows()) {
      const auto number = [&](int column) { return parse_number(row[column]).value_or(0); };
      if (number(link_capacity_) > 0 && number(capacity_) > 0)
        rows.push_back({number(link_capacity_), number(capacity_), std::max(number(lanes_), 1.0),
                        peak_load(row)});
    }
    return rows;
  }

  // The unit of the plain speeds; zero where it is not known.
  double metres_per_hour() const {
    const std::string& stated = reading_.source.speed_unit;
    return metres_per_hour_in(stated.empty() ? conventions_.speed_unit : stated).value_or(0);
  }

  // OpenStreetMap has speeds such as "30 mph", and words where a road has no limit or no sign.
  double speed_of(const Row& row) {
    const std::string_view cell = row[speed_];
    const std::optional<double>& fallback = reading_.source.default_speed;
    if (is_missing(cell) || (fallback && is_among(cell, kUnposted))) {
      speedless_.push_back(row.line);
      return fallback.value_or(0);
    }
    if (is_among(cell, kUnposted) && highest_speed() > 0) {
      ++unposted_;
      return highest_speed();
    }
    const std::optional<double> converted = with_own_unit(cell);
    return converted ? *converted : table_.number(row, speed_);
  }

  std::optional<double> with_own_unit(std::string_view cell) const {
    const std::size_t end = std::min(cell.find_first_not_of("0123456789."), cell.size());
    const auto number = parse_number(cell.substr(0, end));
    const auto unit = metres_per_hour_in(cell.substr(end));
    if (!number || !unit || !std::isfinite(*number * *unit)) return std::nullopt;
    if (metres_per_hour() > 0) return *number * *unit / metres_per_hour();
    throw InputError(
        "{}: a speed such as '{}' names its unit; set network.speed_unit to that of any plain ones",
        table_.name(), printable(cell));
  }

  double highest_speed() {
    if (highest_speed_) return *highest_speed_;
    double highest = 0;
    for (const Row& row : table_.rows()) {
      const double speed =
          with_own_unit(row[speed_]).value_or(parse_number(row[speed_]).value_or(0));
      if (speed < kInfinity) highest = std::max(highest, speed);
    }
    return highest_speed_.emplace(highest);
  }

  void read_time(const Row& row, int index) {
    LinkRow& link = links_.rows[index];
    if (const auto time = table_.optional_number(row, time_, true)) {
      link.free_flow_time = *time;
      has_given_times_ = true;
      return;
    }
    if (const auto miles = value(row, miles_), mph = value(row, mph_); miles && mph > 0) {
      link.free_flow_time = units_per_hour_ * *miles / mph.value_or(1);
      return;
    }
    const auto length = value(row, common_.length_column());
    if (!length) {
      throw InputError(
          "{}:{}: this link has no length; give length and free_speed, or free_flow_time",
          table_.name(), row.line);
    }
    const double speed = speed_of(row);
    link.free_flow_time = kInfinity;  // Until the units are known.
    if (speed == 0) return;
    const auto [from, to] = ends_of(link);
    stretches_.push_back({*length, speed, from, to});
    derived_.push_back(index);
  }

  void derive_times() {
    if (!speedless_.empty() && !reading_.source.default_speed) {
      throw InputError(
          "{}:{}: free_speed is blank on {}, this one first; fill it in, or set "
          "network.default_speed, in the unit of the other speeds",
          table_.name(), speedless_[0], counted(size_of(speedless_), "link"));
    }
    if (conventions_.times_in_minutes || !has_given_times_) links_.units_per_hour = units_per_hour_;
    links_.times_are_derived = !has_given_times_;
    if (derived_.empty()) return;
    const double scale =
        time_per_unit(table_.name(), units_per_hour_, stretches_,
                      unit_clues(table_, common_.length_column(), speed_), conventions_, reading_);
    for (int at = 0; at < size_of(derived_); ++at) {
      links_.rows[derived_[at]].free_flow_time =
          scale * stretches_[at].length / stretches_[at].speed;
    }
  }

  void read_capacity(const Row& row, int index, double lanes) {
    LinkRow& link = links_.rows[index];
    const auto whole = value(row, link_capacity_);
    if (whole) {
      link.capacity = *whole;
    } else {
      link.capacity = table_.optional_number(row, capacity_, true).value_or(kInfinity);
      sections_.push_back({link.capacity, lanes, row[kind_]});
      by_section_.push_back(index);
    }
    unlimited_ += link.capacity == kInfinity ? 1 : 0;
    link.capacity *=
        capacity_factor(basis_, whole.has_value(), peak_load(row), conventions_.period_hours);
    peaked_ += basis_ == CapacityBasis::kHour && peak_load(row) != 1 ? 1 : 0;
    const double peak_hour = parse_number(row[peak_hour_factor_]).value_or(1);
    peak_hour_ += peak_hour > 0 && peak_hour != 1 ? 1 : 0;
  }

  void widen_capacities() {
    if (!capacity_is_per_lane(table_.name(), sections_, conventions_, reading_)) return;
    for (int at = 0; at < size_of(sections_); ++at) {
      links_.rows[by_section_[at]].capacity *= sections_[at].lanes;
    }
  }

  Table& table_;
  LinkColumns& common_;
  const RoadConventions& conventions_;
  Reading& reading_;
  LinkFile& links_;
  double units_per_hour_ = reading_.source.units_per_hour;
  int kind_ = table_.column({"facility_type", "link_type_name", "link_type"});
  int time_ = table_.number_column(time_names());
  int speed_ = table_.number_column(columns::kSpeed);
  int miles_ = table_.number_column({"vdf_length_mi"});
  int mph_ = table_.number_column({"vdf_free_speed_mph"});
  int lanes_ = table_.number_column(columns::kLanes);
  int capacity_ = table_.number_column(columns::kCapacity);
  int link_capacity_ =
      table_.number_column({"VDF_cap1", "VDF_cap", "link_capacity", "BPR_cap1", "BPR_cap"});
  int peak_load_ = table_.number_column({"VDF_plf1", "VDF_plf"});
  int peak_hour_factor_ = table_.column({"VDF_PHF1", "VDF_PHF"});
  std::vector<Stretch> stretches_;
  std::vector<int> derived_;  // The row of each stretch.
  std::vector<Section> sections_;
  std::vector<int> by_section_;
  std::vector<int> speedless_;  // Lines.
  CapacityBasis basis_ = CapacityBasis::kHour;
  bool has_given_times_ = false;
  std::optional<double> highest_speed_;
  int unposted_ = 0;
  int laneless_ = 0;
  int peaked_ = 0;
  int peak_hour_ = 0;
  int unlimited_ = 0;
};

}  // namespace

void read_roads(Table& table, LinkColumns& common, const std::vector<bool>& closed,
                const RoadConventions& conventions, Reading& reading, LinkFile& links) {
  links.has_bpr_defaults = true;
  RoadReader(table, common, conventions, reading, links).read(closed);
}

}  // namespace tollsweep
