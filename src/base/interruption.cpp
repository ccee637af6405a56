#include "tollsweep/base/interruption.hpp"

#include <utility>

namespace tollsweep {
namespace {

constexpr double kSecondsPerCheck = 0.1;  // A check may have to wait for a lock.

thread_local Interruption* innermost = nullptr;

}  // namespace

Interruption::Interruption(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(innermost, this)) {}

Interruption::~Interruption() { innermost = outer_; }

void Interruption::poll() {
  if (innermost == nullptr || innermost->since_check_.seconds() < kSecondsPerCheck) return;
  innermost->since_check_.restart();
  innermost->check_();
}

}  // namespace tollsweep
