#include <algorithm>
#include <csignal>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/cli/messages.hpp"
#include "tollsweep/cli/progress_display.hpp"
#include "tollsweep/cli/summary.hpp"
#include "tollsweep/cluster/launcher.hpp"
#include "tollsweep/cluster/stop_signal.hpp"
#include "tollsweep/cluster/worker.hpp"
#include "tollsweep/study/study_file.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

fs::path store_path(const RunArguments& arguments, const NetworkSource& files) {
  fs::path path = arguments.output.empty()
                      ? fs::path(arguments.study).filename().replace_extension(".h5")
                      : fs::path(arguments.output);
  for (const fs::path& input : {fs::path(arguments.study), files.links, files.demand}) {
    std::error_code absent;
    if (fs::equivalent(path, input, absent)) {
      throw InputError("{}: this is an input of the study; name another store with -o",
                       path.string());
    }
  }
  return path;
}

OpenMode open_mode(const RunArguments& arguments) {
  if (arguments.resume) return OpenMode::kResume;
  return arguments.overwrite ? OpenMode::kOverwrite : OpenMode::kCreate;
}

int lead(const RunArguments& arguments, Crew& crew, const Stopwatch& watch) {
  require_one_job(crew.size());
  LoadedStudy loaded = load_study(arguments.study);
  const fs::path path = store_path(arguments, loaded.files);
  const auto study = std::make_shared<const Study>(std::move(loaded.study));
  Store store(path, *study, open_mode(arguments));
  for (const std::string& warning : loaded.findings.warnings) warn(warning);

  Outcome outcome = outcome_of(*study, store.results());
  if (outcome.complete()) {
    store.finish();
    say(summary_of(*study, store.results()));
    say(fmt::format("{} is complete; there is nothing to do", path.string()));
    warn_of_problems(*study, outcome);
    return exit_status(outcome);
  }
  const std::int64_t unsolved =
      outcome.left + std::ranges::count_if(outcome.failures, [](const Failure& f) {
        return !f.key.is_search_step();
      });
  say(fmt::format("{}: {} on {}{}", arguments.study, counted(unsolved + outcome.open_steps, "task"),
                  counted(crew.size(), "rank"),
                  outcome.done > 0 ? fmt::format(", resuming after {}", outcome.done) : ""));
  const auto out_of_time = [&] {
    return arguments.time_limit > 0 && watch.seconds() > arguments.time_limit;
  };
  {
    ProgressDisplay display(outcome.done);
    coordinate(study, unsolved, store, crew,
               {[&] { return stop_was_signalled() || out_of_time(); },
                [&](const Progress& progress) { display.update(progress); },
                [&](const std::string& warning) {
                  display.clear();
                  warn(warning);
                }});
  }
  store.finish();

  outcome = outcome_of(*study, store.results());
  if (outcome.can_go_on) {
    warn_of_gaps(*study, outcome);
    say(fmt::format("Stopped {}. Finished work is in {}; go on with --resume",
                    out_of_time() ? "at the time limit" : "by a signal", path.string()));
  } else {
    say(summary_of(*study, store.results()));
    warn_of_gaps(*study, outcome);
    say(fmt::format("Wrote {} in {}", path.string(), duration_text(watch.seconds())));
  }
  return exit_status(outcome);
}

}  // namespace

int run_command(const RunArguments& arguments) {
  const Stopwatch watch;
  catch_stop_signals();
  std::signal(SIGPIPE, SIG_IGN);
  // Never destroyed: after a failure, ending MPI in a destructor could hang.
  static Transport* const transport =
      started_by_mpi_launcher() ? new Transport(arguments.worker_timeout) : nullptr;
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
  Crew crew(transport);
  const int status = guarded([&] { return lead(arguments, crew, watch); });
  crew.disband(status);
  return status;
}

}  // namespace tollsweep
