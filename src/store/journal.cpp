#include "tollsweep/store/journal.hpp"

#include <zlib.h>

namespace tollsweep {
namespace {

struct Frame {
  std::uint32_t length;
  std::uint32_t checksum;
};

void fields(auto& archive, Either<Frame> auto& frame) { archive(frame.length, frame.checksum); }

std::uint32_t checksum(std::string_view bytes) {
  return static_cast<std::uint32_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

}  // namespace

std::string Journal::read(std::uint64_t offset, std::size_t length) const {
  if (offset < parts_.published_size) {
    return parts_.read_published(offset, std::min(length, parts_.published_size - offset));
  }
  offset -= parts_.published_size;
  if (offset < tail_size_) {
    return parts_.file.read(parts_.tail_offset + offset, std::min(length, tail_size_ - offset));
  }
  return unwritten_.substr(offset - tail_size_, length);
}

std::uint64_t Journal::scan(std::uint64_t offset, std::uint64_t end, const Visitor& visit) const {
  std::string block;
  std::uint64_t block_offset = offset;
  const auto bytes_at = [&](std::uint64_t at, std::size_t length) {
    if (at + length > block_offset + block.size()) {
      block = read(block_offset = at, std::max<std::size_t>(length, 1 << 20));
    }
    return std::string_view(block).substr(at - block_offset, length);
  };
  while (offset + sizeof(Frame) < end) {
    const std::string_view head = bytes_at(offset, sizeof(Frame));
    if (head.size() < sizeof(Frame)) break;
    const auto frame = decode<Frame>(head);
    const std::uint64_t begin = offset + sizeof(Frame);
    if (frame.length == 0 || frame.length > end - begin) break;
    const std::string_view payload = bytes_at(begin, frame.length);
    if (checksum(payload) != frame.checksum) break;
    const auto result = decode<TaskResult>(payload);
    visit(result, {begin, frame.length, result.error.empty()});
    offset = begin + frame.length;
  }
  return offset;
}

void Journal::load(JournalParts parts) {
  republish(std::move(parts));
  const Visitor enter = [&](const TaskResult& result, const Entry& entry) {
    index_[result.key.hash()] = entry;
  };
  if (scan(0, parts_.published_size, enter) != parts_.published_size) {
    throw std::runtime_error("a record fails its checksum");
  }
  tail_size_ = parts_.file.size() - parts_.tail_offset;
  tail_size_ = scan(parts_.published_size, size(), enter) - parts_.published_size;
}

void Journal::republish(JournalParts parts) {
  parts_ = std::move(parts);
  tail_size_ = 0;
  unwritten_.clear();
}

void Journal::add(const TaskResult& result) {
  const std::string payload = encode(result);
  const auto length = static_cast<std::uint32_t>(payload.size());
  unwritten_ += encode(Frame{length, checksum(payload)});
  index_[result.key.hash()] = {size(), length, result.error.empty()};
  unwritten_ += payload;
}

void Journal::flush(const File& writable) {
  if (unwritten_.empty()) return;
  writable.write(end_in_file(), unwritten_);
  writable.sync();
  tail_size_ += unwritten_.size();
  unwritten_.clear();
}

bool Journal::solved(const TaskKey& key) const {
  const auto found = index_.find(key.hash());
  return found != index_.end() && found->second.solved;
}

std::optional<TaskResult> Journal::find(const TaskKey& key) const {
  const auto found = index_.find(key.hash());
  if (found == index_.end()) return std::nullopt;
  return decode<TaskResult>(read(found->second.offset, found->second.length));
}

void Journal::for_each(const std::function<void(const TaskResult&)>& visit) const {
  scan(0, size(), [&](const TaskResult& result, const Entry&) { visit(result); });
}

}  // namespace tollsweep
