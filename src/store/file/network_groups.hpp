// The groups /network and /demand.
#pragma once

#include "store/file/array_writer.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

Dimension link_dimension(hid_t group, const Network& network);
Dimension period_dimension(hid_t group, const Network& network);

// Empty where the array is absent.
std::vector<std::string> optional_texts(hid_t group, const std::string& name, std::size_t count);

// OD pairs among the nodes and classes of `network`.
void write_pairs(hid_t group, const std::vector<OdPair>& pairs,
                 const std::vector<std::string>& no_travel_ids, const Network& network);
void read_pairs(hid_t group, std::vector<OdPair>& pairs, std::vector<std::string>& no_travel_ids,
                const Network& network);

void write_network_groups(hid_t file, const Network& network);
Network read_network_groups(hid_t file);

}  // namespace tollsweep
