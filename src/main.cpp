// The command line.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <malloc.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "tollsweep/base/text.hpp"
#include "tollsweep/base/threads.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/cli/messages.hpp"
#include "tollsweep/machine/launcher.hpp"
#include "tollsweep/store/exports/export.hpp"

namespace tollsweep {
namespace {

// Rewrites 90, 90s, 15m, 2h or 1:30:00 as seconds. Returns the complaint, if any.
std::string to_seconds(std::string& text) {
  std::string_view digits = text;
  const std::size_t suffix =
      digits.empty() ? std::string::npos : std::string_view("smh").find(digits.back());
  if (suffix != std::string::npos) digits.remove_suffix(1);
  const auto parts = split(digits, ':');
  double seconds = 0;
  for (const std::string_view part : parts) {
    const double value = parse_number(part).value_or(-1);
    seconds = 60 * seconds + (value < 0 ? kMissing : value);
  }
  if (suffix != std::string::npos) seconds *= std::pow(60, suffix);
  if (!(seconds > 0 && seconds < 1e9) || parts.size() > (suffix == std::string::npos ? 3 : 1)) {
    return fmt::format("'{}' is not a time above zero, such as 90, 15m, 2h or 1:30:00",
                       printable(text));
  }
  text = fmt::format("{}", seconds);
  return {};
}

void add_threads(CLI::App& command, int& threads, const std::string& help) {
  command.add_option("--threads", threads, help)
      ->check(CLI::Range(1, kMostThreads).description(""))
      ->type_name("N");
}

void add_run_options(CLI::App& run, RunArguments& arguments, const char* output_name,
                     const char* output_help) {
  const CLI::Validator duration(to_seconds, "");
  run.add_option("STUDY.yaml", arguments.study, "The study file")->required()->type_name("");
  run.add_option("-o,--output", arguments.output, output_help)->type_name(output_name);
  CLI::Option* resume = run.add_flag("--resume", arguments.resume,
                                     "Solve what the store lacks; start one if there is none");
  run.add_flag("--overwrite", arguments.overwrite, "Replace the store")->excludes(resume);
  run.add_flag("--dry-run", arguments.dry_run,
               "Check the flags, the study and the store, and solve nothing");
  add_threads(run, arguments.threads, "Threads for each rank; by default its share of the cores");
  run.add_option("--time-limit", arguments.time_limit,
                 "Stop after this long: 90, 15m, 2h or 1:30:00")
      ->transform(duration)
      ->type_name("SECONDS");
  run.add_option("--worker-timeout", arguments.worker_timeout,
                 "Give up on a rank that is silent this long (30)")
      ->transform(duration)
      ->type_name("SECONDS");
}

void add_skim_options(CLI::App& skims, SkimArguments& arguments) {
  SkimChoice& choice = arguments.choice;
  skims.add_option("-o,--output", arguments.output, "The file to write")
      ->required()
      ->type_name("SKIMS.omx");
  skims
      .add_option("--scheme", choice.scheme,
                  "Under this scheme's best tolls; by default with no toll")
      ->type_name("NAME");
  skims.add_option("--alpha", choice.alpha, "Needed where the store has several")
      ->type_name("ALPHA");
  skims.add_option("--scenario", choice.scenario, "In this scenario, under its own best tolls")
      ->type_name("NAME");
  skims
      .add_option("--links", choice.links, "Another of the scheme's optima, by its column 'links'")
      ->type_name("IDS");
  skims.add_option("--toll", choice.toll, "Charge this level on those links instead")
      ->type_name("LEVEL");
  skims.add_option("--period", choice.period, "Needed where the study has several")
      ->type_name("NAME");
  skims.add_flag("--overwrite", arguments.overwrite, "Replace an OMX file");
  add_threads(skims, arguments.threads, "By default as many as there are cores");
}

int execute(int argc, char** argv) {
  CLI::App app("Road-toll design studies under probit stochastic user equilibrium.", "tollsweep");
  app.footer(
      "Exit status: 0 complete; 1 a task failed or did not converge, or output could not be "
      "written;\n"
      "2 bad input or usage; 75 stopped early, and can be resumed.");
  app.set_version_flag("--version", "tollsweep " TOLLSWEEP_VERSION);
  app.require_subcommand(0, 1);
  RunArguments arguments;
  std::string store;
  std::string folder;
  const auto positional = [](CLI::App* command, const char* name, std::string& value,
                             const std::string& help) {
    command->add_option(name, value, help)->required()->type_name("");
  };
  CLI::App* run =
      app.add_subcommand("run", "Solve a study; put 'mpirun' in front to use several machines");
  add_run_options(*run, arguments, "RESULTS.h5", "The store; by default STUDY.h5 in this folder");
  CLI::App* calibrate = app.add_subcommand(
      "calibrate", "Fit a study's trips to its counts, and write the study on them");
  add_run_options(*calibrate, arguments, "DIR", "The folder to write to; by default 'calibrated'");
  CLI::App* check =
      app.add_subcommand("check", "Validate a study, and say what was read and what would run");
  positional(check, "STUDY.yaml", arguments.study, "The study file");
  check->add_option("--resume", store, "Also check that the study can resume this store")
      ->type_name("RESULTS.h5");
  CLI::App* status =
      app.add_subcommand("status", "Count the tasks done, failed and left; works during a run");
  CLI::App* to_table =
      app.add_subcommand("export", "Print one table as CSV or GeoJSON, at full precision");
  CLI::App* report = app.add_subcommand(
      "report", "Draw curves and maps as DIR/index.html, with PNG and PDF copies");
  CLI::App* skims =
      app.add_subcommand("skims", "Write the time, distance and toll between all zones as OMX");
  for (CLI::App* command : {status, to_table, report, skims}) {
    positional(command, "RESULTS.h5", store, "The store");
  }
  SkimArguments skimmed;
  add_skim_options(*skims, skimmed);
  ExportArguments wanted;
  positional(to_table, "TABLE", wanted.table, fmt::format("{}", fmt::join(table_names(), ", ")));
  to_table->add_option("--format", wanted.format, "csv, or geojson for a table of links or areas")
      ->check(CLI::IsMember({"csv", "geojson"}).description(""))
      ->type_name("FORMAT");
  to_table->add_option("--scheme", wanted.schemes, "Only this scheme's rows; may be repeated")
      ->allow_extra_args(false)
      ->type_name("NAME");
  to_table->add_option("--alpha", wanted.alphas, "Only this alpha's rows; may be repeated")
      ->allow_extra_args(false)
      ->type_name("ALPHA");
  to_table
      ->add_option("--scenario", wanted.scenarios,
                   "Only this scenario's or set's rows; may be repeated")
      ->allow_extra_args(false)
      ->type_name("NAME");
  to_table->add_option("--period", wanted.periods, "Only this period's rows; may be repeated")
      ->allow_extra_args(false)
      ->type_name("NAME");
  report->add_option("-o,--output", folder, "The folder to write to")->required()->type_name("DIR");
  CLI::App* init = app.add_subcommand("init", "Write an example study and a SLURM script");
  positional(init, "DIR", folder, "The folder to write to");
  try {
    app.parse(argc, argv);
    if (app.get_subcommands().empty()) throw CLI::RequiredError("A command");
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return is_extra_copy() ? kComplete : app.exit(error);
    say(fmt::format("error: {}; see 'tollsweep --help'", error.what()));
    return kBadInput;
  }
  arguments.calibrates = calibrate->parsed();
  const bool solves = *run || *calibrate;
  if (solves && !arguments.dry_run) return run_command(arguments);
  // Under a launcher one copy speaks and writes, but each gives the true status.
  if (is_extra_copy()) {
    if (*init || std::freopen("/dev/null", "w", stdout) == nullptr) return kComplete;
    if (*report || *skims) return export_command(store, {"settings"});
  }
  if (solves)
    return check_command(arguments.study, arguments.resume ? store_path(arguments) : "",
                         arguments.calibrates);
  if (*check) return check_command(arguments.study, store);
  if (*status) return status_command(store);
  if (*to_table) return export_command(store, wanted);
  if (*skims) return skims_command(store, skimmed);
  return *report ? report_command(store, folder) : init_command(folder);
}

}  // namespace
}  // namespace tollsweep

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then gives an error, like a full disk.
#ifdef M_MMAP_THRESHOLD
  // Every loading takes and frees some megabytes, which are not worth a trip to the system.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  const int status = tollsweep::guarded([&] { return tollsweep::execute(argc, argv); });
  std::cout.flush();
  std::fflush(nullptr);
  _exit(status);  // A solver thread may be in the middle of a task.
}
