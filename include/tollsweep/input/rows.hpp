// Links and trips as the readers find them, before they are joined into a network.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

// The `network` section of a study.
struct NetworkSource {
  std::filesystem::path links;
  std::filesystem::path demand;
  std::optional<double> distance_factor;  // These two override a TNTP file's own.
  std::optional<double> toll_factor;
  std::optional<double> no_travel_factor;
  bool drop_unroutable = false;
  std::string length_unit;  // These two override a GMNS config.csv.
  std::string speed_unit;
  std::string matrix;  // In an OMX file, needed where it has several.
  std::string lookup;
  std::string encoding;
  char decimal_mark = 0;
};

struct LinkRow {
  int line = 0;
  std::string id;
  std::string from;
  std::string to;
  double free_flow_time = 0;
  double delay = 0;
  double capacity = 1;
  double power = 1;
  double length = 0;
  double toll = 0;
  bool congestible = false;  // Whether the file gives it a delay term, even a vanishing one.

  // Sets the time a (1 + factor (x / capacity)^power).
  void set_bpr(double time, double factor) {
    free_flow_time = time;
    delay = time < kInfinity ? factor * time : 0;
    congestible = factor > 0;
  }
};

struct LinkFile {
  std::string name;
  std::vector<LinkRow> rows = {};
  std::set<std::string> end_nodes = {};  // No route may pass through these.
  // The nodes at which each zone's trips start and end. Any other zone is the node of that id.
  std::map<std::string, std::vector<std::string>> zone_nodes = {};
  double distance_factor = 0;
  double toll_factor = 0;
};

struct TripRow {
  int line = 0;
  std::string origin;
  std::string destination;
  double trips = 0;
  double no_travel_cost = kInfinity;
  std::string no_travel_id = {};
};

struct TripFile {
  std::string name;
  std::vector<TripRow> rows = {};  // Only those with trips.
};

}  // namespace tollsweep
