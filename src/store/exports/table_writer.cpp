#include "tollsweep/store/exports/table_writer.hpp"

#include <cerrno>
#include <cstring>

#include "tollsweep/base/errors.hpp"

namespace tollsweep {

void TextWriter::finish() {
  if (std::fflush(out_) != 0 || std::ferror(out_) != 0) {
    throw OutputError("cannot write the table: {}", std::strerror(errno));
  }
}

std::unique_ptr<std::FILE, int (*)(std::FILE*)> create_file(const std::filesystem::path& path) {
  std::FILE* file = std::fopen(path.c_str(), "w");
  if (file == nullptr)
    throw OutputError("{}: cannot be written: {}", path.string(), std::strerror(errno));
  return {file, std::fclose};
}

}  // namespace tollsweep
