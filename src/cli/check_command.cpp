#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/calibration/sites.hpp"
#include "tollsweep/choice/mendell_elston.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/cli/messages.hpp"
#include "tollsweep/cli/study_loading.hpp"
#include "tollsweep/network/area.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/store/exports/calibration_folder.hpp"
#include "tollsweep/store/file/store_reader.hpp"
#include "tollsweep/study/reporting/alpha_meaning.hpp"
#include "tollsweep/study/reporting/day_check.hpp"
#include "tollsweep/study/reporting/period_words.hpp"
#include "tollsweep/study/tasks/concurrency.hpp"
#include "tollsweep/study/tasks/task_list.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

void print_network(const LoadedStudy& loaded) {
  const Network& network = loaded.study.network();
  const DemandAccount& account = loaded.account;
  const double assigned = total_trips(network);
  fmt::print("Network  {}, {}, {}\n", counted(network.node_count(), "node"),
             counted(network.road_count(), "link"), counted(account.zones, "zone"));
  if (const auto listed = listed_turns(network); !listed.empty()) {
    const auto banned = std::ranges::count_if(listed, &Turn::banned);
    const auto timed =
        std::ranges::count_if(listed, [](const Turn& turn) { return turn.penalty > 0; });
    fmt::print("Turns    {} listed: {} banned, {} with a penalty; {} banned that are not listed\n",
               listed.size(), banned, timed - banned, network.turns.size() - listed.size());
  }
  fmt::print(
      "Demand   {:.10g} trips: {:.10g} in {} ({} may not travel), {:.10g} within one zone, {:.10g} "
      "dropped\n",
      assigned + account.intrazonal_trips + account.dropped_trips, assigned,
      counted(size_of(network.pairs), "OD pair"),
      std::ranges::count_if(network.pairs, &OdPair::elastic), account.intrazonal_trips,
      account.dropped_trips);
  fmt::print("         mean free-flow trip time {:.6g}{}\n", account.mean_trip_time,
             network.units_per_hour > 0 ? " " + time_units(network) : "");
  Vector trips(network.classes.size());
  for (const OdPair& pair : network.pairs) trips[pair.user_class] += pair.trips;
  for (int index = 0; network.in_money() && index < size_of(trips); ++index) {
    const UserClass& users = network.classes[index];
    fmt::print(
        "Class    {}: {:.10g} trips, mean value of time {:.6g} an hour, pce {}, toll multiplier "
        "{}, elasticity {}{}, {} banned\n",
        printable(users.name), trips[index], users.value_of_time.mean(), users.pce,
        users.toll_multiplier, users.elasticity,
        network.periods.empty() ? "" : fmt::format(", retiming {}", users.retiming),
        counted(size_of(users.banned), "link"));
  }
  if (!network.geometry.empty()) fmt::print("Map      {}\n", extent_of(network.geometry.nodes));
}

// Returns what looks amiss.
std::vector<std::string> print_periods(const Network& network) {
  if (network.periods.empty()) return {};
  const std::vector<PeriodLoad> loads = period_loads(network);
  for (int index = 0; index < size_of(loads); ++index) {
    const auto& [name, hours, capacity_hours, group] = network.periods[index];
    fmt::print(
        "Period   {}{}: {:.7g} trips in {:g} hour{}{}; volume / capacity {:.2f}, {:.2f} times free "
        "flow\n",
        printable(name), group.empty() ? "" : " (" + printable(group) + ")", loads[index].trips,
        hours, hours == 1 ? "" : "s",
        capacity_hours == hours ? "" : fmt::format(" ({:g} of capacity)", capacity_hours),
        loads[index].volume_capacity, loads[index].slowness);
  }
  const char* label = "Retiming";
  for (const std::string& line : meaning_of_retiming(network))
    fmt::print("{:8} {}\n", std::exchange(label, ""), line);
  return doubts_of_scale(network, loads);
}

void print_scheme(const Study& study, const Scheme& scheme) {
  std::string text =
      fmt::format("{} on {} ({})", word_for(kTollWords, scheme.kind),
                  counted(size_of(scheme.arcs), "link"), printable(study.label(scheme.arcs)));
  if (const AreaLimits& area = scheme.area; scheme.seeks_area()) {
    text = fmt::format("the best area round {}", counted(size_of(area.around), "node"));
    if (!area.within.empty()) text += fmt::format(", within {}", area.within.size());
    if (area.max_links > 0) text += ", with at most " + counted(area.max_links, "link");
  }
  if (scheme.kind == TollKind::kBest) text += fmt::format(", choosing up to {}", scheme.count);
  if (const std::string tariff = describe(scheme.tariff); !tariff.empty()) text += ", " + tariff;
  if (const std::vector<int>& groups = scheme.brief.groups;
      !groups.empty() && !scheme.shares_level())
    text += ", in " + counted(size_of(distinct(groups)), "group");
  if (!scheme.tariff.schedule.empty())
    text += ", " + schedule_in_words(study.network(), scheme.tariff);
  if (!scheme.brief.requirements.empty() && scheme.kind != TollKind::kTarget)
    text += ", with " + counted(size_of(scheme.brief.requirements), "requirement");
  if (scheme.profile.size() > 0) text += ", profile of " + counted(scheme.profile.size(), "level");
  if (scheme.optimize && scheme.kind != TollKind::kMarginal) {
    text += fmt::format(", optimum in [{}, {}]", scheme.search.min, scheme.search.max);
  }
  fmt::print("Scheme   {}: {}{}\n", printable(scheme.name), text, scheme.robust ? ", robust" : "");
  constexpr int kMostListed = 500;
  if (study.label(scheme.arcs).size() <= 60 || size_of(scheme.arcs) > kMostListed ||
      scheme.kind != TollKind::kUniform || scheme.seeks_area())
    return;
  std::vector<std::string> ids;
  for (const int arc : scheme.arcs) ids.push_back(printable(arc_id(study.network(), arc)));
  fmt::print("         links {}\n", list_some(ids, kMostListed));
}

void print_scenarios(const Scenarios& scenarios, const Network& network) {
  constexpr int kMostListed = 30;
  const std::vector<ScenarioSet>& sets = scenarios.sets();
  if (sets.empty()) return;
  fmt::print("Vary     {}: base, and {} in {}\n", counted(scenarios.size(), "scenario"),
             scenarios.size() - 1, counted(size_of(sets), "set"));
  for (int index = 0; index < std::min(size_of(sets), kMostListed); ++index) {
    const ScenarioSet& set = sets[index];
    std::vector<std::string> changes;
    for (int input = 0; input < kInputCount; ++input) {
      if (set.values[input].empty()) continue;
      const auto [least, most] = std::ranges::minmax(set.values[input]);
      changes.push_back(fmt::format("{} {:.4g}{}", kInputWords[input], least,
                                    least < most ? fmt::format(" to {:.4g}", most) : ""));
    }
    if (!set.links.empty())
      changes.push_back("the capacity of " + counted(size_of(set.links), "link"));
    if (!set.closed.empty()) changes.push_back(counted(size_of(set.closed), "link") + " closed");
    if (!set.fits.empty()) changes.emplace_back("other fitted inputs");
    if (!set.demand.empty()) changes.push_back("trips from " + printable(set.demand));
    if (!set.periods.empty())
      changes.push_back("in " + periods_in_words(network, links_in(network, {0}, set.periods)));
    fmt::print("         {}: {}; {}\n", printable(set.name),
               counted(set.size, set.sampled() ? "sample" : "scenario"), list_some(changes));
  }
}

}  // namespace

int check_command(const std::filesystem::path& study_path, const std::filesystem::path& store,
                  bool calibrates) {
  const LoadedStudy loaded = load_study_for(study_path, store, calibrates);
  if (calibrates && !store.empty()) CalibrationFolder(store.parent_path()).check(loaded.files);
  const Study& study = loaded.study;
  const ModelOptions& model = study.model;
  const bool resumes = !store.empty() && std::filesystem::exists(store);
  const Snapshot stored = resumes ? read_store_for(store, study) : Snapshot();
  print_network(loaded);
  const std::vector<std::string> doubts = print_periods(study.network());
  fmt::print("Model    {} with {}, {} variance, tolerance {}, {}; {} kernels\n",
             word_for(kChoiceWords, model.choice), word_for(kSolverWords, model.solver),
             word_for(kVarianceWords, model.variance), tolerance_in_use(model),
             model.trees() ? fmt::format("flow_error target {}", model.flow_error)
                           : fmt::format("missed_share target {}", model.missed_share),
             vector_instructions());
  fmt::print("Goal     {}\n", settings_of(study).at("objective"));
  const auto [least, most] = std::ranges::minmax(study.alphas);
  fmt::print("Alpha    {}\n", least == most ? fmt::format("{}", least)
                                            : fmt::format("{} values from {} to {}",
                                                          study.alphas.size(), least, most));
  if (const std::string meaning = meaning_of_alpha(study); !meaning.empty())
    fmt::print("         {}\n", meaning);
  for (const Scheme& scheme : study.schemes) print_scheme(study, scheme);
  print_scenarios(study.scenarios, study.network());
  if (calibrates) {
    const Calibration& own = study.calibration;
    fmt::print("Fit      {} at {}, in {}; {}, {}\n",
               counted(size_of(study.network().counts), "count"),
               counted(site_count(study.network()), "site"), counted(own.folds, "fold"),
               counted(size_of(own.doubts), "doubt"), counted(own.draws, "draw"));
  }
  fmt::print("Work     {} in {}\n",
             counted(std::llround(point_count(study, size_of(study.alphas))), "point"),
             counted(reported_task_count(study), "task"));
  const std::int64_t at_once = most_tasks_at_once(study);
  fmt::print("Cores    up to {} can run at once, so use at most {}; threads share a task\n",
             counted(at_once, "task"), counted(at_once, "rank"));
  if (resumes) {
    const Outcome outcome = outcome_of(study, stored.journal);
    fmt::print("Solved   {}, steps of searches included\n", stored.journal.solved_count());
    fmt::print("Store    {} done, {} left\n", counted(outcome.done, "task"),
               reported_task_count(study) - outcome.done);
  }
  for (const std::string& line : loaded.findings.assumptions) fmt::print("Assumed  {}\n", line);
  for (const std::string& line : loaded.findings.notes) fmt::print("Note     {}\n", line);
  std::fflush(stdout);
  for (const std::string& warning : loaded.findings.warnings) warn(warning);
  for (const std::string& doubt : doubts) warn(doubt);
  if (!stored.damage.empty()) warn(fmt::format("{}: {}", store.string(), stored.damage));
  return kComplete;
}

}  // namespace tollsweep
