// Work that several threads share.
//
// No result may depend on how many they are. So work is cut into parts by its size alone, and what
// the parts give is added up in their order.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "tollsweep/base/interruption.hpp"

namespace tollsweep {

inline constexpr int kMostThreads = 1024;  // More is a slip, and would exhaust the memory.

// The threads that run some jobs, and help with the loops in them.
class Team {
 public:
  explicit Team(int threads);
  ~Team();

  // The caller is one of the threads until the job ends.
  void run(const std::function<void()>& job);

  // Returns at once. The job must not throw, and must keep the team alive.
  void start(std::function<void()> job);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// That of the caller's team. It is one outside a team, and inside a part of a loop.
int thread_count();

// Calls `work(part)` for each part below `count`, and throws what one of them throws.
void for_each_part(int count, const std::function<void(int)>& work);

// The same, and calls `merge(part)` after each, one at a time and in their order. Few parts wait.
void for_each_part(int count, const std::function<void(int)>& work,
                   const std::function<void(int)>& merge);

// Passes each `make(part)` to `merge`, likewise.
void merge_parts(int count, auto make, auto merge) {
  if (count == 1) {  // The smallest models are solved in microseconds.
    Interruption::poll();
    auto only = make(0);
    return merge(only);
  }
  std::vector<std::optional<decltype(make(0))>> made(count);
  for_each_part(
      count, [&](int part) { made[part].emplace(make(part)); },
      [&](int part) {
        merge(*made[part]);
        made[part].reset();
      });
}

// The items [begin, end), cut into parts of at most `size`.
struct Parts {
  int count() const { return (end - begin + size - 1) / size; }
  int begin_of(int part) const { return begin + part * size; }
  int end_of(int part) const { return std::min(end, begin_of(part + 1)); }
  auto of(auto& items, int part) const {
    return std::span(items).subspan(begin_of(part), end_of(part) - begin_of(part));
  }

  int begin;
  int end;
  int size;
};

// Below the `thread_count` of the loop's caller.
int thread_index();

// Scratch for the parts of loops: one for each thread that asks.
template <typename Scratch>
class PerThread {
 public:
  // The arguments make it, where this thread has none yet.
  Scratch& mine(auto&&... arguments) {
    std::unique_ptr<Scratch>& own = all_[thread_index()];
    if (!own) own = std::make_unique<Scratch>(arguments...);
    return *own;
  }

 private:
  std::vector<std::unique_ptr<Scratch>> all_ = decltype(all_)(thread_count());
};

// Work that several jobs need, and one does. The others help with its loops while they wait.
class Once {
 public:
  Once();
  ~Once();

  // If it throws, the next caller tries again.
  void run(const std::function<void()>& work);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tollsweep
