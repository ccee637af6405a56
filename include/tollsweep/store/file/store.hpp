// A store that a run writes to.
//
// HDF5 never updates the file. New records go straight into room that was left for them inside the
// journal's dataset, where every HDF5 tool keeps them. From time to time a complete new file is
// written beside the store and renamed over it. Whenever the run is killed, the path holds a
// readable store.
#pragma once

#include "tollsweep/base/stopwatch.hpp"
#include "tollsweep/store/file/journal.hpp"
#include "tollsweep/store/file/store_lock.hpp"

#include <functional>

namespace tollsweep {

enum class OpenMode { kCreate, kResume, kOverwrite };

// A store that is in the way throws InputError, and a failure to write throws OutputError.
class Store {
 public:
  // Keeps a reference to the study.
  // Once `should_stop` is true, the arrays get little more time. The records are never left out.
  Store(
      const std::filesystem::path& path, const Study& study, OpenMode mode,
      std::function<bool()> should_stop = [] { return false; });

  const Journal& results() const { return journal_; }

  // What was wrong with the store that was resumed; see Snapshot.
  const std::string& damage() const { return damage_; }

  // Why what users may have added to the file could not be carried over; empty where it was.
  const std::string& lost_annotations() const { return lost_annotations_; }

  void add(const TaskResult& result);

  // Call this often. It writes what is due.
  void maintain();

  // Brings the HDF5 arrays up to date, unless they are. Those of a study that is `done` are
  // written in full, since no later run would.
  void finish(bool done = true);

 private:
  // The file that this run published last, while it has room.
  struct OpenFile {
    File file;
    std::uint64_t size;
    std::uint64_t offset;  // Of the records.
    std::uint64_t capacity;
  };

  void open(OpenMode mode);
  bool append();
  // What becomes of a new file whose arrays were cut short by a stop.
  enum class IfLate { kGoOn, kKeep, kDiscard };
  void publish(bool with_room, IfLate if_late);

  template <typename Action>
  void writing(Action action);

  std::string name_;
  std::filesystem::path path_;
  const Study* study_;
  std::function<bool()> should_stop_;
  std::optional<StoreLock> lock_;
  Journal journal_;
  std::string damage_;
  std::string lost_annotations_;
  bool may_be_annotated_ = false;
  std::optional<OpenFile> open_;
  std::uint64_t written_ = 0;    // Bytes of the journal that are in the file.
  std::uint64_t published_ = 0;  // Those that are in its arrays too.
  bool untidy_ = false;          // Whether the file has room left, or arrays from an earlier run.
  bool late_ = false;            // Whether a stop cut the latest publication short.
  Stopwatch since_flush_;
  Stopwatch since_publication_;
  double publication_seconds_ = 0;
};

}  // namespace tollsweep
