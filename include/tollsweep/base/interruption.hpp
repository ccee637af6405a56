// Lets the caller of a long solve end it early.
#pragma once

#include <functional>

#include "tollsweep/base/stopwatch.hpp"

namespace tollsweep {

// While one lives, its thread calls `check` now and then, between the parts of loops. What that
// throws ends the work, and leaves every shared model fit for use.
class Interruption {
 public:
  explicit Interruption(std::function<void()> check);
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption();

  // Calls this thread's check, if it has one and that is due.
  static void poll();

 private:
  std::function<void()> check_;
  Stopwatch since_check_;
  Interruption* outer_;
};

}  // namespace tollsweep
