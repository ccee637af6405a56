// Every finished task as a checksummed record.
//
// The records are one stream of bytes in three parts: those inside the HDF5 file, those appended
// after its end since it was published, and those still in memory. HDF5 ignores what follows its
// end, so appending cannot damage it, and a record that a crash cuts short fails its checksum.
#pragma once

#include <functional>
#include <unordered_map>

#include "tollsweep/store/file.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

// Where a store file keeps the stream.
struct JournalParts {
  File file;
  std::function<std::string(std::uint64_t offset, std::size_t length)> read_published;
  std::uint64_t published_size = 0;
  std::uint64_t tail_offset = 0;  // In the file.
};

class Journal final : public Results {
 public:
  // Indexes the records. Throws std::runtime_error where a published one is damaged.
  void load(JournalParts parts);

  // Moves to a newly published file that holds the whole stream.
  void republish(JournalParts parts);

  // Keeps the record in memory until `flush`.
  void add(const TaskResult& result);

  // Puts the records in memory on disk, through a writable handle on the same file.
  void flush(const File& writable);

  bool solved(const TaskKey& key) const override;
  std::optional<TaskResult> find(const TaskKey& key) const override;

  std::uint64_t size() const { return parts_.published_size + tail_size_ + unwritten_.size(); }
  std::size_t unwritten_size() const { return unwritten_.size(); }
  bool has_unpublished() const { return size() > parts_.published_size; }
  std::uint64_t end_in_file() const { return parts_.tail_offset + tail_size_; }

  // Shorter where a part ends.
  std::string read(std::uint64_t offset, std::size_t length) const;

  // Every record in the order of arrival, with those that later ones replaced.
  void for_each(const std::function<void(const TaskResult&)>& visit) const;

 private:
  struct Entry {
    std::uint64_t offset;
    std::uint32_t length;
    bool solved;
  };

  using Visitor = std::function<void(const TaskResult&, const Entry&)>;

  // Returns where the valid records in [offset, end) stop.
  std::uint64_t scan(std::uint64_t offset, std::uint64_t end, const Visitor& visit) const;

  JournalParts parts_;
  std::uint64_t tail_size_ = 0;
  std::string unwritten_;
  std::unordered_map<std::uint64_t, Entry> index_;  // By the hash of the task's key.
};

}  // namespace tollsweep
