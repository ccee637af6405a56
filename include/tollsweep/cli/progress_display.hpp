// A bar on a terminal, and a plain line now and then in a log. Both name what is being solved, and
// give the time left where it is known.
#pragma once

#include "tollsweep/base/stopwatch.hpp"
#include "tollsweep/cluster/coordinator.hpp"

namespace tollsweep {

class ProgressDisplay {
 public:
  explicit ProgressDisplay(std::int64_t done_before);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { clear(); }

  void update(const Progress& progress);

  // Removes the bar, so that a message can be printed.
  void clear();

 private:
  std::int64_t done_before_;
  int columns_;  // Of the terminal; 0 for a log.
  Stopwatch watch_;
  double next_at_;
  bool drawn_ = false;
};

}  // namespace tollsweep
