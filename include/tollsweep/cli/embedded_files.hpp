// Files that are compiled into the program, so that it needs nothing installed beside it.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>

namespace tollsweep {

struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

std::span<const EmbeddedFile> example_files();
std::span<const EmbeddedFile> report_files();

// Creates the folder if need be, and replaces files of the same names.
void write_files(std::span<const EmbeddedFile> files, const std::filesystem::path& folder);

void make_folder(const std::filesystem::path& folder);

}  // namespace tollsweep
