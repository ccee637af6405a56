// `report` exports the tables to a scratch folder and has the Python code of src/report draw them.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <memory>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/cli/embedded_files.hpp"
#include "tollsweep/cli/messages.hpp"
#include "tollsweep/store/exports/csv_writer.hpp"
#include "tollsweep/store/exports/export.hpp"
#include "tollsweep/store/exports/geojson_writer.hpp"
#include "tollsweep/study/reporting/alpha_meaning.hpp"
#include "tollsweep/study/reporting/caveats.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"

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

std::unique_ptr<std::FILE, int (*)(std::FILE*)> create(const fs::path& path) {
  std::FILE* file = std::fopen(path.c_str(), "w");
  if (file == nullptr)
    throw OutputError("{}: cannot be written: {}", path.string(), std::strerror(errno));
  return {file, std::fclose};
}

// Each scheme's leading optimum at each alpha, by its place among that alpha's rows.
void write_leaders(const Snapshot& store, const fs::path& folder) {
  const Study& study = store.study;
  const auto file = create(folder / "leaders.csv");
  CsvWriter csv(file.get(), false);
  csv.cells("scheme", "alpha", "place", "caveats");
  csv.end_row({});
  for (const Scheme& scheme : study.schemes) {
    for (const double alpha : study.alphas) {
      if (const auto leader = leading_optimum(study, store.journal, scheme, alpha)) {
        csv.cells(scheme.name, alpha, leader->place, caveats_on(study, scheme, leader->point));
        csv.end_row({});
      }
    }
  }
  csv.finish();
}

void write_tables(const Snapshot& store, const Outcome& outcome, const fs::path& folder) {
  const Study& study = store.study;
  const Network& network = study.network();
  const auto write = [&](const std::string& table, bool leading_only) {
    const auto file = create(folder / (table + ".csv"));
    CsvWriter csv(file.get(), false);
    export_table(store, table, {.leading_only = leading_only}, csv);
  };
  for (const char* table : {"baselines", "profiles", "optima", "tolls", "regret", "robust", "links",
                            "nodes", "schemes", "settings", "assumptions", "failures"}) {
    write(table, false);
  }
  write_leaders(store, folder);
  write("classes", true);
  if (!network.geometry.empty() || !network.counts.empty()) write("flows", true);
  if (!network.geometry.empty()) {
    write("zones", true);
    const auto file = create(folder / "links.geojson");
    GeoJsonWriter features(file.get(), network);
    export_table(store, "links", {}, features);
  }
  const Verdict verdict = verdict_on_alpha(study, store.journal);
  const auto file = create(folder / "study.csv");
  CsvWriter csv(file.get(), false);
  csv.cells("name", "text", "version", "done", "left", "links", "pairs", "time_unit", "toll_unit",
            "fitted_alpha", "verdict", "alpha_meaning");
  csv.end_row({});
  csv.cells(study.source.name, study.source.text, TOLLSWEEP_VERSION, std::to_string(outcome.done),
            std::to_string(outcome.left), network.link_count(), size_of(network.pairs),
            time_units(network), toll_units(network), verdict.alpha, verdict.text,
            meaning_of_alpha(study));
  csv.end_row({});
  csv.finish();
}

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

}  // namespace

int report_command(const fs::path& path, const fs::path& folder) {
  const Snapshot store = read_and_warn(path);
  const Outcome outcome = outcome_of(store.study, store.journal);
  warn_of_gaps(store.study, outcome);
  make_folder(folder);
  const ScratchFolder scratch;
  write_files(report_files(), scratch.path());
  write_tables(store, outcome, scratch.path());
  const char* chosen = std::getenv("TOLLSWEEP_PYTHON");
  for (const char* python :
       chosen != nullptr ? std::vector{chosen} : std::vector{"python3", "/usr/bin/python3"}) {
    const int status =
        run_program({python, scratch.path() / "main.py", scratch.path(), fs::absolute(folder)});
    if (status == kNoPython) continue;
    if (status != 0) throw OutputError("{}: the report could not be drawn", folder.string());
    say(fmt::format("Wrote {}", (folder / "index.html").string()));
    return kComplete;
  }
  throw OutputError(
      "report needs Python 3 with matplotlib 3.5 or later; install python3-matplotlib, or set "
      "TOLLSWEEP_PYTHON to a Python that has it");
}

}  // namespace tollsweep
