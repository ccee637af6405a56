// A store that a run writes to.
//
// The HDF5 file is never changed in place. New results are appended after its end, and from time to
// time a complete new file is written beside it and renamed over it. Whenever the run is killed,
// the path holds a readable store.
#pragma once

#include "tollsweep/base/stopwatch.hpp"
#include "tollsweep/store/journal.hpp"
#include "tollsweep/store/store_lock.hpp"

namespace tollsweep {

enum class OpenMode { kCreate, kResume, kOverwrite };

// A store that is in the way throws InputError, and a failure to write throws OutputError.
class Store {
 public:
  // Keeps a reference to the study.
  Store(const std::filesystem::path& path, const Study& study, OpenMode mode);

  const Journal& results() const { return journal_; }

  void add(const TaskResult& result);

  // Call this often. It writes what is due.
  void maintain();

  // Brings the HDF5 arrays up to date, unless they are.
  void finish();

 private:
  void open(OpenMode mode);
  void flush();
  void publish();

  template <typename Action>
  void writing(Action action);

  std::string name_;
  std::filesystem::path path_;
  const Study* study_;
  std::optional<StoreLock> lock_;
  Journal journal_;
  std::optional<File> writable_;
  Stopwatch since_flush_;
  Stopwatch since_publication_;
  double publication_seconds_ = 0;
};

}  // namespace tollsweep
