#include "tollsweep/base/errors.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/cli/embedded_files.hpp"
#include "tollsweep/cli/messages.hpp"

namespace tollsweep {

int init_command(const std::filesystem::path& folder) {
  for (const EmbeddedFile& file : example_files()) {
    std::error_code unreadable;
    if (std::filesystem::exists(std::filesystem::symlink_status(folder / file.name, unreadable))) {
      throw InputError("{}: this file exists, and init replaces nothing; name a new folder",
                       (folder / file.name).string());
    }
  }
  write_files(example_files(), folder);
  say(fmt::format("Wrote an example study. Try it with: tollsweep run {}",
                  (folder / "study.yaml").string()));
  return kComplete;
}

}  // namespace tollsweep
