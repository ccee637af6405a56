#include "cli/report_drawing.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <cstring>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/cli/embedded_files.hpp"
#include "tollsweep/cli/messages.hpp"
#include "tollsweep/store/exports/report_tables.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

constexpr int kNoPython =
    3;  // Also the status with which the Python code says it lacks matplotlib.

class ScratchFolder {
 public:
  ScratchFolder() : path_((fs::temp_directory_path() / "tollsweep-XXXXXX").string()) {
    if (mkdtemp(path_.data()) == nullptr) {
      throw OutputError("{}: cannot make this folder: {}", path_, std::strerror(errno));
    }
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  fs::path path() const { return path_; }

 private:
  std::string path_;
};

// No shell sees the arguments.
int run_program(std::vector<std::string> words) {
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  pid_t child = 0;
  if (posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ) != 0) {
    return kNoPython;
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : kFailed;
}

// A virtual environment has its own beside the command, whether or not it is active.
std::vector<std::string> pythons_to_try() {
  if (const char* chosen = std::getenv("TOLLSWEEP_PYTHON")) return {chosen};
  std::vector<std::string> pythons = {"python3", "/usr/bin/python3"};
  std::error_code unknown;
  const fs::path folder = fs::read_symlink("/proc/self/exe", unknown).parent_path();
  if (fs::exists(folder / "../pyvenv.cfg", unknown))
    pythons.insert(pythons.begin(), folder / "python3");
  return pythons;
}

}  // namespace

void draw_report(const Snapshot& store, const Outcome& outcome, const fs::path& folder) {
  make_folder(folder);
  const ScratchFolder scratch;
  write_files(report_files(), scratch.path() / "drawing");
  write_files(std::array{EmbeddedFile{"main.py", "from drawing.command import main\nmain()\n"}},
              scratch.path());
  write_report_tables(store, outcome, scratch.path());
  for (const std::string& python : pythons_to_try()) {
    const int status =
        run_program({python, scratch.path() / "main.py", scratch.path(), fs::absolute(folder)});
    if (status == kNoPython) continue;
    if (status != 0) throw OutputError("{}: the report could not be drawn", folder.string());
    return;
  }
  throw OutputError(
      "report needs Python 3 with matplotlib 3.5 or later; install python3-matplotlib, or set "
      "TOLLSWEEP_PYTHON to a Python that has it");
}

}  // namespace tollsweep
