// Keeps a second run away from a store, with no help from file locks.
//
// The file STORE.lock names its owner, who rewrites a counter in it every second. An owner on the
// same host is looked up directly. Any other is watched, and taken for dead if the counter stands.
#pragma once

#include <filesystem>
#include <optional>
#include <thread>

#include "tollsweep/base/process.hpp"

namespace tollsweep {

class StoreLock {
 public:
  // Throws InputError where another run holds it.
  explicit StoreLock(const std::filesystem::path& store);
  StoreLock(const StoreLock&) = delete;
  StoreLock& operator=(const StoreLock&) = delete;
  ~StoreLock();

  // Throws OutputError where another run has taken it, as after this one was long suspended.
  void verify() const;

  // The owner, if there is one that may be alive. It does not wait to find out.
  static std::optional<ProcessIdentity> likely_owner(const std::filesystem::path& store);

 private:
  bool held() const;

  std::filesystem::path path_;
  std::string identity_;
  std::jthread heartbeat_;
};

}  // namespace tollsweep
