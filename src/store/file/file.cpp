#include "tollsweep/store/file/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

namespace tollsweep {
namespace {

template <typename Call>
auto checked(Call call) {
  while (true) {
    const auto result = call();
    if (result >= 0) return result;
    if (errno != EINTR) throw std::system_error(errno, std::generic_category());
  }
}

}  // namespace

File::File(int descriptor)
    : descriptor_(checked([&] { return fcntl(descriptor, F_DUPFD_CLOEXEC, 0); })) {}

File::File(const std::filesystem::path& path, int flags)
    : descriptor_(checked([&] { return open(path.c_str(), flags | O_CLOEXEC, 0666); })) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::uint64_t File::size() const {
  struct stat status = {};
  checked([&] { return fstat(descriptor_, &status); });
  return status.st_size;
}

std::string File::read(std::uint64_t offset, std::size_t length) const {
  std::string bytes(length, '\0');
  std::size_t done = 0;
  while (done < length) {
    const auto count = checked([&] {
      return pread(descriptor_, &bytes[done], length - done, static_cast<off_t>(offset + done));
    });
    if (count == 0) break;
    done += count;
  }
  bytes.resize(done);
  return bytes;
}

void File::write(std::uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const auto count = checked([&] {
      return pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    });
    bytes.remove_prefix(count);
    offset += count;
  }
}

bool File::is_at(const std::filesystem::path& path) const {
  struct stat own = {};
  struct stat there = {};
  return fstat(descriptor_, &own) == 0 && stat(path.c_str(), &there) == 0 &&
         own.st_dev == there.st_dev && own.st_ino == there.st_ino;
}

void File::sync() const {
  checked([&] { return fdatasync(descriptor_); });
}

}  // namespace tollsweep
