#include "tollsweep/store/file/store.hpp"

#include <fcntl.h>

#include "store/file/annotations.hpp"
#include "store/file/store_writer.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/input/tables/hdf5.hpp"
#include "tollsweep/store/file/store_reader.hpp"
#include "tollsweep/study/compatibility.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

constexpr double kFlushSeconds = 0.5;
constexpr double kPublishSeconds = 30;

constexpr double kSecondsAfterStop = 2;

// A journal's results until a run has been asked to stop for some time, and from then on none.
class UntilLate final : public Results {
 public:
  UntilLate(const Results& results, const std::function<bool()>& should_stop)
      : results_(results), should_stop_(should_stop) {}

  bool solved(const TaskKey& key) const override { return results_.solved(key); }
  std::vector<TaskKey> failed() const override { return results_.failed(); }
  std::optional<TaskResult> find(const TaskKey& key) const override {
    if (!solved(key)) return std::nullopt;
    if (!since_stop_ && should_stop_()) since_stop_.emplace();
    late_ = since_stop_ && since_stop_->seconds() > kSecondsAfterStop;
    return late_ ? std::nullopt : results_.find(key);
  }
  bool late() const { return late_; }

 private:
  const Results& results_;
  const std::function<bool()>& should_stop_;
  mutable std::optional<Stopwatch> since_stop_;
  mutable bool late_ = false;
};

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

Store::Store(const fs::path& path, const Study& study, OpenMode mode,
             std::function<bool()> should_stop)
    : name_(path.string()), path_(path), study_(&study), should_stop_(std::move(should_stop)) {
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
    journal_ = Journal(seal_of(*study_), path_.parent_path());
    publish(true, IfLate::kGoOn);
    return;
  }
  Snapshot stored = read_store_for(name_, *study_, path_.parent_path());
  journal_ = std::move(stored.journal);
  damage_ = std::move(stored.damage);
  written_ = published_ = journal_.bytes().size;
  const Network& was = stored.study.network();
  const Network& now = study_->network();
  const bool redrawn = encode(was.geometry) != encode(now.geometry) ||
                       encode(was.counts) != encode(now.counts) ||
                       was.in_idle_zone != now.in_idle_zone;
  untidy_ = stored.arrays_behind;
  // The library cannot be trusted with a damaged file.
  may_be_annotated_ = damage_.empty();
  if (!may_be_annotated_) lost_annotations_ = "it was damaged";
  if (stored.study.source.text != study_->source.text || redrawn || !damage_.empty())
    publish(true, IfLate::kKeep);
}

void Store::add(const TaskResult& result) {
  writing([&] { journal_.add(result); });
}

// Returns false where the file has no room, or is no longer the one that this run published.
bool Store::append() {
  const ByteSource bytes = journal_.bytes();
  if (!open_ || bytes.size > open_->capacity || !open_->file.is_at(path_) ||
      open_->file.size() < open_->size)
    return false;
  lock_->verify();
  while (written_ < bytes.size) {
    const std::string piece =
        bytes.read(written_, std::min<std::uint64_t>(1 << 20, bytes.size - written_));
    if (piece.empty()) return false;
    open_->file.write(open_->offset + written_, piece);
    written_ += piece.size();
  }
  open_->file.sync();
  return true;
}

void Store::publish(bool with_room, IfLate if_late) {
  const Stopwatch watch;
  const fs::path draft = draft_of(path_);
  lock_->verify();
  const UntilLate hurried(journal_, should_stop_);
  const Results& shown = if_late == IfLate::kGoOn ? static_cast<const Results&>(journal_) : hurried;
  const JournalPlace place =
      write_store(draft, *study_, journal_, shown, with_room, [&](hid_t file) {
        if (!may_be_annotated_ || !fs::exists(path_)) return;
        try {
          copy_annotations(path_, file);
        } catch (const hdf5::Error& error) {
          lost_annotations_ = error.what();
        }
      });
  if (hurried.late() && if_late == IfLate::kDiscard) {
    fs::remove(draft);
    late_ = true;
    return;
  }
  late_ = hurried.late();
  if (fs::exists(path_)) {
    std::error_code unsupported;
    fs::permissions(draft, fs::status(path_).permissions() | fs::perms::owner_write, unsupported);
  }
  File file(draft, O_WRONLY);
  lock_->verify();
  fs::rename(draft, path_);
  try {
    File(path_.parent_path(), O_RDONLY).sync();
  } catch (const std::system_error&) {  // Not every file system can sync a folder.
  }
  const std::uint64_t size = file.size();
  open_ = OpenFile{std::move(file), size, place.offset, place.capacity};
  written_ = published_ = journal_.bytes().size;
  untidy_ = with_room;
  may_be_annotated_ = true;
  publication_seconds_ = watch.seconds();
  since_publication_.restart();
}

void Store::maintain() {
  const std::uint64_t size = journal_.bytes().size;
  // Publishing takes at most a fiftieth of the time, however large the store grows.
  const bool publish_now =
      size > published_ &&
      since_publication_.seconds() > std::max(kPublishSeconds, 50 * publication_seconds_);
  if (!publish_now && (size == written_ || since_flush_.seconds() < kFlushSeconds)) return;
  writing([&] {
    const bool appended = append();
    if (!appended || publish_now) publish(true, appended ? IfLate::kDiscard : IfLate::kKeep);
  });
  since_flush_.restart();
}

void Store::finish(bool done) {
  if (!untidy_ && journal_.bytes().size == published_) return;
  writing([&] {
    // A new file may not fit on the disk. One with room left is known to have arrays that are
    // behind.
    const bool safe = append();
    if (done) return publish(false, IfLate::kGoOn);
    if (!safe || !late_) publish(!safe, safe ? IfLate::kDiscard : IfLate::kKeep);
  });
}

}  // namespace tollsweep
