#include "tollsweep/store/file/journal.hpp"

#include <limits>

namespace tollsweep {

void Journal::add_payload(std::string_view payload) {
  if (payload.size() > std::numeric_limits<std::uint32_t>::max())
    throw std::length_error("a task's result exceeds 4 GB");
  const TaskResult head = decode_head(payload);
  const auto length = static_cast<std::uint32_t>(payload.size());
  spool_.append(framed({length, static_cast<std::uint32_t>(record_count_), seal_}, payload));
  ++record_count_;
  index_[head.key.hash()] = {spool_.size() - length, length, head.error.empty()};
  if (head.error.empty()) {
    failed_.erase(head.key.hash());
  } else {
    failed_[head.key.hash()] = head.key;
  }
}

bool Journal::solved(const TaskKey& key) const {
  const auto found = index_.find(key.hash());
  return found != index_.end() && found->second.solved;
}

std::optional<TaskResult> Journal::find(const TaskKey& key) const {
  const auto found = index_.find(key.hash());
  if (found == index_.end()) return std::nullopt;
  return decode_result(spool_.read(found->second.offset, found->second.length));
}

std::vector<TaskKey> Journal::failed() const {
  std::vector<TaskKey> keys;
  keys.reserve(failed_.size());
  for (const auto& [hash, key] : failed_) keys.push_back(key);
  return keys;
}

ByteSource Journal::bytes() const {
  return {spool_.size(),
          [this](std::uint64_t offset, std::size_t length) { return spool_.read(offset, length); }};
}

void Journal::for_each(const std::function<void(const TaskResult&)>& visit) const {
  scan_records(bytes(),
               [&](const Frame&, std::string_view payload) { visit(decode_result(payload)); });
}

}  // namespace tollsweep
