#include "input/links/neighbours.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/tables/row_reader.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

bool holds_turns(const std::string& name) {
  return lower_case(name).starts_with("movement") || lower_case(name).starts_with("turn");
}

// These hold what the links leave out: turns, signals, lanes, times of day, other tools' settings.
bool describes_roads(const std::string& name) {
  return std::ranges::any_of(
      split_words("movement turn signal segment lane link_tod link_type mode_type setting", " "),
      [&](std::string_view start) { return name.starts_with(start); });
}

// Descriptions, and results: other tools' and ours.
bool is_harmless(const fs::path& path) {
  return is_among(path.stem().string(),
                  "zone poi location use_definition time_set_definitions curb_seg link_performance "
                  "od_performance route_assignment agent trajectory log summary_log_file "
                  "system_performance accessibility") ||
         begins_with(path, "point,") || begins_with(path, "alpha,");
}

}  // namespace

fs::path node_file_beside(const fs::path& links) {
  std::string name = links.filename().string();
  if (const std::size_t at = name.rfind("_net."); at != std::string::npos) {
    name.replace(at, 5, "_node.");
  } else if (name == "links.csv") {
    name = "nodes.csv";
  } else {
    return {};
  }
  std::error_code ignored;
  return fs::is_regular_file(links.parent_path() / name, ignored) ? links.parent_path() / name
                                                                  : fs::path();
}

void warn_of_unread_files(Reading& reading) {
  const fs::path& links = reading.source.links;
  // A GMNS network has its folder to itself. Other folders hold all manner of things.
  const bool owns_folder = links.filename() == "link.csv";
  std::vector<std::string> unread;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(fs::absolute(links).parent_path(), ignored)) {
    const std::string name = lower_case(entry.path().filename().string());
    const bool is_table = name.ends_with(".csv") || name == "settings.yml";
    if (!is_table || name.starts_with('.') || !(owns_folder || describes_roads(name))) continue;
    const auto is_same = [&](const fs::path& file) { return fs::equivalent(file, entry, ignored); };
    if (std::ranges::none_of(reading.files, is_same) && !is_harmless(entry)) {
      unread.push_back(printable(entry.path().filename().string()));
    }
  }
  if (unread.empty()) return;
  std::ranges::sort(unread);
  const bool has_turns = reading.source.turns.empty() && std::ranges::any_of(unread, holds_turns);
  reading.findings.warnings.push_back(
      fmt::format("{}: beside it and not read: {}. {}The model has no signals, and takes its times "
                  "of day from the study",
                  links.string(), list_some(unread, 30),
                  has_turns ? "Every turn is allowed until network.turns names its table. " : ""));
}

}  // namespace tollsweep
