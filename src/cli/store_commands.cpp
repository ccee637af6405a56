// `status`, `export`, `report` and `skims`.
#include <fmt/format.h>

#include "cli/report_drawing.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/cli/messages.hpp"
#include "tollsweep/machine/seats.hpp"
#include "tollsweep/store/exports/csv_writer.hpp"
#include "tollsweep/store/exports/export.hpp"
#include "tollsweep/store/exports/geojson_writer.hpp"
#include "tollsweep/store/file/store_lock.hpp"

namespace tollsweep {
namespace {

std::string state_of(const std::filesystem::path& path, const Outcome& outcome) {
  if (outcome.complete()) {
    return outcome.unconverged == 0 ? "complete" : "finished, but not all of it converged";
  }
  if (const auto owner = StoreLock::likely_owner(std::filesystem::weakly_canonical(path))) {
    return fmt::format("partial, and running as process {} on {}", owner->pid, owner->host);
  }
  return outcome.can_go_on ? "partial; go on with 'run --resume'" : "partial, because tasks failed";
}

}  // namespace

int status_command(const std::filesystem::path& path) {
  const Snapshot store = read_and_warn(path);
  const Outcome outcome = outcome_of(store.study, store.journal);
  fmt::print("{}: {}\n", path.string(), state_of(path, outcome));
  fmt::print("tasks: {} done, {} failed, {} left\n", outcome.done, outcome.failures.size(),
             outcome.left);
  std::fflush(stdout);
  warn_of_problems(store.study, outcome);
  return exit_status(outcome);
}

int export_command(const std::filesystem::path& path, const ExportArguments& arguments) {
  const Snapshot store = read_and_warn(path);
  const ExportFilter filter{arguments.schemes, arguments.alphas, arguments.scenarios, false,
                            arguments.periods};
  if (arguments.format == "geojson") {
    check_drawable(store.study.network(), arguments.table);
    GeoJsonWriter features(stdout, store.study.network());
    export_table(store, arguments.table, filter, features);
  } else {
    CsvWriter csv(stdout, true);
    export_table(store, arguments.table, filter, csv);
  }
  warn_of_gaps(store.study, outcome_of(store.study, store.journal));
  return kComplete;
}

int report_command(const std::filesystem::path& path, const std::filesystem::path& folder) {
  const Snapshot store = read_and_warn(path);
  const Outcome outcome = outcome_of(store.study, store.journal);
  warn_of_gaps(store.study, outcome);
  draw_report(store, outcome, folder);
  say(fmt::format("Wrote {}", (folder / "index.html").string()));
  return kComplete;
}

int skims_command(const std::filesystem::path& path, const SkimArguments& arguments) {
  const Snapshot store = read_and_warn(path);
  check_omx_target(arguments.output, arguments.overwrite);
  const Skims skims = stored_skims(store, arguments.choice, own_threads(arguments.threads));
  write_omx(arguments.output, omx_content(skims), arguments.overwrite);
  for (const std::string& warning : skims.warnings) warn(warning);
  say(fmt::format("Wrote {}: {}, with {}", arguments.output, counted(size_of(skims.zones), "zone"),
                  skims.description));
  return skims.converged ? kComplete : kFailed;
}

}  // namespace tollsweep
