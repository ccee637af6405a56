#include <algorithm>
#include <tuple>

#include "input/links/link_columns.hpp"
#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/csv.hpp"
#include "tollsweep/network/ways_back.hpp"

namespace tollsweep {
namespace {

const ColumnNames kAmounts = {"count", "counts", "obs_volume", "observed", "volume", "flow"};

// Finds a row's links by their ids, or else by its end nodes. Beside those, a column called just
// "id" is taken for the count site's.
class LinkFinder {
 public:
  LinkFinder(Table& table, bool has_ends, const Network& network)
      : table_(table),
        network_(network),
        id_(table.column(has_ends ? ColumnNames{"link_id", "link"} : columns::kLinkId)),
        from_(has_ends ? table.column(columns::kFrom) : Table::kAbsent),
        to_(has_ends ? table.column(columns::with_b_node()) : Table::kAbsent),
        link_of_(arcs_by_id(network)) {
    for (int link = 0; has_ends && link < network.link_count(); ++link) {
      if (network.links[link].open()) between_[ends_of(link)].push_back(link);
    }
  }

  std::string name_of(const Row& row) const {
    return printable(by_ends(row) ? fmt::format("{} to {}", row[from_], row[to_])
                                  : std::string(row[id_]));
  }

  bool has_ends(const Row& row) const { return !is_missing(row[from_]); }

  // None where the network lacks one of them.
  std::vector<int> find(const Row& row) const {
    if (const auto link = find_one(row)) return {*link};
    std::vector<int> links;
    for (std::string_view rest = row[id_]; !rest.empty();) {
      const auto link = take_first(rest);
      if (!link) return {};
      links.push_back(*link);
    }
    if (distinct(links).size() < links.size())
      throw InputError("{}:{}: this count names a link twice", table_.name(), row.line);
    return distinct(std::move(links));
  }

 private:
  using Ends = std::pair<std::string, std::string>;

  std::optional<int> link_called(const std::string& id) const {
    const auto named = link_of_.find(id);
    if (named == link_of_.end() || named->second >= network_.link_count()) return std::nullopt;
    return named->second;
  }

  // An id may itself have spaces in it, so the longest is taken off the list.
  std::optional<int> take_first(std::string_view& ids) const {
    for (std::size_t end = ids.size(); end > 0 && end != std::string_view::npos;
         end = ids.rfind(' ', end - 1)) {
      if (const auto link = link_called(clean_id(ids.substr(0, end)))) {
        ids = trim(ids.substr(end));
        return link;
      }
    }
    return std::nullopt;
  }

  std::optional<int> find_one(const Row& row) const {
    const Ends ends{clean_id(row[from_]), clean_id(row[to_])};
    const auto joining = between_.find(ends);
    if (!by_ends(row)) {
      const auto named = link_called(table_.id(row, id_));
      // Where both directions share an id, the ends tell which is meant.
      const bool other_way =
          named && ends_of(*named) == Ends(ends.second, ends.first) && joining != between_.end();
      if (!other_way) return named;
    }
    if (joining == between_.end()) return std::nullopt;
    if (joining->second.size() == 1) return joining->second[0];
    throw InputError("{}:{}: {} links join these two nodes; give this count a link_id",
                     table_.name(), row.line, joining->second.size());
  }

  Ends ends_of(int link) const {
    return {network_.node_ids[network_.links[link].from],
            network_.node_ids[network_.links[link].to]};
  }
  bool by_ends(const Row& row) const { return from_ != Table::kAbsent && is_missing(row[id_]); }

  const Table& table_;
  const Network& network_;
  int id_, from_, to_;
  std::unordered_map<std::string, int> link_of_;
  std::map<Ends, std::vector<int>> between_;
};

struct CountRow {
  const Row* row;
  Count count;
};

// A column `class` that names none of the study's may well be the road's, and is not read.
class ClassFinder {
 public:
  ClassFinder(Table& table, const NetworkSource& source) : table_(table) {
    if (!source.in_money()) return;
    for (const ClassSource& each : source.classes) names_.push_back(each.users.name);
    const ColumnNames heading = {"class"};
    const int column = Table(table).column(heading);
    if (std::ranges::any_of(table.rows(), [&](const Row& row) {
          return std::ranges::count(names_, row[column]) > 0;
        }))
      column_ = table.column(heading);
  }

  int find(const Row& row) const {
    const auto found = std::ranges::find(names_, row[column_]);
    if (found != names_.end()) return static_cast<int>(found - names_.begin());
    if (is_missing(row[column_]) || lower_case(row[column_]) == "all") return Count::kAllVehicles;
    throw InputError(
        "{}:{}: unknown class '{}'; leave it blank for all vehicles, or give one of: {}",
        table_.name(), row.line, printable(row[column_]), printable(list_some(names_), 400));
  }

 private:
  const Table& table_;
  std::vector<std::string> names_;
  int column_ = Table::kAbsent;
};

// The id of a two-way link stands for both its directions, unless the file tells them apart.
void add_ways_back(const std::string& file, const LinkFinder& finder, const Network& network,
                   Reading& reading, std::vector<CountRow>& rows) {
  const WaysBack back(network);
  if (const auto both = reading.source.counts_are_two_way) {
    for (CountRow& each : rows) {
      if (*both) each.count.links = back.both_ways(each.count.links);
    }
    return;
  }
  const auto is_reverse = [&](int link) { return network.links[link].id.ends_with(kReverse); };
  for (const auto& [row, count] : rows) {
    if (finder.has_ends(*row) || std::ranges::any_of(count.links, is_reverse)) return;
  }
  std::vector<std::string> totals;
  for (auto& [row, count] : rows) {
    std::vector<int> links = count.links;
    for (const int link : count.links) {
      if (const auto twin = back.twin_of(link)) links.push_back(*twin);
    }
    if (links.size() > count.links.size()) totals.push_back(finder.name_of(*row));
    count.links = distinct(std::move(links));
  }
  if (totals.empty()) return;
  reading.findings.assumptions.push_back(
      fmt::format("{}: {} on two-way links, taken as the total of both directions "
                  "(network.count_directions): {}",
                  file, counted(size_of(totals), "count"), list_some(totals, 5)));
}

// Each direction's row may repeat the total of both.
std::vector<Count> in_order(const std::string& file, const LinkFinder& finder, bool are_totals,
                            std::vector<CountRow> rows) {
  std::ranges::stable_sort(rows, {}, [](const CountRow& each) {
    return std::tuple<bool, const std::vector<int>&, int>(each.count.links.size() > 1,
                                                          each.count.links, each.count.user_class);
  });
  std::vector<Count> counts;
  for (auto& [row, count] : rows) {
    if (counts.empty() || counts.back().links != count.links ||
        counts.back().user_class != count.user_class) {
      counts.push_back(std::move(count));
    } else if (!are_totals || counts.back().vehicles != count.vehicles) {
      throw InputError("{}:{}: link '{}' is counted twice; give one count for each {}", file,
                       row->line, finder.name_of(*row),
                       are_totals ? "road, or remove network.count_directions" : "link");
    }
  }
  return counts;
}

}  // namespace

std::vector<Count> read_counts(const TextFile& file, const Network& network, Reading& reading) {
  const std::vector<ColumnNames> by_ends = {columns::kFrom, columns::with_b_node(), kAmounts};
  const bool has_ends = Table::has_columns(file, by_ends, reading.source);
  Table table(file, has_ends ? by_ends : std::vector{columns::kLinkId, kAmounts}, reading);
  const LinkFinder finder(table, has_ends, network);
  const ClassFinder classes(table, reading.source);
  const bool calibrates = reading.source.calibrates;
  const int amount = table.number_column(kAmounts);
  const int error = calibrates ? table.number_column({"error"}) : table.column({"error"});
  int of_one_class = 0;
  std::vector<CountRow> rows;
  std::vector<std::string> unknown;
  for (const Row& row : table.rows()) {
    const auto count = table.optional_number(row, amount);
    if (!count) continue;
    if (std::vector<int> links = finder.find(row); links.empty()) {
      if (calibrates)
        throw InputError("{}:{}: the network has no link '{}'; correct this count, or remove it",
                         file.name, row.line, finder.name_of(row));
      unknown.push_back(finder.name_of(row));
    } else if (const int users = classes.find(row); calibrates || users == Count::kAllVehicles) {
      const std::optional<double> deviation =
          calibrates ? table.optional_number(row, error) : std::nullopt;
      if (deviation == 0)
        throw InputError("{}:{}: a count's error must be above 0; leave it blank for the usual one",
                         file.name, row.line);
      rows.push_back({&row, {std::move(links), *count, users, deviation.value_or(0)}});
    } else {
      ++of_one_class;
    }
  }
  if (of_one_class > 0) {
    reading.findings.notes.push_back(fmt::format("{}: {} of one class, for 'calibrate' alone",
                                                 file.name, counted(of_one_class, "count")));
  }
  if (rows.empty() && unknown.empty() && calibrates)
    throw InputError("{}:{}: there are no counts under this header", file.name,
                     table.header().line);
  if (rows.empty() && of_one_class == 0) {
    throw InputError("{}: no count is on a link of the network{}{}", file.name,
                     unknown.empty() ? "" : "; its links are ", list_some(unknown));
  }
  if (!unknown.empty()) {
    reading.findings.warnings.push_back(
        fmt::format("{}: {} left out, since the network has no such link: {}", file.name,
                    counted(size_of(unknown), "count"), list_some(unknown, 20)));
  }
  table.warn_of_unread("name site station notes comment date geometry id");
  add_ways_back(file.name, finder, network, reading, rows);
  return in_order(file.name, finder, reading.source.counts_are_two_way == true, std::move(rows));
}

}  // namespace tollsweep
