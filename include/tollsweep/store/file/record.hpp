// One finished task as bytes.
//
// A record is a frame and a payload. The payload names its points' values, so a later release can
// add some: a reader passes over the names that it does not know, and leaves blank those that are
// absent.
#pragma once

#include <functional>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

void write_key(ByteWriter& writer, const TaskKey& key);
TaskKey read_key(ByteReader& reader);

std::string encode_result(const TaskResult& result);

// Throws std::out_of_range where the payload ends too soon.
TaskResult decode_result(std::string_view payload);

// The key and the error alone.
TaskResult decode_head(std::string_view payload);

struct Frame {
  static constexpr std::size_t kSize = 24;

  std::uint32_t length;  // Of the payload.
  std::uint32_t number;  // Among the journal's records, from 0, so that a gap shows.
  std::uint64_t seal;    // Of the study; see seal_of.
};

// The frame has a mark that a search can find, and a checksum.
std::string framed(const Frame& frame, std::string_view payload);

std::uint32_t checksum(std::string_view bytes, std::uint32_t before = 0);

// Some bytes, wherever they are kept. `read` gives fewer where they end.
struct ByteSource {
  std::uint64_t size = 0;
  std::function<std::string(std::uint64_t offset, std::size_t length)> read;
};

// Reads a source forwards in large pieces.
class ByteWindow {
 public:
  explicit ByteWindow(const ByteSource& source) : source_(&source) {}

  // Shorter where the source ends. It is good until the next call.
  std::string_view at(std::uint64_t offset, std::size_t length);

 private:
  const ByteSource* source_;
  std::string bytes_;
  std::uint64_t offset_ = 0;
};

// Visits every sound record, whatever lies between them.
void scan_records(const ByteSource& source,
                  const std::function<void(const Frame&, std::string_view payload)>& visit);

}  // namespace tollsweep
