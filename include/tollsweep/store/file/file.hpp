// An open file, read and written at given offsets.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace tollsweep {

// Failures throw std::system_error.
class File {
 public:
  File() = default;
  explicit File(int descriptor);  // Duplicates it.
  File(const std::filesystem::path& path, int flags);
  File(File&& other) noexcept { *this = std::move(other); }
  File& operator=(File&& other) noexcept;
  ~File();

  std::uint64_t size() const;

  // Whether the path leads to this very file.
  bool is_at(const std::filesystem::path& path) const;

  // Shorter where the file ends.
  std::string read(std::uint64_t offset, std::size_t length) const;

  void write(std::uint64_t offset, std::string_view bytes) const;
  void sync() const;

 private:
  int descriptor_ = -1;
};

}  // namespace tollsweep
