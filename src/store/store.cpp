#include "tollsweep/store/store.hpp"

#include <fcntl.h>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/input/hdf5.hpp"
#include "tollsweep/store/store_file.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

constexpr double kFlushSeconds = 0.5;
constexpr std::size_t kMostUnwrittenBytes = 16 << 20;
constexpr double kPublishSeconds = 30;

fs::path draft_of(const fs::path& path) { return fs::path(path) += ".tmp"; }

}  // namespace

template <typename Action>
void Store::writing(Action action) {
  std::string cause;
  try {
    action();
    return;
  } catch (const std::system_error& error) {
    cause = error.code().message();
  } catch (const hdf5::Error& error) {
    cause = error.what();
  }
  std::error_code ignored;
  if (lock_) fs::remove(draft_of(path_), ignored);
  throw OutputError(
      "{}: cannot write the store: {}{}", name_, cause,
      fs::exists(path_, ignored) ? ". What it holds is safe; go on later with --resume" : "");
}

Store::Store(const fs::path& path, const Study& study, OpenMode mode)
    : name_(path.string()), path_(path), study_(&study) {
  writing([&] {
    path_ = fs::weakly_canonical(fs::absolute(path));  // Renaming must not replace a symbolic link.
    open(mode);
  });
}

void Store::open(OpenMode mode) {
  const auto in_the_way = [&] {
    if (!fs::exists(path_)) return false;
    if (!fs::is_regular_file(path_)) {
      throw InputError("{}: this is not a file, so it cannot be the store", name_);
    }
    if (mode != OpenMode::kCreate) return true;
    const bool busy = StoreLock::likely_owner(path_).has_value();
    throw InputError(
        "{}: this file exists{}; use --resume to go on with it, or --overwrite to replace it",
        name_, busy ? ", and another run is using it" : "");
  };
  in_the_way();
  lock_.emplace(path_);
  fs::remove(draft_of(path_));
  if (!in_the_way() || mode == OpenMode::kOverwrite) {
    publish();
    return;
  }
  Snapshot stored = read_store_for(name_, *study_);
  journal_ = std::move(stored.journal);
  if (stored.study.source.text != study_->source.text) publish();
}

void Store::add(const TaskResult& result) {
  journal_.add(result);
  if (journal_.unwritten_size() > kMostUnwrittenBytes) writing([&] { flush(); });
}

void Store::flush() {
  if (journal_.unwritten_size() == 0) return;
  lock_->verify();
  if (!writable_) {
    writable_.emplace(path_, O_WRONLY);
    writable_->truncate(journal_.end_in_file());  // Drops a record that a crash cut short.
  }
  journal_.flush(*writable_);
  since_flush_.restart();
}

void Store::publish() {
  const Stopwatch watch;
  const fs::path draft = draft_of(path_);
  lock_->verify();
  write_store(draft, *study_, journal_);
  if (fs::exists(path_)) {
    std::error_code unsupported;
    fs::permissions(draft, fs::status(path_).permissions() | fs::perms::owner_write, unsupported);
  }
  File(draft, O_WRONLY).sync();
  lock_->verify();
  fs::rename(draft, path_);
  try {
    File(path_.parent_path(), O_RDONLY).sync();
  } catch (const std::system_error&) {  // Not every file system can sync a folder.
  }
  writable_.reset();
  journal_.republish(open_journal(path_));
  publication_seconds_ = watch.seconds();
  since_publication_.restart();
}

void Store::maintain() {
  // Publishing takes at most a fiftieth of the time, however large the store grows.
  const bool publish_now =
      journal_.has_unpublished() &&
      since_publication_.seconds() > std::max(kPublishSeconds, 50 * publication_seconds_);
  if (publish_now) {
    finish();
  } else if (since_flush_.seconds() > kFlushSeconds) {
    writing([&] { flush(); });
  }
}

void Store::finish() {
  writing([&] {
    flush();
    if (journal_.has_unpublished()) publish();
  });
}

}  // namespace tollsweep
