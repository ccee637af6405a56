// Every finished task, as checksummed records.
//
// A journal keeps its own copy of them. So a reader needs the store for one moment only, and a run
// loses nothing whatever is done to the store's file meanwhile.
#pragma once

#include <map>
#include <unordered_map>

#include "tollsweep/store/file/record.hpp"
#include "tollsweep/store/file/spool.hpp"

namespace tollsweep {

class Journal final : public Results {
 public:
  // See Frame and Spool.
  explicit Journal(std::uint64_t seal = 0, std::filesystem::path spill_folder = {})
      : seal_(seal), spool_(std::move(spill_folder)) {}

  void add(const TaskResult& result) { add_payload(encode_result(result)); }

  // Keeps even the values that this release does not know.
  void add_payload(std::string_view payload);

  bool solved(const TaskKey& key) const override;
  std::optional<TaskResult> find(const TaskKey& key) const override;
  std::vector<TaskKey> failed() const override;

  std::int64_t record_count() const { return record_count_; }

  // Steps of searches included.
  std::int64_t solved_count() const { return std::ssize(index_) - std::ssize(failed_); }

  ByteSource bytes() const;

  // Every record in the order of arrival, with those that later ones replaced.
  void for_each(const std::function<void(const TaskResult&)>& visit) const;

 private:
  struct Entry {
    std::uint64_t offset;
    std::uint32_t length;
    bool solved;
  };

  std::uint64_t seal_;
  Spool spool_;
  std::int64_t record_count_ = 0;
  std::unordered_map<std::uint64_t, Entry> index_;  // By the hash of the task's key, like the next.
  std::map<std::uint64_t, TaskKey> failed_;
};

}  // namespace tollsweep
