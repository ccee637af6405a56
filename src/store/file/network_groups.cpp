#include "store/file/network_groups.hpp"

#include "store/file/item_table.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

using Texts = std::vector<std::string>;

// A link's course, as two lists of numbers.
struct Course {
  Vector x;
  Vector y;
};

void link_fields(auto table, const Network& network) {
  table.number("from_index", &Link::from, network.node_count() - 1);
  table.number("to_index", &Link::to, network.node_count() - 1);
  table.number("free_flow_time", &Link::free_flow_time);
  table.number("delay", &Link::delay);
  table.number("capacity", &Link::capacity);
  table.number("power", &Link::power);
  table.number("fixed_cost", &Link::fixed_cost);
  table.rare_number("toll", &Link::toll);
  table.rare_number("length", &Link::length);
  table.rare_number("preload", &Link::preload);
  table.rare_number("delay_function", &Link::function,
                    static_cast<double>(DelayFunction::kAkcelik));
  table.rare_number("shape", &Link::shape);
}

void turn_fields(auto table, const Network& network) {
  table.number("turn_from_index", &Turn::from, network.link_count() - 1);
  table.number("turn_to_index", &Turn::to, network.link_count() - 1);
  table.number("turn_penalty", &Turn::penalty);
  table.number("turn_listed", &Turn::listed, 1);
}

void pair_fields(auto table, const Network& network) {
  table.number("origin_index", &OdPair::origin, network.node_count() - 1);
  table.number("destination_index", &OdPair::destination, network.node_count() - 1);
  table.number("trips", &OdPair::trips);
  table.number("no_travel_cost", &OdPair::no_travel_cost);
  table.rare_number("class_index", &OdPair::user_class, size_of(network.classes) - 1);
  table.rare_number("period_index", &OdPair::period, network.period_count() - 1);
}

void class_fields(auto table, const Network& network) {
  table.word(
      "value_of_time_shape", [](auto& users) -> auto& { return users.value_of_time.shape; },
      kValueOfTimeWords);
  table.number(
      "value_of_time_centre", [](auto& users) -> auto& { return users.value_of_time.centre; });
  table.number(
      "value_of_time_spread", [](auto& users) -> auto& { return users.value_of_time.spread; });
  table.number("pce", &UserClass::pce);
  table.number("toll_multiplier", &UserClass::toll_multiplier);
  table.number("elasticity", &UserClass::elasticity);
  table.list("banned_index", &UserClass::banned, network.road_count() - 1);
  table.rare_number("retiming", &UserClass::retiming);
}

void position_fields(auto table) {
  table.number("x", &Position::x);
  table.number("y", &Position::y);
}

void course_fields(auto table) {
  table.list("course_x", &Course::x);
  table.list("course_y", &Course::y);
}

void summed_count_fields(auto table, const Network& network) {
  table.number("summed_count", &Count::vehicles);
  table.list("summed_link_index", &Count::links, network.link_count() - 1);
  table.rare_number("summed_error", &Count::error);
}

void write_counts(hid_t group, const Dimension& links, const Network& network) {
  std::vector<Count> sums = network.counts;
  const bool by_class = has_counts_by_class(network);
  if (network.periods.empty() && !by_class && std::ranges::none_of(sums, &Count::error) &&
      std::erase_if(sums, [](const Count& count) { return count.links.size() == 1; }) > 0)
    ItemWriter(group, links, counts_by_link(network)).number("count", std::identity());
  if (sums.empty()) return;
  const Dimension dimension = bare_dimension(group, "sum", sums.size());
  summed_count_fields(ItemWriter(group, dimension, sums), network);
  if (by_class) ItemWriter(group, dimension, sums).number("summed_class_index", &Count::user_class);
}

void read_counts(hid_t group, Network& network) {
  Vector by_link(has_member(group, "count") ? network.links.size() : 0);
  ItemReader(group, by_link).number("count", std::identity());
  for (int link = 0; link < size_of(by_link); ++link) {
    if (!std::isnan(by_link[link])) network.counts.push_back({{link}, by_link[link]});
  }
  if (!has_member(group, "summed_count")) return;
  std::vector<Count> sums(hdf5::read_numbers(group, "summed_count").size());
  summed_count_fields(ItemReader(group, sums), network);
  ItemReader(group, sums).number("summed_class_index", &Count::user_class);
  network.counts.insert(network.counts.end(), sums.begin(), sums.end());
}

void period_fields(auto table) {
  table.number("hours", &Period::hours);
  table.number("capacity_hours", &Period::capacity_hours);
}

template <typename Item>
std::vector<Item> first_period_of(const std::vector<Item>& per_link, const Network& network) {
  return {per_link.begin(), per_link.begin() + network.road_count()};
}

// Writes by period and link just the fields in which some period differs from the first. An
// ItemReader of all the links reads them.
template <typename Item>
class DifferenceWriter {
 public:
  DifferenceWriter(hid_t group, Dimensions dimensions, const std::vector<Item>& items)
      : group_(group), dimensions_(std::move(dimensions)), items_(items) {}

  void number(const char* name, auto field, double /*most*/ = kInfinity) {
    const auto later =
        std::span(items_).subspan(std::min<std::size_t>(dimensions_[1]->size, items_.size()));
    if (std::ranges::equal(later, std::span(items_).first(later.size()), {}, field, field)) return;
    ArrayWriter writer(group_, name, dimensions_, true);
    for (const Item& item : items_) writer.push(static_cast<double>(std::invoke(field, item)));
  }
  void rare_number(const char* name, auto field, double most = kInfinity) {
    number(name, field, most);
  }

 private:
  hid_t group_;
  Dimensions dimensions_;
  const std::vector<Item>& items_;
};

void write_periods(hid_t network_group, const Network& network) {
  if (network.periods.empty()) return;
  const hdf5::Handle group = make_group(network_group, "periods");
  const Dimension periods = period_dimension(group, network);
  period_fields(ItemWriter(group, periods, network.periods));
  Texts groups;
  for (const Period& period : network.periods) groups.push_back(period.group);
  write_texts(group, "group", {&periods}, groups);
  const Dimension links = bare_dimension(group, "link", network.road_count());
  link_fields(DifferenceWriter(group, {&periods, &links}, network.links), network);
  DifferenceWriter(group, {&periods, &links}, network.fixed_tolls)
      .number("fixed_toll", std::identity());
}

// The network has the links of its first period.
void read_periods(hid_t network_group, Network& network) {
  if (!has_member(network_group, "periods")) return;
  const hdf5::Handle group = open_group(network_group, "periods");
  for (std::string& name : read_checked_texts(group, "period"))
    network.periods.push_back({std::move(name)});
  period_fields(ItemReader(group, network.periods));
  const Texts groups = read_checked_texts(group, "group");
  for (int period = 0; period < size_of(network.periods); ++period)
    network.periods[period].group = groups.at(period);
  const auto repeat = [&](auto& per_link) {
    const auto first = per_link;
    for (int period = 1; period < network.period_count(); ++period)
      per_link.insert(per_link.end(), first.begin(), first.end());
  };
  repeat(network.links);
  repeat(network.fixed_tolls);
  link_fields(ItemReader(group, network.links), network);
  ItemReader(group, network.fixed_tolls).number("fixed_toll", std::identity());
}

void write_roads(hid_t group, const Network& network) {
  const Dimension nodes = text_dimension(group, "node", network.node_ids);
  ItemWriter(group, nodes, network.through).number("through", std::identity());
  const Dimension links = link_dimension(group, network);
  link_fields(ItemWriter(group, links, first_period_of(network.links, network)), network);
  write_periods(group, network);
  if (!network.turns.empty()) {
    turn_fields(
        ItemWriter(group, bare_dimension(group, "turn", network.turns.size()), network.turns),
        network);
  }
  set_attribute(group, "units_per_hour", static_cast<int>(network.units_per_hour));
  if (!network.fixed_tolls.empty())
    ItemWriter(group, links, first_period_of(network.fixed_tolls, network))
        .number("fixed_toll", std::identity());
  if (!network.zone_ids.empty()) write_texts(group, "zone", {&nodes}, network.zone_ids);
  ItemWriter(group, nodes, network.in_idle_zone).rare_number("in_idle_zone", std::identity());
  write_counts(group, links, network);
  if (!network.geometry.empty()) position_fields(ItemWriter(group, nodes, network.geometry.nodes));
  if (!network.geometry.crs.empty()) text_dimension(group, "crs", {network.geometry.crs});
  std::vector<Course> courses;
  for (const std::vector<Position>& positions : network.geometry.courses) {
    Course& course = courses.emplace_back();
    for (const auto [x, y] : positions) {
      course.x.push_back(x);
      course.y.push_back(y);
    }
  }
  course_fields(ItemWriter(group, links, courses));
}

void write_demand(hid_t group, const Network& network) {
  write_pairs(group, network.pairs, network.no_travel_ids, network);
  const Dimension classes = text_dimension(group, "class", class_names(network));
  class_fields(ItemWriter(group, classes, network.classes), network);
  ItemWriter(group, classes, network.external_costs).rare_number("external_cost", std::identity());
  if (!network.currency.empty()) text_dimension(group, "currency", {network.currency});
}

void read_roads(hid_t group, Network& network) {
  network.node_ids = read_checked_texts(group, "node");
  network.through.resize(network.node_ids.size());
  ItemReader(group, network.through).number("through", std::identity(), 1);
  for (std::string& id : read_checked_texts(group, "link"))
    network.links.push_back({std::move(id)});
  link_fields(ItemReader(group, network.links), network);
  if (has_member(group, "turn_penalty"))
    network.turns.resize(hdf5::read_numbers(group, "turn_penalty").size());
  turn_fields(ItemReader(group, network.turns), network);
  network.units_per_hour = hdf5::read_attribute(group, "units_per_hour").value_or(0);
  network.zone_ids = optional_texts(group, "zone", network.node_ids.size());
  if (has_member(group, "in_idle_zone")) network.in_idle_zone.resize(network.node_ids.size());
  ItemReader(group, network.in_idle_zone).number("in_idle_zone", std::identity(), 1);
  if (has_member(group, "fixed_toll")) network.fixed_tolls.resize(network.links.size());
  ItemReader(group, network.fixed_tolls).number("fixed_toll", std::identity());
  read_periods(group, network);
  read_counts(group, network);
  if (has_member(group, "x")) network.geometry.nodes.resize(network.node_ids.size());
  position_fields(ItemReader(group, network.geometry.nodes));
  for (const std::string& crs : optional_texts(group, "crs", 1)) network.geometry.crs = crs;
  std::vector<Course> courses(has_member(group, "course_x") ? network.road_count() : 0);
  course_fields(ItemReader(group, courses));
  for (const Course& course : courses) {
    std::vector<Position>& positions = network.geometry.courses.emplace_back();
    for (int i = 0; i < size_of(course.x); ++i) positions.push_back({course.x[i], course.y.at(i)});
  }
}

void read_demand(hid_t group, Network& network) {
  if (has_member(group, "class")) {
    network.classes.clear();
    for (std::string& name : read_checked_texts(group, "class"))
      network.classes.push_back({std::move(name)});
    class_fields(ItemReader(group, network.classes), network);
  }
  if (has_member(group, "external_cost")) network.external_costs.resize(network.classes.size());
  ItemReader(group, network.external_costs).number("external_cost", std::identity());
  for (const std::string& name : optional_texts(group, "currency", 1)) network.currency = name;
  read_pairs(group, network.pairs, network.no_travel_ids, network);
}

}  // namespace

Dimension link_dimension(hid_t group, const Network& network) {
  return text_dimension(group, "link", link_ids(network));
}

Dimension period_dimension(hid_t group, const Network& network) {
  return text_dimension(group, "period", period_names(network));
}

Texts optional_texts(hid_t group, const std::string& name, std::size_t count) {
  Texts texts = has_member(group, name) ? read_checked_texts(group, name) : Texts();
  if (!texts.empty() && texts.size() != count) throw hdf5::Error(name + " has the wrong length");
  return texts;
}

void write_pairs(hid_t group, const std::vector<OdPair>& pairs, const Texts& no_travel_ids,
                 const Network& network) {
  const Dimension dimension = bare_dimension(group, "pair", pairs.size());
  pair_fields(ItemWriter(group, dimension, pairs), network);
  if (!no_travel_ids.empty()) write_texts(group, "no_travel_id", {&dimension}, no_travel_ids);
}

void read_pairs(hid_t group, std::vector<OdPair>& pairs, Texts& no_travel_ids,
                const Network& network) {
  pairs.resize(hdf5::read_numbers(group, "trips").size());
  pair_fields(ItemReader(group, pairs), network);
  no_travel_ids = optional_texts(group, "no_travel_id", pairs.size());
}

void write_network_groups(hid_t file, const Network& network) {
  write_roads(open_group(file, "network"), network);
  write_demand(open_group(file, "demand"), network);
}

Network read_network_groups(hid_t file) {
  Network network;
  read_roads(open_group(file, "network"), network);
  read_demand(open_group(file, "demand"), network);
  return network;
}

}  // namespace tollsweep
