#include <algorithm>
#include <cmath>
#include <utility>

#include "input/links/link_columns.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/csv.hpp"

namespace tollsweep {
namespace {

const ColumnNames kAmounts = {"count", "counts", "obs_volume", "observed", "volume", "flow"};

// Finds a row's link by its id, or else by its end nodes. Beside those, a column called just "id"
// is taken for the count site's.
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

  // Nothing where the network has no such link.
  std::optional<int> find(const Row& row) const {
    const Ends ends{clean_id(row[from_]), clean_id(row[to_])};
    const auto joining = between_.find(ends);
    if (!by_ends(row)) {
      const auto named = link_of_.find(table_.id(row, id_));
      if (named == link_of_.end() || named->second >= network_.link_count()) return std::nullopt;
      // Where both directions share an id, the ends tell which is meant.
      const bool other_way =
          ends_of(named->second) == Ends(ends.second, ends.first) && joining != between_.end();
      if (!other_way) return named->second;
    }
    if (joining == between_.end()) return std::nullopt;
    if (joining->second.size() == 1) return joining->second[0];
    throw InputError("{}:{}: {} links join these two nodes; give this count a link_id",
                     table_.name(), row.line, joining->second.size());
  }

 private:
  using Ends = std::pair<std::string, std::string>;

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

}  // namespace

Vector read_counts(const TextFile& file, const Network& network, Reading& reading) {
  const std::vector<ColumnNames> by_ends = {columns::kFrom, columns::with_b_node(), kAmounts};
  const bool has_ends = Table::has_columns(file, by_ends, reading.source);
  Table table(file, has_ends ? by_ends : std::vector{columns::kLinkId, kAmounts}, reading);
  const LinkFinder finder(table, has_ends, network);
  const int amount = table.number_column(kAmounts);
  Vector counts(network.links.size(), kMissing);
  std::vector<std::string> unknown;
  for (const Row& row : table.rows()) {
    const auto count = table.optional_number(row, amount);
    if (!count) continue;
    const std::optional<int> link = finder.find(row);
    if (!link) {
      unknown.push_back(finder.name_of(row));
    } else if (!std::isnan(std::exchange(counts[*link], *count))) {
      throw InputError("{}:{}: link '{}' is counted twice; give one count for each link", file.name,
                       row.line, finder.name_of(row));
    }
  }
  if (std::ranges::all_of(counts, [](double count) { return std::isnan(count); })) {
    throw InputError("{}: no count is on a link of the network{}{}", file.name,
                     unknown.empty() ? "" : "; its links are ", list_some(unknown));
  }
  if (!unknown.empty()) {
    reading.findings.warnings.push_back(
        fmt::format("{}: {} left out, since the network has no such link: {}", file.name,
                    counted(size_of(unknown), "count"), list_some(unknown, 20)));
  }
  table.warn_of_unread("name site station notes comment date geometry id");
  return counts;
}

}  // namespace tollsweep
