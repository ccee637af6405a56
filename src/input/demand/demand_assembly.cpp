#include <algorithm>

#include "input/demand/route_guesses.hpp"
#include "input/demand/stranding.hpp"
#include "input/demand/zone_index.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/network_assembly.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/zones.hpp"

namespace tollsweep {
namespace {

class DemandAssembler {
 public:
  DemandAssembler(const LinkFile& links, const std::vector<const TripFile*>& demands,
                  Reading& reading, Network& network)
      : links_(links),
        demands_(demands),
        source_(reading.source),
        findings_(reading.findings),
        network_(network),
        zones_(links, network) {}

  DemandAccount assemble() {
    network_.classes.clear();
    // Until the end, each class is another in each period.
    for (int users = 0; users < size_of(demands_); ++users)
      network_.classes.push_back(source_.classes[users / period_count_].users);
    for (int users = 0; users < size_of(demands_); ++users) add_class(users);
    name_zones();
    const Vector time = settle_passage(links_, zone_nodes(), source_, findings_, network_);
    tell_of_u_turns(time, source_, network_, findings_);
    keep_routable(time);
    name_no_travel_options();
    add_idle_zones();
    network_.classes.clear();
    for (const ClassSource& each : source_.classes) network_.classes.push_back(each.users);
    for (OdPair& pair : network_.pairs) {
      pair.period = pair.user_class % period_count_;
      pair.user_class /= period_count_;
    }
    return account_;
  }

 private:
  // Trips between two nodes, and the row of the class's file that they come from.
  struct Entry {
    int origin;
    int destination;
    int row;
    double trips;
  };

  struct Loss {
    int user_class;
    Entry entry;  // A node is -1 where its zone is not in the network.
  };

  double share_of(int users) const {
    if (source_.periods.empty()) return source_.classes[users].share;
    const PeriodSource& period = source_.periods[users % period_count_];
    const ClassSource& own = period.classes[users / period_count_];
    return own.share * (own.is_daily() ? period.share.value_or(1) : 1);
  }

  std::string period_of(int users) const {
    if (source_.periods.empty()) return {};
    return fmt::format(" in period '{}'",
                       printable(source_.periods[users % period_count_].period.name));
  }

  // A class may have none in some periods.
  void require_trips() const {
    std::vector<bool> of_class(source_.classes.size());
    std::vector<bool> in_period(period_count_);
    for (const OdPair& pair : network_.pairs)
      of_class[pair.user_class / period_count_] = in_period[pair.user_class % period_count_] = true;
    for (int users = 0; users < size_of(demands_); ++users) {
      if (of_class[users / period_count_] && in_period[users % period_count_]) continue;
      throw InputError("{}: there are no trips between zones to assign{}", demands_[users]->name,
                       of_class[users / period_count_] ? period_of(users) : "");
    }
  }

  const NoTravelRow& option_of(int users, int row) const {
    static const NoTravelRow none;
    return demands_[users]->options.empty() ? none : demands_[users]->options[row];
  }

  std::vector<Entry> entries_of(int users) {
    const TripFile& demand = *demands_[users];
    const double scale = source_.demand_scale * share_of(users);
    std::vector<const std::vector<int>*> nodes(demand.zones.size());
    const auto nodes_of = [&](int zone) -> const std::vector<int>& {
      if (nodes[zone] == nullptr) nodes[zone] = &zones_.nodes_of(demand.zones[zone]);
      return *nodes[zone];
    };
    std::vector<Entry> entries;
    entries.reserve(demand.rows.size());
    for (int index = 0; index < size_of(demand.rows); ++index) {
      const TripRow& row = demand.rows[index];
      const std::vector<int>& origins = nodes_of(row.origin);
      const std::vector<int>& destinations = nodes_of(row.destination);
      if (origins.empty() || destinations.empty()) {
        losses_.push_back({users, {origins.empty() ? -1 : 0, -1, index, scale * row.trips}});
        continue;
      }
      const double trips =
          scale * row.trips / (size_of(origins) * static_cast<double>(destinations.size()));
      for (const int origin : origins) {
        for (const int destination : destinations) {
          if (row.origin == row.destination || origin == destination) {
            account_.intrazonal_trips += trips;
          } else {
            entries.push_back({origin, destination, index, trips});
          }
        }
      }
    }
    return entries;
  }

  void add_class(int users) {
    const TripFile& demand = *demands_[users];
    std::vector<Entry> entries = entries_of(users);
    std::ranges::sort(entries, {},
                      [](const Entry& e) { return std::tuple(e.origin, e.destination, e.row); });
    network_.pairs.reserve(network_.pairs.size() + entries.size());
    std::vector<std::string> repeats;
    const Entry* last = nullptr;
    for (const Entry& next : entries) {
      if (last == nullptr || last->origin != next.origin || last->destination != next.destination) {
        network_.pairs.push_back(
            {next.origin, next.destination, next.trips, option_of(users, next.row).cost, users});
        row_of_pair_.push_back(next.row);
        last = &next;
        continue;
      }
      const int line = demand.rows[next.row].line;
      if (option_of(users, next.row) != option_of(users, last->row)) {
        throw InputError("{}:{}: this OD pair is also on line {}, with another no-travel option",
                         demand.name, line, demand.rows[last->row].line);
      }
      network_.pairs.back().trips += next.trips;
      repeats.push_back(std::to_string(line));
    }
    if (!repeats.empty() && std::ranges::find(demands_, &demand) == demands_.begin() + users) {
      findings_.warnings.push_back(
          fmt::format("{}: repeated OD pairs are added together, from line {}", demand.name,
                      list_some(repeats, 5)));
    }
  }

  void set_zone(int node, const std::string& zone) {
    if (network_.node_ids[node] == zone) return;
    network_.zone_ids.resize(network_.node_ids.size());
    network_.zone_ids[node] = zone;
  }

  // A demand model's matrices have a row for each zone, whether or not it has trips.
  std::set<std::string> named_zones() const {
    std::set<std::string> named;
    for (const TripFile* demand : demands_)
      named.insert(demand->zones.begin(), demand->zones.end());
    for (const auto& [zone, nodes] : links_.zone_nodes) named.insert(zone);
    if (links_.zone_nodes.empty()) named.insert(links_.end_nodes.begin(), links_.end_nodes.end());
    return named;
  }

  ZoneNodes zone_nodes() {
    ZoneNodes all;
    for (const std::string& zone : named_zones()) {
      std::vector<int>& list = zones_.zones().contains(zone) ? all.busy : all.idle;
      std::ranges::copy(zones_.nodes_of(zone), std::back_inserter(list));
    }
    return all;
  }

  void add_idle_zones() {
    const std::vector<std::uint8_t> has_trips = trip_ends(network_);
    for (const std::string& zone : named_zones()) {
      for (const int node : zones_.nodes_of(zone)) {
        if (has_trips[node] != 0) continue;
        network_.in_idle_zone.resize(has_trips.size());
        network_.in_idle_zone[node] = 1;
        set_zone(node, zone);
      }
    }
  }

  void name_zones() {
    account_.zones = size_of(zones_.zones());
    int spread = 0;
    for (const auto& [zone, nodes] : zones_.zones()) {
      spread += nodes.size() > 1 ? 1 : 0;
      for (const int node : nodes) set_zone(node, zone);
    }
    if (spread > 0) {
      findings_.warnings.push_back(
          fmt::format("{}: the trips of {} with several nodes are spread evenly over those nodes, "
                      "where they have a route",
                      demands_[0]->name, counted(spread, "zone")));
    }
    if (account_.intrazonal_trips > 0) {
      findings_.warnings.push_back(
          fmt::format("{}: {:.10g} trips within one zone are left off the network",
                      demands_[0]->name, account_.intrazonal_trips));
    }
  }

  // The trips of one row of a class's file, over all pairs of its two zones' nodes.
  struct Spread {
    Entry stranded;  // The likeliest of the pairs with no route, with the trips of them all.
    double routable = 0;
  };
  using Spreads = std::map<std::pair<int, int>, Spread>;  // By class and row.

  // Of the rows that have a pair of nodes with no route.
  Spreads spreads_of(const Vector& time) const {
    std::vector<int> leaves(network_.node_count());
    std::vector<int> enters(network_.node_count());
    for (const Link& link : network_.links) leaves[link.from] = enters[link.to] = 1;
    Spreads spreads;
    for (int index = 0; index < size_of(time); ++index) {
      if (time[index] < kInfinity) continue;
      const OdPair& pair = network_.pairs[index];
      const Entry own{pair.origin, pair.destination, row_of_pair_[index], 0};
      Entry& kept =
          spreads.try_emplace({pair.user_class, own.row}, Spread{own}).first->second.stranded;
      if (leaves[own.origin] + enters[own.destination] >
          leaves[kept.origin] + enters[kept.destination])
        kept = {own.origin, own.destination, own.row, kept.trips};
      kept.trips += pair.trips;
    }
    for (int index = 0; index < size_of(time); ++index) {
      const OdPair& pair = network_.pairs[index];
      const auto found = spreads.find({pair.user_class, row_of_pair_[index]});
      if (found != spreads.end() && time[index] < kInfinity) found->second.routable += pair.trips;
    }
    return spreads;
  }

  // A zone may be entered at one node and left at another. Its trips go between the nodes that
  // have a route, and are lost only if none has.
  void keep_routable(const Vector& time) {
    const Spreads spreads = spreads_of(time);
    for (const auto& [key, spread] : spreads) {
      if (spread.routable == 0) losses_.push_back({key.first, spread.stranded});
    }
    int kept = 0;
    double total_time = 0;
    for (int index = 0; index < size_of(time); ++index) {
      if (time[index] == kInfinity) continue;
      OdPair pair = network_.pairs[index];
      if (const auto found = spreads.find({pair.user_class, row_of_pair_[index]});
          found != spreads.end())
        pair.trips += found->second.stranded.trips * (pair.trips / found->second.routable);
      if (source_.no_travel_factor && !pair.elastic()) {
        pair.no_travel_cost = *source_.no_travel_factor * time[index];
      }
      total_time += pair.trips * time[index];
      row_of_pair_[kept] = row_of_pair_[index];
      network_.pairs[kept++] = pair;
    }
    network_.pairs.resize(kept);
    report_losses();
    require_trips();
    if (!std::isfinite(total_trips(network_))) {
      throw InputError("{}: the trips are too many to add up", demands_[0]->name);
    }
    account_.mean_trip_time = total_time / total_trips(network_);
  }

  std::string describe(const Loss& loss) const {
    const auto& [origin, destination, index, trips] = loss.entry;
    const TripFile& demand = *demands_[loss.user_class];
    const TripRow& row = demand.rows[index];
    const std::string from = printable(demand.zones[row.origin]);
    const std::string to = printable(demand.zones[row.destination]);
    return fmt::format(
        "{} to {} ({:.10g} trips{}{}: {})", from, to, trips, period_of(loss.user_class),
        row.line > 0 ? fmt::format(", line {}", row.line) : "",
        destination >= 0 ? why_no_route(network_, origin, destination)
                         : fmt::format("zone {} is not in the network", origin < 0 ? from : to));
  }

  void report_losses() {
    if (losses_.empty()) return;
    std::ranges::stable_sort(losses_, std::greater(),
                             [](const Loss& loss) { return loss.entry.trips; });
    const int shown = source_.drop_unroutable ? 3 : 10;
    std::vector<std::string> pairs(losses_.size());
    for (int index = 0; index < size_of(losses_); ++index) {
      account_.dropped_trips += losses_[index].entry.trips;
      if (index < shown) pairs[index] = describe(losses_[index]);
    }
    const std::string amount =
        fmt::format("{}: {}{:.10g} trips of {} cannot be routed on {}",
                    demands_[losses_[0].user_class]->name, network_.pairs.empty() ? "all " : "",
                    account_.dropped_trips, counted(size_of(pairs), "OD pair"), links_.name);
    if (network_.pairs.empty()) throw InputError("{}: {}", amount, list_some(pairs, shown));
    if (!source_.drop_unroutable) {
      throw InputError(
          "{}: {}. Correct the files, or set network.drop_unroutable: true to leave them out",
          amount, list_some(pairs, shown));
    }
    findings_.warnings.push_back(
        fmt::format("{} and are dropped: {}", amount, list_some(pairs, shown)));
  }

  // Where classes share a file, each one's option has the class's name after its id.
  void name_no_travel_options() {
    const std::vector<std::string> of_links = link_ids(network_);
    std::set<std::string> ids(of_links.begin(), of_links.end());
    for (int index = 0; index < size_of(network_.pairs); ++index) {
      const OdPair& pair = network_.pairs[index];
      const TripFile& demand = *demands_[pair.user_class];
      std::string id = option_of(pair.user_class, row_of_pair_[index]).id;
      if (id.empty() || pair.user_class % period_count_ > 0) continue;
      if (period_count_ == 1 ? std::ranges::count(demands_, &demand) > 1
                             : source_.classes.size() > 1)
        id += ":" + network_.classes[pair.user_class].name;
      if (!pair.elastic() || !ids.insert(id).second) {
        throw InputError("{}:{}: no_travel_id '{}' {}", demand.name,
                         demand.rows[row_of_pair_[index]].line, printable(id),
                         pair.elastic()
                             ? "is already the id of a link or of another no-travel option"
                             : "has no no_travel_cost beside it");
      }
      network_.no_travel_ids.resize(network_.pairs.size());
      network_.no_travel_ids[index] = std::move(id);
    }
  }

  const LinkFile& links_;
  const std::vector<const TripFile*>& demands_;
  const NetworkSource& source_;
  int period_count_ = std::max(1, size_of(source_.periods));
  Findings& findings_;
  Network& network_;
  ZoneIndex zones_;
  DemandAccount account_;
  std::vector<int> row_of_pair_;
  std::vector<Loss> losses_;
};

}  // namespace

DemandAccount add_demand(const LinkFile& links, const std::vector<const TripFile*>& demands,
                         Reading& reading, Network& network) {
  return DemandAssembler(links, demands, reading, network).assemble();
}

}  // namespace tollsweep
