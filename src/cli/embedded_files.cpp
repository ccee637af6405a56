#include "tollsweep/cli/embedded_files.hpp"

#include <cstring>
#include <fstream>

#include "tollsweep/base/errors.hpp"

namespace tollsweep {

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw OutputError("{}: cannot make this folder: {}", folder.string(), error.message());
}

void write_files(std::span<const EmbeddedFile> files, const std::filesystem::path& folder) {
  make_folder(folder);
  for (const auto& [name, text] : files) {
    std::ofstream out(folder / name, std::ios::binary);
    out << text;
    out.close();
    if (!out) {
      throw OutputError("{}: cannot be written: {}", (folder / name).string(),
                        std::strerror(errno));
    }
  }
}

}  // namespace tollsweep
