#include "tollsweep/cluster/stop_signal.hpp"

#include <atomic>
#include <csignal>

namespace tollsweep {
namespace {

std::atomic<bool> signalled = false;

}  // namespace

void catch_stop_signals() {
  struct sigaction action = {};
  action.sa_handler = [](int) { signalled = true; };
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) sigaction(number, &action, nullptr);
}

bool stop_was_signalled() { return signalled; }

}  // namespace tollsweep
