// Networks, studies and files for tests.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "tollsweep/study/study.hpp"

namespace tollsweep {

// Nodes are numbered from 0 and links get ids from 1.
Network network_of(std::vector<Link> links, std::vector<OdPair> pairs);

// A link with time `base + slope * flow`.
Link linear_link(int from, int to, double base, double slope = 0);

Network chapter_network();

// A two-way square grid with random link times, and trips between `zones` nodes.
Network grid_network(int side, int zones, std::uint64_t seed);

// A grid with powers from 0 to 16.8, zero times, elastic pairs and light to heavy congestion.
struct AwkwardCase {
  Network network;
  Vector toll;
};
AwkwardCase awkward_case(int seed);

// The sum of absolute differences over the sum of the reference.
double flow_error(const Vector& flow, const Vector& reference);

Study study_of(const Network& network, const std::string& yaml);

// The largest gap between inflow less outflow and trips ending less starting, over nodes.
double conservation_error(const Network& network, const Vector& flow);

// The message of the InputError that `action` throws, or "no error".
std::string complaint(const std::function<void()>& action);

class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace tollsweep
