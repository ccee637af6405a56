#include "support/fixtures.hpp"

#include <algorithm>
#include <fstream>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/random.hpp"
#include "tollsweep/study/reading/study_file.hpp"

namespace tollsweep {

Network network_of(std::vector<Link> links, std::vector<OdPair> pairs) {
  Network network{{}, {}, std::move(links), std::move(pairs)};
  int id = 0;
  for (Link& link : network.links) {
    link.id = std::to_string(++id);
    while (network.node_count() <= std::max(link.from, link.to)) {
      network.node_ids.push_back(std::to_string(network.node_count()));
    }
  }
  network.through.assign(network.node_ids.size(), 1);
  return network;
}

Link linear_link(int from, int to, double base, double slope) {
  return {"", from, to, base, slope, 1, 1};
}

Network chapter_network() {
  return load_study(TOLLSWEEP_SOURCE_DIR "/jobs/table3.yaml").study.network();
}

Network grid_network(int side, int zones, std::uint64_t seed) {
  Random random(seed);
  std::vector<Link> links;
  const auto join = [&](int from, int to) {
    const double time = 1 + 3 * random.uniform();
    links.push_back({"", from, to, time, 0.15 * time, 8.0 * zones * (1 + random.uniform()), 4});
  };
  for (int node = 0; node < side * side; ++node) {
    for (const int next :
         {node % side + 1 < side ? node + 1 : -1, node + side < side * side ? node + side : -1}) {
      if (next < 0) continue;
      join(node, next);
      join(next, node);
    }
  }
  std::vector<OdPair> pairs;
  const auto node_of = [&](int zone) { return zone * (side * side - 1) / (zones - 1); };
  for (int from = 0; from < zones; ++from) {
    for (int to = 0; to < zones; ++to) {
      if (from != to) pairs.push_back({node_of(from), node_of(to), 1 + 30 * random.uniform()});
    }
  }
  return network_of(links, pairs);
}

AwkwardCase awkward_case(int seed) {
  constexpr double kPowers[] = {0, 0.5, 1, 2, 4, 4, 4, 6.5, 16.8};
  Random random(seed);
  Network network = grid_network(seed % 8 == 0 ? 10 : 2 + seed % 4, 4, seed);
  for (Link& link : network.links) {
    link.power = kPowers[random() % std::size(kPowers)];
    if (random.uniform() < 0.1) link.free_flow_time = 0;
  }
  for (OdPair& pair : network.pairs) {
    pair.trips *= 1 + seed % 3;
    if (seed % 2 == 1 && random.uniform() < 0.5) pair.no_travel_cost = 15 * random.uniform();
  }
  Vector toll(network.link_count());
  for (double& value : toll) value = random.uniform() < 0.2 ? 10 * random.uniform() : 0;
  toll.resize(arc_count(network));
  return {network, toll};
}

double flow_error(const Vector& flow, const Vector& reference) {
  double error = 0;
  for (int arc = 0; arc < size_of(reference); ++arc)
    error += std::abs(flow.at(arc) - reference[arc]);
  return error / sum(reference);
}

Study study_of(const Network& network, const std::string& yaml) {
  return parse_study({"test.yaml", yaml, network});
}

double conservation_error(const Network& network, const Vector& flow) {
  Vector excess(network.node_count());
  for (int link = 0; link < network.link_count(); ++link) {
    excess[network.links[link].to] += flow[link];
    excess[network.links[link].from] -= flow[link];
  }
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    const OdPair& od = network.pairs[pair];
    const double made = od.trips - (od.elastic() ? flow[network.no_travel_arc(pair)] : 0);
    excess[od.destination] -= made;
    excess[od.origin] += made;
  }
  return std::max(std::ranges::max(excess), -std::ranges::min(excess));
}

std::string complaint(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "tollsweep-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = name;
}

ScratchFolder::~ScratchFolder() { std::filesystem::remove_all(path_); }

std::filesystem::path ScratchFolder::write(const std::string& name,
                                           const std::string& bytes) const {
  std::ofstream(path_ / name, std::ios::binary) << bytes;
  return path_ / name;
}

}  // namespace tollsweep
