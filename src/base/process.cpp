#include "tollsweep/base/process.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

std::string first_line(const std::string& path) {
  std::string line;
  std::getline(std::ifstream(path), line);
  return line;
}

// Empty where the process has ended, even if its parent has yet to collect it.
std::string start_time(int pid) {
  const std::string stat = first_line("/proc/" + std::to_string(pid) + "/stat");
  const auto words = split_words(std::string_view(stat).substr(stat.rfind(')') + 1), " ");
  constexpr std::size_t kStartTime = 19;
  if (words.size() <= kStartTime || words[0] == "Z" || words[0] == "X") return {};
  return std::string(words[kStartTime]);
}

}  // namespace

ProcessIdentity ProcessIdentity::self() {
  char host[256] = {};
  gethostname(host, sizeof host - 1);
  std::error_code ignored;
  const std::string space = std::filesystem::read_symlink("/proc/self/ns/pid", ignored).string();
  const std::string boot = first_line("/proc/sys/kernel/random/boot_id");
  // Where /proc hides other users' processes, only one's own can be judged.
  const std::string user = std::to_string(getuid());
  return {host, boot.empty() ? "" : boot + space + user, getpid(), start_time(getpid())};
}

bool ProcessIdentity::is_local() const {
  const ProcessIdentity here = self();
  return !system.empty() && system == here.system && host == here.host;
}

bool ProcessIdentity::is_alive() const { return !started.empty() && start_time(pid) == started; }

}  // namespace tollsweep
