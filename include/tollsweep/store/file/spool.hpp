// Bytes that are appended and read back, in memory while they are few and then in a nameless file.
#pragma once

#include <optional>

#include "tollsweep/store/file/file.hpp"

namespace tollsweep {

class Spool {
 public:
  // An empty `folder` is the system's for temporary files.
  explicit Spool(std::filesystem::path folder = {}) : folder_(std::move(folder)) {}

  std::uint64_t size() const { return spilled_ + recent_.size(); }

  // Where the file cannot be made or written, the rest stays in memory.
  void append(std::string_view bytes);

  std::string read(std::uint64_t offset, std::size_t length) const;

 private:
  std::filesystem::path folder_;
  std::optional<File> file_;
  bool can_spill_ = true;
  std::uint64_t spilled_ = 0;
  std::string recent_;
};

}  // namespace tollsweep
