// Tells one process from every other, across hosts, containers and reboots.
#pragma once

#include <string>

#include "tollsweep/base/bytes.hpp"

namespace tollsweep {

struct ProcessIdentity {
  std::string host;
  std::string system;  // The boot and the process namespace; empty where unknown.
  int pid = 0;
  std::string started;

  static ProcessIdentity self();

  // Whether this process can see it, if it exists.
  bool is_local() const;

  // For a local process.
  bool is_alive() const;
};

void fields(auto& archive, Either<ProcessIdentity> auto& process) {
  archive(process.host, process.system, process.pid, process.started);
}

}  // namespace tollsweep
