#include "input/links/gmns/road_evidence.hpp"

#include <algorithm>
#include <numbers>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/links/units.hpp"

namespace tollsweep {
namespace {

constexpr std::size_t kEnoughLinks = 20;  // To overrule what a file says of itself.
constexpr double kMostPerLane = 2600;     // Vehicles an hour. No road carries more.
constexpr double kUnlimited = 20'000;     // From here on, a capacity stands for "no limit".

double quantile(Vector values, double share) {
  if (values.empty()) return 0;
  const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

template <typename Item, typename Measure>
double median(const std::vector<Item>& items, Measure measure) {
  Vector values(items.size());
  std::ranges::transform(items, values.begin(), measure);
  return quantile(std::move(values), 0.5);
}

// The unit in which the lengths fit their ends' longitudes and latitudes. Blank where none does.
std::string unit_from_coordinates(const std::vector<Stretch>& stretches) {
  constexpr double kMetresPerDegree = 111'195;
  Vector metres_per_unit;
  for (const auto& [length, speed, from, to] : stretches) {
    if (!from.known() || !to.known() || length == 0) continue;
    if (std::abs(from.x) > 180 || std::abs(from.y) > 90) return {};
    const double narrowing = std::cos(from.y * std::numbers::pi / 180);
    metres_per_unit.push_back(kMetresPerDegree *
                              std::hypot(narrowing * (to.x - from.x), to.y - from.y) / length);
  }
  if (metres_per_unit.size() < 3) return {};
  // A road is a little longer than the straight line.
  for (const char* unit : {"meter", "foot", "km", "mile"}) {
    const double metres = metres_in(unit).value_or(0);
    if (quantile(metres_per_unit, 0.25) > 0.7 * metres &&
        quantile(metres_per_unit, 0.75) < 1.05 * metres) {
      return unit;
    }
  }
  return {};
}

// Limits in miles an hour often end in 5. Those in kilometres seldom do, and they go higher.
bool speeds_look_metric(const std::vector<Stretch>& stretches) {
  const auto fives = std::ranges::count_if(
      stretches, [](const Stretch& s) { return std::fmod(s.speed, 10) == 5; });
  return 5 * fives < std::ssize(stretches) ||
         median(stretches, [](const Stretch& s) { return s.speed; }) > 75;
}

struct Units {
  std::string length;
  std::string speed;

  // Where only one is known, the other matches it.
  Units completed() const {
    Units units = *this;
    if (length.empty()) units.length = metres_per_hour_in(speed) == 1000 ? "km" : "mile";
    const bool metric = metres_in(units.length) == 1000 || metres_in(units.length) == 1;
    if (speed.empty()) units.speed = metric ? "kph" : "mph";
    return units;
  }

  double time(double units_per_hour) const {
    return units_per_hour * metres_in(length).value_or(0) / metres_per_hour_in(speed).value_or(1);
  }

  std::string text() const { return fmt::format("lengths in {} and speeds in {}", length, speed); }
};

class UnitJudge {
 public:
  UnitJudge(const std::string& file, const std::vector<Stretch>& stretches,
            const RoadConventions& conventions, Reading& reading)
      : file_(file), stretches_(stretches), conventions_(conventions), reading_(reading) {
    const NetworkSource& source = reading.source;
    stated_ = {source.length_unit.empty() ? conventions.length_unit : source.length_unit,
               source.speed_unit.empty() ? conventions.speed_unit : source.speed_unit};
    const Units units = stated_.completed();
    if (const bool known = metres_in(units.length).has_value();
        !known || !metres_per_hour_in(units.speed)) {
      throw InputError("{}: unknown unit '{}'; use {}", conventions.units_from,
                       printable(known ? units.speed : units.length),
                       known ? kSpeedUnits : kLengthUnits);
    }
  }

  Units decide() const {
    Units given = stated_.completed();
    const bool is_open_to_doubt = reading_.source.length_unit.empty() &&
                                  (stated_.length.empty() || stretches_.size() >= kEnoughLinks);
    if (is_open_to_doubt) {
      if (const std::string unit = unit_from_coordinates(stretches_);
          !unit.empty() && metres_in(unit) != metres_in(given.length)) {
        return overrule(given, unit, "they fit the nodes' coordinates");
      }
      if (!is_plausible(given)) return rescue(given);
    }
    Findings& findings = reading_.findings;
    if (!is_plausible(given)) findings.warnings.push_back(doubt(given));
    const bool presumed = !conventions_.units_are_stated && reading_.source.speed_unit.empty();
    if (stated_.length.empty() || stated_.speed.empty() || presumed) {
      findings.assumptions.push_back(
          fmt::format("{}: {} (network.length_unit, network.speed_unit)", file_, given.text()));
    } else {
      findings.notes.push_back(fmt::format("{}: times come from {}", file_, given.text()));
    }
    return given;
  }

 private:
  double median_minutes(const Units& units) const {
    return units.time(60) * median(stretches_, [](auto& s) { return s.length / s.speed; });
  }

  // A sketch may have long links. A network of many has short ones.
  bool is_plausible(const Units& units) const {
    const double minutes = median_minutes(units);
    return minutes == 0 || (minutes > 0.005 && minutes <= (stretches_.size() < 200 ? 30 : 15));
  }

  std::string doubt(const Units& units) const {
    return fmt::format(
        "{}: with {}, the median link takes {:.4g} minutes; set network.length_unit to the unit "
        "of the lengths: {}",
        file_, units.text(), median_minutes(units), kLengthUnits);
  }

  Units rescue(const Units& given) const {
    const std::string& short_unit = conventions_.short_length_unit;
    if (metres_in(short_unit) && is_plausible(Units{short_unit, stated_.speed}.completed())) {
      return overrule(given, short_unit, "that is the network's short_length");
    }
    const bool metric = stated_.speed.empty() ? speeds_look_metric(stretches_)
                                              : metres_per_hour_in(stated_.speed) == 1000;
    if (metric && is_plausible({"meter", "kph"})) {
      return overrule(given, "meter", "no other unit fits metric speeds");
    }
    throw InputError("{}", doubt(given));
  }

  Units overrule(const Units& given, const std::string& length, std::string_view reason) const {
    Units units = Units{length, stated_.speed}.completed();
    if (stated_.speed.empty() && units.speed == "kph" && !speeds_look_metric(stretches_)) {
      throw InputError(
          "{}: the lengths are in {}, since {}, but the speeds look like miles an hour; set "
          "network.speed_unit to {}",
          file_, length, reason, kSpeedUnits);
    }
    reading_.findings.warnings.push_back(fmt::format(
        "{}: read with {}, since {}. In {} the median link would take {:.4g} minutes, and now it "
        "takes {:.4g}. Set network.length_unit to confirm or correct this",
        file_, units.text(), reason, given.length, median_minutes(given), median_minutes(units)));
    return units;
  }

  const std::string& file_;
  const std::vector<Stretch>& stretches_;
  const RoadConventions& conventions_;
  Reading& reading_;
  Units stated_;
};

// Whether roads of one kind have capacities in proportion to their lanes.
bool capacity_follows_lanes(const std::vector<Section>& sections) {
  std::map<std::string_view, Section> first_of_kind;
  int proportional = 0;
  int other = 0;
  for (const Section& section : sections) {
    const Section& first = first_of_kind.try_emplace(section.kind, section).first->second;
    if (first.lanes == section.lanes) continue;
    ++(first.capacity * section.lanes == section.capacity * first.lanes ? proportional : other);
  }
  return proportional >= 3 && proportional > 2 * other;
}

}  // namespace

double time_per_unit(const std::string& file, double units_per_hour,
                     const std::vector<Stretch>& stretches, const RoadConventions& conventions,
                     Reading& reading) {
  const Units units = UnitJudge(file, stretches, conventions, reading).decide();
  const double kph = median(stretches, [](const Stretch& s) { return s.speed; }) *
                     metres_per_hour_in(units.speed).value_or(0) / 1000;
  if (kph < 15 || kph > 140) {
    reading.findings.warnings.push_back(
        fmt::format("{}: the median speed is {:.4g} km/h; if that is wrong, set network.speed_unit "
                    "to {}",
                    file, kph, kSpeedUnits));
  }
  return units.time(units_per_hour);
}

double units_per_hour_of(const std::string& file, const Vector& ratios, Reading& reading) {
  const double ratio = quantile(ratios, 0.5);
  for (const auto& [units, name] : {std::pair(1.0, "hours"), std::pair(3600.0, "seconds")}) {
    // The lengths may be in metres where the speeds are in kilometres.
    if (std::abs(ratio / units - 1) > 0.1 && std::abs(1000 * ratio / units - 1) > 0.1) continue;
    reading.findings.warnings.push_back(
        fmt::format("{}: the times are read as {}, since that fits the lengths and speeds. Set "
                    "network.time_unit to confirm or correct this",
                    file, name));
    return units;
  }
  return 60;
}

bool capacity_is_per_lane(const std::string& file, const std::vector<Section>& sections,
                          const RoadConventions& conventions, Reading& reading) {
  if (const auto stated = reading.source.capacity_per_lane) return *stated;
  if (conventions.whole_capacities) {
    if (std::ranges::any_of(sections, [](const Section& section) { return section.lanes > 1; })) {
      reading.findings.assumptions.push_back(
          file + ": capacity is the whole link's, and not a lane's (network.capacity_per)");
    }
    return false;
  }
  std::vector<Section> limited, wide, narrow;
  for (const Section& section : sections) {
    if (section.capacity == 0 || section.capacity >= kUnlimited) continue;
    limited.push_back(section);
    (section.lanes > 1 ? wide : narrow).push_back(section);
  }
  if (wide.empty()) return true;
  const auto whole = [](const Section& s) { return s.capacity; };
  const double typical = median(wide, whole);
  const bool fits_links =
      median(wide, [](auto& s) { return s.capacity / s.lanes; }) <= kMostPerLane &&
      median(narrow, whole) <= kMostPerLane;
  const bool follows_lanes = capacity_follows_lanes(limited);
  if (follows_lanes || (typical > kMostPerLane && fits_links)) {
    reading.findings.warnings.push_back(fmt::format(
        "{}: capacity is read as the whole link's, since {}. Set network.capacity_per to link or "
        "lane to confirm or correct this",
        file,
        follows_lanes ? "it rises in step with the lanes"
                      : fmt::format("{:.6g} a lane is implausible", typical)));
    return false;
  }
  if (typical > kMostPerLane) {
    reading.findings.warnings.push_back(fmt::format(
        "{}: {:.6g} a lane is implausible for one hour; if capacity is the whole link's, set "
        "network.capacity_per: link",
        file, typical));
  } else {
    reading.findings.assumptions.push_back(file + ": capacity is per lane (network.capacity_per)");
  }
  return true;
}

}  // namespace tollsweep
