#include "tollsweep/base/stage.hpp"

#include <mutex>

namespace tollsweep {
namespace {

std::mutex mutex;
std::string latest;

}  // namespace

void set_stage(std::string stage) {
  const std::scoped_lock lock(mutex);
  latest = std::move(stage);
}

std::string current_stage() {
  const std::scoped_lock lock(mutex);
  return latest;
}

}  // namespace tollsweep
