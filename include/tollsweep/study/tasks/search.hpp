// Work whose next round of tasks depends on the results so far.
//
// A search needs no state. It is replayed from its beginning against the results, up to the first
// round that lacks some, so a resumed study takes the same path as an uninterrupted one.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "tollsweep/pricing/search/compromise.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

// Both are empty when the search is over.
struct Needs {
  std::vector<Task> tasks;
  std::string news;              // For the progress display, such as the best benefit so far.
  std::vector<TaskKey> awaited;  // Tasks that something else starts.

  // A round with more tasks than this is handed out in parts, which bounds the memory.
  static constexpr std::size_t kMostTasks = 20'000;
  bool full() const { return tasks.size() >= kMostTasks; }

  // Adds the task unless it is solved.
  void require(const Results& results, Task task) {
    if (!results.solved(task.key)) tasks.push_back(std::move(task));
  }
};

class AreaSearch;

struct Search {
  enum class Kind { kStarts, kSubsets, kRobust, kCompromise, kCalibration, kArea };

  Kind kind;
  const Scheme* scheme;  // Null for a calibration.
  // kRobust serves every alpha, and with `robust` so does kStarts. kCompromise serves the whole set
  // of this scenario.
  Situation at;
  int link_set = 0;  // Of kRobust and kCompromise.
  // These two spare kCompromise and kArea reading their earlier rounds again.
  std::map<std::uint64_t, Merit> merits = {};
  std::shared_ptr<AreaSearch> area = {};
};

std::vector<Search> searches_of(const Study& study);

Needs replay(const Study& study, Search& search, const Results& results);

}  // namespace tollsweep
