#include "store/study_groups.hpp"

#include <array>

namespace tollsweep {
namespace {

using Texts = std::vector<std::string>;

template <typename Item>
struct Field {
  const char* name;
  double Item::*member;
};

constexpr std::array<Field<Link>, 5> kLinkFields = {{{"free_flow_time", &Link::free_flow_time},
                                                     {"delay", &Link::delay},
                                                     {"capacity", &Link::capacity},
                                                     {"power", &Link::power},
                                                     {"fixed_cost", &Link::fixed_cost}}};
constexpr std::array<Field<OdPair>, 2> kPairFields = {
    {{"trips", &OdPair::trips}, {"no_travel_cost", &OdPair::no_travel_cost}}};

template <typename Items, typename Value>
void write_column(hid_t group, const char* name, const Dimension& dimension, const Items& items,
                  Value value) {
  ArrayWriter writer(group, name, Dimensions{&dimension});
  for (const auto& item : items) writer.push(std::invoke(value, item));
}

void write_network(hid_t group, const Network& network) {
  const Dimension nodes = text_dimension(group, "node", network.node_ids);
  write_column(group, "through", nodes, network.through, std::identity());
  const Dimension links = link_dimension(group, network);
  write_column(group, "from_index", links, network.links, &Link::from);
  write_column(group, "to_index", links, network.links, &Link::to);
  for (const auto& [name, member] : kLinkFields) {
    write_column(group, name, links, network.links, member);
  }
}

void write_demand(hid_t group, const Network& network) {
  const Dimension pairs = bare_dimension(group, "pair", network.pairs.size());
  write_column(group, "origin_index", pairs, network.pairs, &OdPair::origin);
  write_column(group, "destination_index", pairs, network.pairs, &OdPair::destination);
  for (const auto& [name, member] : kPairFields) {
    write_column(group, name, pairs, network.pairs, member);
  }
  if (!network.no_travel_ids.empty())
    write_texts(group, "no_travel_id", {&pairs}, network.no_travel_ids);
}

template <typename Item, typename Member>
void read_column(hid_t file, const std::string& name, std::vector<Item>& items,
                 Member Item::*member, double most) {
  const Vector values = hdf5::read_numbers(file, name);
  if (values.size() != items.size()) throw hdf5::Error(name + " has the wrong length");
  for (int i = 0; i < size_of(items); ++i) {
    if (!(values[i] >= 0 && values[i] <= most)) {
      throw hdf5::Error(name + " has a value out of range");
    }
    items[i].*member = static_cast<Member>(values[i]);
  }
}

Network read_network(hid_t file) {
  Network network;
  network.node_ids = hdf5::read_texts(file, "network/node");
  for (const double flag : hdf5::read_numbers(file, "network/through")) {
    network.through.push_back(flag != 0 ? 1 : 0);
  }
  for (std::string& id : hdf5::read_texts(file, "network/link")) {
    network.links.push_back({std::move(id)});
  }
  const double last_node = network.node_count() - 1;
  read_column(file, "network/from_index", network.links, &Link::from, last_node);
  read_column(file, "network/to_index", network.links, &Link::to, last_node);
  for (const auto& [name, member] : kLinkFields) {
    read_column(file, std::string("network/") + name, network.links, member, kInfinity);
  }
  network.pairs.resize(hdf5::read_numbers(file, "demand/trips").size());
  read_column(file, "demand/origin_index", network.pairs, &OdPair::origin, last_node);
  read_column(file, "demand/destination_index", network.pairs, &OdPair::destination, last_node);
  for (const auto& [name, member] : kPairFields) {
    read_column(file, std::string("demand/") + name, network.pairs, member, kInfinity);
  }
  if (H5Lexists(file, "demand/no_travel_id", H5P_DEFAULT) > 0) {
    network.no_travel_ids = hdf5::read_texts(file, "demand/no_travel_id");
    if (network.no_travel_ids.size() != network.pairs.size())
      throw hdf5::Error("demand/no_travel_id has the wrong length");
  }
  return network;
}

}  // namespace

Dimension link_dimension(hid_t group, const Network& network) {
  return text_dimension(group, "link", link_ids(network));
}

void write_study_groups(hid_t file, const Study& study) {
  const hdf5::Handle group = make_group(file, "study");
  const std::string name = std::filesystem::path(study.source.name).filename().string();
  const Dimension files = text_dimension(group, "file", {name});
  write_texts(group, "text", {&files}, {study.source.text});
  Texts keys;
  Texts values;
  for (const auto& [key, value] : settings_of(study)) {
    keys.push_back(key);
    values.push_back(value);
  }
  const Dimension settings = text_dimension(group, "setting", keys);
  write_texts(group, "value", {&settings}, values);
  write_network(make_group(file, "network"), study.network());
  write_demand(make_group(file, "demand"), study.network());
}

StudySource read_study_source(hid_t file) {
  return {hdf5::read_texts(file, "study/file").at(0), hdf5::read_texts(file, "study/text").at(0),
          read_network(file)};
}

std::map<std::string, std::string> read_settings(hid_t file) {
  const Texts keys = hdf5::read_texts(file, "study/setting");
  const Texts values = hdf5::read_texts(file, "study/value");
  std::map<std::string, std::string> settings;
  for (int i = 0; i < size_of(keys); ++i) settings[keys[i]] = values.at(i);
  return settings;
}

}  // namespace tollsweep
