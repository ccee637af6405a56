#include <unistd.h>
#include <algorithm>
#include <csignal>

#include "cli/core_advice.hpp"
#include "cli/report_drawing.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/base/ticker.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/cli/embedded_files.hpp"
#include "tollsweep/cli/messages.hpp"
#include "tollsweep/cli/progress_display.hpp"
#include "tollsweep/cli/study_loading.hpp"
#include "tollsweep/cli/summary.hpp"
#include "tollsweep/cluster/stop_signal.hpp"
#include "tollsweep/cluster/worker.hpp"
#include "tollsweep/machine/launcher.hpp"
#include "tollsweep/store/exports/calibration_folder.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

void require_no_input(const fs::path& store, const LoadedStudy& loaded) {
  for (const fs::path& input : loaded.files) {
    std::error_code absent;
    if (fs::equivalent(store, input, absent)) {
      throw InputError("{}: this is an input of the study; name another store with -o",
                       store.string());
    }
  }
}

OpenMode open_mode(const RunArguments& arguments) {
  if (arguments.resume) return OpenMode::kResume;
  return arguments.overwrite ? OpenMode::kOverwrite : OpenMode::kCreate;
}

bool is_out_of_time(const RunArguments& arguments, const Stopwatch& watch) {
  return arguments.time_limit > 0 && watch.seconds() > arguments.time_limit;
}

void finish(Store& store, bool done, const fs::path& path) {
  store.finish(done);
  if (store.lost_annotations().empty()) return;
  warn(fmt::format("{}: any groups, arrays or attributes of your own in it could not be kept: {}",
                   path.string(), store.lost_annotations()));
}

// The study is of use without its report. The user may have been at the folder during the run.
void write_calibration_folder(const RunArguments& arguments, const std::vector<fs::path>& inputs,
                              const Study& study, const Results& results, const Outcome& outcome) {
  const CalibrationFolder folder(store_path(arguments).parent_path());
  folder.check(inputs);
  folder.clear();
  folder.write(study, results, arguments.study);
  try {
    draw_report(read_store(folder.store()), outcome, folder.path());
    say(fmt::format("The report is {}", (folder.path() / "index.html").string()));
  } catch (const OutputError& error) {
    warn(fmt::format("there is no index.html, since {}; --resume draws it", error.what()));
  }
  say(fmt::format("Go on with: tollsweep run {}", folder.study().string()));
}

// If a rank dies before it starts MPI, the others wait there for ever. So they give up in time, and
// mpirun is told to clear any that are frozen. No store has been touched yet.
Transport* start_mpi(const RunArguments& arguments, const Stopwatch& watch,
                     std::vector<Seat>& seats) {
  constexpr double kTimeoutsToStart = 4;  // A large job starts slowly.
  constexpr double kLeastPatience = 15;
  constexpr double kSecondsAfterStop =
      5;  // A start that is only slow may yet end in an orderly stop.
  constexpr double kSecondsPerLook = 0.1;
  const double patience = std::max(kLeastPatience, kTimeoutsToStart * arguments.worker_timeout);
  std::optional<Stopwatch> since_stop;
  const std::jthread watchdog = start_ticker(kSecondsPerLook, [&] {
    if (!since_stop && (stop_was_signalled() || is_out_of_time(arguments, watch)))
      since_stop.emplace();
    if (watch.seconds() < patience && !(since_stop && since_stop->seconds() > kSecondsAfterStop))
      return;
    say(fmt::format(
        "error: after {}, some ranks have not started MPI; one may have died. This rank is "
        "leaving; go on with --resume, and raise --worker-timeout if the start is only slow",
        duration_text(watch.seconds())));
    if (const int launcher = parent_mpirun(); launcher != 0) kill(launcher, SIGTERM);
    _exit(kStoppedEarly);
  });
  auto* transport = new Transport(arguments.worker_timeout);
  for (const std::string& seat : transport->meet(encode(Seat::own(arguments.threads))))
    seats.push_back(decode<Seat>(seat));
  return transport;
}

int lead(const RunArguments& arguments, Crew& crew, const Stopwatch& watch) {
  require_one_job(crew.size());
  const fs::path path = store_path(arguments);
  LoadedStudy loaded =
      load_study_for(arguments.study, arguments.resume ? path : fs::path(), arguments.calibrates);
  require_no_input(path, loaded);
  const CalibrationFolder folder(path.parent_path());
  if (arguments.calibrates) {
    folder.check(loaded.files);
    make_folder(folder.path());
  }
  const auto study = std::make_shared<const Study>(std::move(loaded.study));

  const auto should_stop = [&] {
    return stop_was_signalled() || is_out_of_time(arguments, watch) || crew.stop_requested();
  };
  Store store(path, *study, open_mode(arguments), should_stop);
  for (const std::string& assumption : loaded.findings.assumptions) note(assumption);
  for (const std::string& warning : loaded.findings.warnings) warn(warning);
  if (!store.damage().empty()) warn(fmt::format("{}: {}", path.string(), store.damage()));

  Outcome outcome = outcome_of(*study, store.results());
  if (outcome.complete()) {
    finish(store, true, path);
    say(summary_of(*study, store.results()));
    if (arguments.calibrates)
      write_calibration_folder(arguments, loaded.files, *study, store.results(), outcome);
    say(fmt::format("{} is complete; there is nothing to do", path.string()));
    warn_of_problems(*study, outcome);
    return exit_status(outcome);
  }
  const std::int64_t unsolved =
      outcome.left + std::ranges::count_if(outcome.failures, [](const Failure& f) {
        return !f.key.is_search_step();
      });
  if (arguments.calibrates) folder.clear();
  advise_on_cores(*study, crew);
  say(fmt::format("{}: {} on {}{}", arguments.study, counted(unsolved, "task"), describe(crew),
                  outcome.done > 0 ? fmt::format(", resuming after {}", outcome.done) : ""));

  {
    ProgressDisplay display(outcome.done);
    coordinate(study, unsolved, store, crew,
               {should_stop, [&](const Progress& progress) { display.update(progress); },
                [&](const std::string& warning) {
                  display.clear();
                  warn(warning);
                }});
  }
  outcome = outcome_of(*study, store.results());
  finish(store, !outcome.can_go_on, path);
  if (outcome.can_go_on && should_stop()) {
    warn_of_gaps(*study, outcome);
    say(fmt::format("Stopped {}. Finished work is in {}; go on with --resume",
                    is_out_of_time(arguments, watch) ? "at the time limit" : "by a signal",
                    path.string()));
  } else {
    say(summary_of(*study, store.results()));
    warn_of_gaps(*study, outcome);
    if (arguments.calibrates && outcome.complete())
      write_calibration_folder(arguments, loaded.files, *study, store.results(), outcome);
    say(fmt::format("Wrote {} in {}", path.string(), duration_text(watch.seconds())));
  }
  return exit_status(outcome);
}

}  // namespace

fs::path store_path(const RunArguments& arguments) {
  if (arguments.calibrates)
    return CalibrationFolder(arguments.output.empty() ? "calibrated" : arguments.output).store();
  return arguments.output.empty() ? fs::path(arguments.study).filename().replace_extension(".h5")
                                  : fs::path(arguments.output);
}

int run_command(const RunArguments& arguments) {
  const Stopwatch watch;
  catch_stop_signals();
  std::signal(SIGPIPE, SIG_IGN);
  std::vector<Seat> seats;
  // Never destroyed: after a failure, ending MPI in a destructor could hang.
  static Transport* const transport =
      started_by_mpi_launcher() ? start_mpi(arguments, watch, seats) : nullptr;
  if (transport != nullptr && transport->rank() > 0) {
    if (!serve(*transport)) {
      warn(fmt::format("worker {} is leaving, since the coordinator has stopped answering",
                       transport->rank()));
      return kStoppedEarly;
    }
    // A launcher reports the first status that is not zero, so only rank 0 gives one.
    transport->finalize(kComplete);
    return kComplete;
  }
  if (transport == nullptr) seats = {Seat::own(arguments.threads)};
  Crew crew(transport, std::move(seats));
  const int status = guarded([&] { return lead(arguments, crew, watch); });
  crew.disband(status);
  return status;
}

}  // namespace tollsweep
