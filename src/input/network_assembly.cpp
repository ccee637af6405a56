#include "tollsweep/input/network_assembly.hpp"

#include <algorithm>
#include <unordered_map>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/graph.hpp"

namespace tollsweep {
namespace {

class Assembler {
 public:
  Assembler(const LinkFile& links, const TripFile& demand, const NetworkSource& source,
            Findings& findings)
      : links_(links), demand_(demand), source_(source), findings_(findings) {}

  AssembledNetwork assemble() {
    add_links();
    add_pairs();
    merge_repeats();
    keep_routable();
    check_no_travel_ids();
    return {std::move(network_), account_};
  }

 private:
  struct Loss {
    const TripRow* row;
    double trips;
    std::string reason;
  };

  int add_node(const std::string& id) {
    const auto [entry, is_new] = node_of_.try_emplace(id, network_.node_count());
    if (is_new) {
      network_.node_ids.push_back(id);
      network_.through.push_back(links_.end_nodes.contains(id) ? 0 : 1);
    }
    return entry->second;
  }

  void tell(std::vector<std::string>& list, const std::vector<std::string>& ids,
            std::string_view what) const {
    if (ids.empty()) return;
    list.push_back(fmt::format("{}: {} {}: {}", links_.name, counted(size_of(ids), "link"), what,
                               printable(list_some(ids, 5), 200)));
  }

  void add_links() {
    const double per_length = source_.distance_factor.value_or(links_.distance_factor);
    const double per_toll = source_.toll_factor.value_or(links_.toll_factor);
    std::vector<std::string> infinite, no_capacity, instant, loops, parallel;
    std::set<std::pair<int, int>> ends;
    for (const LinkRow& row : links_.rows) {
      if (const auto [first, is_new] = line_of_id_.try_emplace(row.id, row.line); !is_new) {
        throw InputError("{}:{}: link id '{}' is already used on line {}", links_.name, row.line,
                         printable(row.id), first->second);
      }
      Link link{row.id,           add_node(row.from),
                add_node(row.to), row.free_flow_time,
                row.delay,        row.capacity,
                row.power,        per_length * row.length + per_toll * row.toll};
      if (!link.open()) {
        infinite.push_back(link.id);
      } else if (link.capacity == 0 && row.congestible && link.power > 0) {
        link.free_flow_time = kInfinity;
        no_capacity.push_back(link.id);
      }
      if (link.free_flow_time == 0) instant.push_back(link.id);
      if (link.from == link.to) loops.push_back(link.id);
      if (!ends.emplace(link.from, link.to).second) parallel.push_back(link.id);
      network_.links.push_back(std::move(link));
    }
    if (network_.links.empty()) throw InputError("{}: the file has no links", links_.name);
    tell(findings_.warnings, no_capacity, "with zero capacity, taken as closed");
    tell(findings_.warnings, loops, "from a node to itself, never used");
    tell(findings_.notes, infinite, "closed, with no finite time");
    tell(findings_.notes, instant, "with zero free-flow time, and so no perception error");
    tell(findings_.notes, parallel, "parallel to an earlier one");
    if (per_length > 0 || per_toll > 0) {
      findings_.notes.push_back(fmt::format("{}: costs include {} x length and {} x toll",
                                            links_.name, per_length, per_toll));
    }
  }

  // Empty where the zone is not in the network.
  const std::vector<int>& nodes_of(const std::string& zone) {
    const auto [entry, is_new] = nodes_of_zone_.try_emplace(zone);
    if (!is_new) return entry->second;
    const auto listed = links_.zone_nodes.find(zone);
    // Where zones have their own numbering, a node that only shares a zone's number is not it.
    const bool own_numbers = std::ranges::any_of(
        links_.zone_nodes, [](const auto& z) { return z.second != std::vector{z.first}; });
    if (listed == links_.zone_nodes.end() && own_numbers) return entry->second;
    for (const std::string& id :
         listed == links_.zone_nodes.end() ? std::vector{zone} : listed->second) {
      if (const auto node = node_of_.find(id); node != node_of_.end()) {
        entry->second.push_back(node->second);
      }
    }
    return entry->second;
  }

  void add_pairs() {
    for (const TripRow& row : demand_.rows) {
      const std::vector<int>& origins = nodes_of(row.origin);
      const std::vector<int>& destinations = nodes_of(row.destination);
      if (origins.empty() || destinations.empty()) {
        losses_.push_back({&row, row.trips,
                           fmt::format("zone {} is not in the network",
                                       printable(origins.empty() ? row.origin : row.destination))});
        continue;
      }
      const double trips =
          row.trips / (size_of(origins) * static_cast<double>(destinations.size()));
      for (const int origin : origins) {
        for (const int destination : destinations) {
          if (row.origin == row.destination || origin == destination) {
            account_.intrazonal_trips += trips;
          } else {
            pending_.push_back({origin, destination, trips, &row});
          }
        }
      }
    }
    account_.zones = size_of(nodes_of_zone_);
    const auto spread =
        std::ranges::count_if(nodes_of_zone_, [](auto& z) { return z.second.size() > 1; });
    if (spread > 0) {
      findings_.warnings.push_back(
          fmt::format("{}: the trips of {} with several nodes are spread evenly over those nodes",
                      demand_.name, counted(spread, "zone")));
    }
    if (account_.intrazonal_trips > 0) {
      findings_.warnings.push_back(
          fmt::format("{}: {:.10g} trips within one zone are left off the network", demand_.name,
                      account_.intrazonal_trips));
    }
  }

  void merge_repeats() {
    const auto ends = [](const auto& pair) { return std::pair(pair.origin, pair.destination); };
    std::ranges::stable_sort(pending_, {}, ends);
    std::vector<std::string> repeats;
    for (const Pending& next : pending_) {
      const TripRow& row = *next.row;
      if (network_.pairs.empty() || ends(network_.pairs.back()) != ends(next)) {
        network_.pairs.push_back({next.origin, next.destination, next.trips, row.no_travel_cost});
        row_of_pair_.push_back(&row);
        continue;
      }
      OdPair& pair = network_.pairs.back();
      if (pair.no_travel_cost != row.no_travel_cost ||
          row_of_pair_.back()->no_travel_id != row.no_travel_id) {
        throw InputError("{}:{}: this OD pair is also on line {}, with another no-travel option",
                         demand_.name, row.line, row_of_pair_.back()->line);
      }
      pair.trips += next.trips;
      repeats.push_back(std::to_string(row.line));
    }
    if (!repeats.empty()) {
      findings_.warnings.push_back(
          fmt::format("{}: repeated OD pairs are added together, from line {}", demand_.name,
                      list_some(repeats, 5)));
    }
  }

  void keep_routable() {
    const Vector time = free_flow_trip_times(network_);
    int kept = 0;
    double total_time = 0;
    for (int index = 0; index < size_of(time); ++index) {
      OdPair pair = network_.pairs[index];
      if (time[index] == kInfinity) {
        losses_.push_back({row_of_pair_[index], pair.trips, "no route"});
        continue;
      }
      if (source_.no_travel_factor && !pair.elastic()) {
        pair.no_travel_cost = *source_.no_travel_factor * time[index];
      }
      total_time += pair.trips * time[index];
      row_of_pair_[kept] = row_of_pair_[index];
      network_.pairs[kept++] = pair;
    }
    network_.pairs.resize(kept);
    report_losses();
    if (kept == 0) throw InputError("{}: there are no trips between zones to assign", demand_.name);
    account_.mean_trip_time = total_time / total_trips(network_);
  }

  void report_losses() {
    if (losses_.empty()) return;
    std::ranges::stable_sort(losses_, std::greater(), &Loss::trips);
    std::vector<std::string> pairs;
    for (const auto& [row, trips, reason] : losses_) {
      account_.dropped_trips += trips;
      pairs.push_back(fmt::format(
          "{} to {} ({:.10g} trips{}: {})", printable(row->origin), printable(row->destination),
          trips, row->line > 0 ? fmt::format(", line {}", row->line) : "", reason));
    }
    const std::string amount = fmt::format("{:.10g} trips of {}", account_.dropped_trips,
                                           counted(size_of(pairs), "OD pair"));
    if (!source_.drop_unroutable) {
      throw InputError(
          "{}: {} cannot be routed on {}: {}. Correct the files, or set "
          "network.drop_unroutable: true to leave them out",
          demand_.name, amount, links_.name, list_some(pairs, 10));
    }
    findings_.warnings.push_back(fmt::format("{}: {} cannot be routed and are dropped: {}",
                                             demand_.name, amount, list_some(pairs, 3)));
  }

  void check_no_travel_ids() {
    for (int index = 0; index < size_of(network_.pairs); ++index) {
      const OdPair& pair = network_.pairs[index];
      const std::string& id = row_of_pair_[index]->no_travel_id;
      if (id.empty()) continue;
      network_.no_travel_ids.resize(network_.pairs.size());
      network_.no_travel_ids[index] = id;
      const int line = row_of_pair_[index]->line;
      if (!pair.elastic() || !line_of_id_.try_emplace(id, line).second) {
        throw InputError("{}:{}: no_travel_id '{}' {}", demand_.name, line, printable(id),
                         pair.elastic()
                             ? "is already the id of a link or of another no-travel option"
                             : "has no no_travel_cost beside it");
      }
    }
  }

  struct Pending {
    int origin;
    int destination;
    double trips;
    const TripRow* row;
  };

  const LinkFile& links_;
  const TripFile& demand_;
  const NetworkSource& source_;
  Findings& findings_;
  Network network_;
  DemandAccount account_;
  std::unordered_map<std::string, int> node_of_;
  std::unordered_map<std::string, int> line_of_id_;
  std::unordered_map<std::string, std::vector<int>> nodes_of_zone_;
  std::vector<Pending> pending_;
  std::vector<const TripRow*> row_of_pair_;
  std::vector<Loss> losses_;
};

}  // namespace

AssembledNetwork assemble_network(const LinkFile& links, const TripFile& demand,
                                  const NetworkSource& source, Findings& findings) {
  return Assembler(links, demand, source, findings).assemble();
}

}  // namespace tollsweep
