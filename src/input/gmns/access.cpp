#include "input/gmns/access.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

constexpr std::string_view kCarUses =
    "all any auto autos automobile automobiles car cars motorcar sov da drivealone drive driving a "
    "c p passenger passengercar motorvehicle motorvehicles motor motorized motorised vehicle "
    "vehicles";
constexpr std::string_view kOtherUses =
    "none walk walking w foot pedestrian pedestrians ped bike bikes biking b bicycle bicycles "
    "cycle "
    "cycling scooter bus buses transit t rail railway tram train lrt metro subway ferry aeroway "
    "taxi truck trucks trk freight hgv lorry hov hov2 hov3 hov2+ hov3+ emergency motorcycle";

using Uses = std::set<std::string>;

Uses keys_of(std::string_view words) {
  Uses keys;
  for (const std::string_view word : split_words(words, " ")) keys.emplace(word);
  return keys;
}

class UseJudge {
 public:
  UseJudge(const std::optional<TextFile>& use_group, Reading& reading) {
    for (const std::string& use : reading.source.car_uses) cars_.insert(column_key(use));
    if (!use_group) return;
    Table table(*use_group, {{"use_group"}, {"uses"}}, reading);
    const int group = table.column({"use_group"});
    const int members = table.column({"uses"});
    for (std::size_t before = 0; before != cars_.size();) {  // Groups may hold groups.
      before = cars_.size();
      for (const Row& row : table.rows()) {
        (admits_cars(row[members]) ? cars_ : others_).insert(column_key(row[group]));
      }
    }
    unknown.clear();
  }

  bool admits_cars(std::string_view uses) {
    std::vector<std::string> strange;
    for (const std::string_view use : split_words(uses, ",;|/[]{}()'\"")) {
      if (cars_.contains(column_key(use))) return true;
      if (others_.contains(column_key(use))) continue;
      for (const std::string_view word : split_words(use, " ")) {
        if (cars_.contains(column_key(word))) return true;
        if (!others_.contains(column_key(word))) strange.push_back(printable(word));
      }
    }
    unknown.insert(strange.begin(), strange.end());
    return false;
  }

  Uses unknown;  // The words that closed a link without being understood.

 private:
  Uses cars_ = keys_of(kCarUses);
  Uses others_ = keys_of(kOtherUses);
};

enum class Direction { kForward, kBackward, kBoth };

Direction by_directed(const Table& table, const Row& row, int column) {
  const std::string word = clean_id(row[column]);
  if (is_missing(word) || is_among(word, "1 true t yes y")) return Direction::kForward;
  if (is_among(word, "0 false f no n")) return Direction::kBoth;
  throw InputError("{}:{}: {} is '{}'; use 1, 0, TRUE or FALSE", table.name(), row.line,
                   printable(table.heading(column)), printable(row[column]));
}

Direction by_flag(const Table& table, const Row& row, int column) {
  const double flag = table.signed_number(row, column).value_or(1);
  if (flag == 1) return Direction::kForward;
  if (flag == -1) return Direction::kBackward;
  if (flag == 0 || flag == 2) return Direction::kBoth;
  throw InputError("{}:{}: {} is '{}'; use 1, -1, or 0 for both ways", table.name(), row.line,
                   printable(table.heading(column)), printable(row[column]));
}

// In the specification, dir_flag only says which way a link's geometry is drawn. Older tools use it
// for the direction of travel. Those have no `directed` column, and no row for the way back.
bool flag_is_direction(const Table& table, int flag, bool has_directed, const LinkFile& links,
                       Reading& reading) {
  if (const auto stated = reading.source.dir_flag_is_direction) return *stated;
  std::set<std::pair<std::string_view, std::string_view>> ends;
  for (const LinkRow& link : links.rows) ends.emplace(link.from, link.to);
  int flagged = 0;
  int twinned = 0;
  for (int index = 0; index < size_of(links.rows); ++index) {
    if (parse_number(table.rows()[index][flag]).value_or(1) == 1) continue;
    ++flagged;
    twinned += ends.contains({links.rows[index].to, links.rows[index].from}) ? 1 : 0;
  }
  if (flagged == 0) return false;
  const bool is_direction = !has_directed && 2 * twinned <= flagged;
  reading.findings.assumptions.push_back(fmt::format(
      "{}: {} is not 1 on {}, and is read as {} (network.dir_flag)", table.name(),
      printable(table.heading(flag)), counted(flagged, "link"),
      is_direction ? "the direction of travel: 0 is two-way, -1 is reversed"
                   : "the way that the geometry is drawn, which does not affect travel"));
  return is_direction;
}

}  // namespace

std::vector<bool> closed_to_cars(Table& table, const std::optional<TextFile>& use_group,
                                 Reading& reading) {
  const int uses =
      table.column({"allowed_uses", "allowed_use", "VDF_allowed_uses1", "VDF_allowed_uses"});
  UseJudge judge(use_group, reading);
  std::vector<bool> closed;
  for (const Row& row : table.rows()) {
    closed.push_back(!is_missing(row[uses]) && !judge.admits_cars(row[uses]));
  }
  if (const auto count = std::ranges::count(closed, true); count > 0) {
    reading.findings.notes.push_back(
        fmt::format("{}: {} closed to cars by allowed_uses", table.name(), counted(count, "link")));
  }
  if (!judge.unknown.empty()) {
    reading.findings.warnings.push_back(fmt::format(
        "{}: links are closed because their allowed_uses are not understood: {}. List any that "
        "means cars in network.car_uses",
        table.name(), list_some({judge.unknown.begin(), judge.unknown.end()})));
  }
  return closed;
}

LinkRow reverse_of(LinkRow link) {
  std::swap(link.from, link.to);
  std::ranges::reverse(link.course);
  return link;
}

void apply_directions(Table& table, Reading& reading, LinkFile& links) {
  const int directed = table.column({"directed"});
  const int flag = table.column({"dir_flag", "direction", "dir"});
  const bool by_flags = flag_is_direction(table, flag, directed != Table::kAbsent, links, reading);
  std::vector<LinkRow> rows;
  int unmarked = 0;
  for (int index = 0; index < size_of(links.rows); ++index) {
    const Row& row = table.rows()[index];
    const Direction way = by_flags ? by_flag(table, row, flag) : by_directed(table, row, directed);
    unmarked += is_missing(row[directed]) && is_missing(row[flag]) ? 1 : 0;
    const LinkRow& link = links.rows[index];
    if (way != Direction::kBackward) rows.push_back(link);
    if (way != Direction::kForward) rows.push_back(reverse_of(link));
    if (way == Direction::kBoth && !link.id.empty()) rows.back().id += ":reverse";
  }
  links.rows = std::move(rows);
  if (unmarked > 0) {
    reading.findings.notes.push_back(
        fmt::format("{}: {} with no value for directed, taken as one-way", table.name(),
                    counted(unmarked, "link")));
  }
}

}  // namespace tollsweep
