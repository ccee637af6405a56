#include "tollsweep/store/file/spool.hpp"

#include <unistd.h>

#include <cstdlib>
#include <system_error>

namespace tollsweep {
namespace {

constexpr std::size_t kMostInMemory = 1 << 20;

File nameless_file(const std::filesystem::path& folder) {
  std::string name =
      (folder.empty() ? std::filesystem::temp_directory_path() : folder) / ".tollsweep-XXXXXX";
  const int descriptor = mkstemp(name.data());
  if (descriptor < 0) throw std::system_error(errno, std::generic_category());
  unlink(name.c_str());
  File file(descriptor);
  close(descriptor);
  return file;
}

}  // namespace

void Spool::append(std::string_view bytes) {
  if (can_spill_ && recent_.size() + bytes.size() > kMostInMemory) {
    try {
      if (!file_) file_ = nameless_file(folder_);
      file_->write(spilled_, recent_);
      spilled_ += recent_.size();
      recent_.clear();
    } catch (const std::system_error&) {
      can_spill_ = false;
    }
  }
  recent_ += bytes;
}

std::string Spool::read(std::uint64_t offset, std::size_t length) const {
  if (!file_ || offset >= spilled_) return recent_.substr(offset - spilled_, length);
  std::string bytes = file_->read(offset, std::min<std::uint64_t>(length, spilled_ - offset));
  if (offset + bytes.size() == spilled_) bytes.append(recent_, 0, length - bytes.size());
  return bytes;
}

}  // namespace tollsweep
