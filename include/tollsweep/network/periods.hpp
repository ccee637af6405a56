// A day of several periods, and how its links and pairs belong together.
#pragma once

#include <optional>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// One period as a network of its own, with nothing that is for reporting alone.
Network period_network(const Network& day, int period);

bool is_ever_open(const Network& network, int road);
std::vector<int> open_roads(const Network& network);  // Those that ever are.

// Each once, in the order of their first.
std::vector<int> roads_of(const Network& network, const std::vector<int>& arcs);

// The roads' links in those periods, or in all where none is given.
std::vector<int> links_in(const Network& network, const std::vector<int>& roads,
                          std::vector<int> periods = {});

std::vector<std::string> period_names(const Network& network);

std::optional<int> find_period(const Network& network, std::string_view name);

// Their names for a message, or "none".
std::string listed_periods(const Network& network);

// Blank without periods.
std::string_view period_name(const Network& network, int period);

// The trips of one class from one node: an origin for each period that has some.
using DailyOrigin = std::vector<Origin>;

// By class, and then by node.
std::vector<DailyOrigin> daily_origins(const Network& network);
std::vector<DailyOrigin> daily_origins(const Network& network, int user_class);

double trips_from(const Network& network, const DailyOrigin& origin);

Vector trips_by_period(const Network& network);

// That with the most trips for its capacity.
int peak_period(const Network& network);

bool has_retiming(const Network& network);

// A *ring* is the pairs of one class between two nodes, in the periods of one group. Its trips may
// move among them.
class Rings {
 public:
  explicit Rings(const Network& network);

  // In the order of the periods, and from the last back to the first.
  int next(int pair) const { return next_[pair]; }
  bool is_alone(int pair) const { return next_[pair] == pair; }

  // Calls `visit(pair)` for each of a ring, and for `last` at the end.
  void for_each_member(int last, auto visit) const {
    int pair = last;
    do {
      visit(pair = next_[pair]);
    } while (pair != last);
  }

  // Calls `visit(last)` for each ring of several periods whose last pair is in [begin, end).
  void for_each_last(int begin, int end, auto visit) const {
    for (int pair = begin; pair < end; ++pair) {
      if (next_[pair] < pair) visit(pair);
    }
  }
  int group_count() const { return group_count_; }
  int group_of(int period) const { return group_of_[period]; }

 private:
  std::vector<int> next_;
  std::vector<int> group_of_;
  int group_count_;
};

// Blank where it is of the whole day.
std::string_view period_of(const Network& network, const Count& count);

}  // namespace tollsweep
