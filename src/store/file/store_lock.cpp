#include "tollsweep/store/file/store_lock.hpp"

#include <fcntl.h>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/stopwatch.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/base/ticker.hpp"
#include "tollsweep/store/file/file.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr double kBeatSeconds = 1;
constexpr double kSilenceSeconds = 8;
constexpr double kDyingSeconds = 1.5;  // A process that was just killed takes a moment to go.

fs::path lock_path(const fs::path& store) { return fs::path(store) += ".lock"; }

// Opening the file afresh makes NFS fetch it. Nothing where it is absent.
std::optional<std::string> read_lock(const fs::path& path) {
  try {
    return File(path, O_RDONLY).read(0, 4096);
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::no_such_file_or_directory) return std::nullopt;
    throw;
  }
}

ProcessIdentity owner_in(const std::string& text) {
  const auto lines = split(text, '\n');
  if (lines.size() < 5) return {"an unknown host", "", 0, ""};
  const double pid = parse_number(lines[1]).value_or(0);
  return {printable(lines[0], 255), std::string(lines[2]),
          pid > 0 && pid < 1e9 ? static_cast<int>(pid) : 0, std::string(lines[3])};
}

// Returns once the lock is gone or its owner is dead, and throws where the owner lives.
void await_death(const fs::path& store, const std::string& first) {
  const ProcessIdentity owner = owner_in(first);
  const bool local = owner.is_local();
  const double patience = local || owner.pid == 0 ? kDyingSeconds : kSilenceSeconds;
  for (const Stopwatch watch; !local || owner.is_alive(); std::this_thread::sleep_for(20ms)) {
    const auto now = read_lock(lock_path(store));
    const bool waited = watch.seconds() > patience;
    if (!now || (waited && !local && *now == first)) return;
    if (local ? waited : *now != first) {
      const ProcessIdentity writer = owner_in(*now);
      throw InputError(
          "{}: another run is using this store (process {} on {}); wait for it, or stop it",
          store.string(), writer.pid, writer.host);
    }
  }
}

}  // namespace

StoreLock::StoreLock(const fs::path& store) : path_(lock_path(store)) {
  const ProcessIdentity self = ProcessIdentity::self();
  identity_ = fmt::format("{}\n{}\n{}\n{}\n", self.host, self.pid, self.system, self.started);
  auto file = std::make_shared<File>();
  for (bool contested = false;;) {
    if (const auto text = read_lock(path_)) {
      await_death(store, *text);
      if (read_lock(path_) == text) fs::remove(path_);
      contested = true;
    }
    try {
      *file = File(path_, O_WRONLY | O_CREAT | O_EXCL);
      file->write(0, identity_);
      file->sync();
    } catch (const std::system_error& error) {
      const bool beaten = error.code() == std::errc::file_exists;
      if (beaten && !fs::is_symlink(path_)) continue;
      std::error_code ignored;
      if (!beaten) fs::remove(path_, ignored);
      throw;
    }
    // Two runs may both have removed a dead lock. The one whose file is left has won.
    if (contested) std::this_thread::sleep_for(50ms);
    if (held()) break;
  }
  heartbeat_ = start_ticker(kBeatSeconds, [file, at = identity_.size(), beat = 0LL]() mutable {
    try {
      file->write(at, fmt::format("{}\n", ++beat));
      file->sync();
    } catch (const std::system_error&) {  // The store's own writes will report the cause.
    }
  });
}

StoreLock::~StoreLock() {
  heartbeat_ = {};
  try {
    if (held()) fs::remove(path_);
  } catch (const std::system_error&) {  // A lock left behind blocks nobody.
  }
}

bool StoreLock::held() const { return read_lock(path_).value_or("").starts_with(identity_); }

void StoreLock::verify() const {
  if (!held()) {
    throw OutputError("{}: the lock was removed or taken by another run", path_.string());
  }
}

std::optional<ProcessIdentity> StoreLock::likely_owner(const fs::path& store) {
  try {
    const auto text = read_lock(lock_path(store));
    if (!text) return std::nullopt;
    const ProcessIdentity owner = owner_in(*text);
    const auto age = fs::file_time_type::clock::now() - fs::last_write_time(lock_path(store));
    if (owner.is_local() ? owner.is_alive() : age < 60s) return owner;
  } catch (const std::system_error&) {  // It has just gone, or is not ours to read.
  }
  return std::nullopt;
}

}  // namespace tollsweep
