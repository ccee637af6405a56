// Calls a function at intervals on a thread of its own, for as long as the ticker lives.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace tollsweep {

inline std::jthread start_ticker(double seconds, std::function<void()> tick) {
  return std::jthread([seconds, tick = std::move(tick)](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any wake;
    while (!wake.wait_for(lock, stop, std::chrono::duration<double>(seconds),
                          [&] { return stop.stop_requested(); })) {
      tick();
    }
  });
}

}  // namespace tollsweep
