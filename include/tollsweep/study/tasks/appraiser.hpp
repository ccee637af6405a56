// Scores tolls of a caller's choosing on a study's model. It keeps the no-toll solutions and the
// samples from call to call, and yet no result depends on the calls before it.
#pragma once

#include "tollsweep/pricing/accounts/skims.hpp"
#include "tollsweep/study/tasks/task_runner.hpp"

namespace tollsweep {

// The id is that of a link or a no-travel option. With no period, it holds in each that is charged.
struct NamedToll {
  std::string id;
  double toll;
  std::string period = {};
};

struct Proposal {
  Situation at;
  Design design = {};  // The tolls in force.
  const Scheme* scheme =
      nullptr;  // Its tariff and its collection costs apply, but not its schedule.
  Vector rates =
      {};  // Per toll, or empty for ones: how it rises with the one that the caller gave.
};

// A score as the library's callers get it. Flow and gradient are those of the links alone, and an
// error that does not apply is 0.
struct ProposalScore {
  Score score;
  double missed_share = 0;
  double slope = 0;  // As all the proposal's tolls rise together, on no-travel options too.
};

// Bad arguments throw InputError. Use one from one thread at a time.
class Appraiser {
 public:
  Appraiser(std::shared_ptr<const Study> study, int threads);
  // With a gradient that holds on every link, tolled or not.
  static std::shared_ptr<const Study> with_every_slope(Study study);

  const Study& study() const { return *study_; }
  const Scheme& scheme(const std::string& name) const;
  // Those of the scheme, unless it has yet to find its area.
  const std::vector<int>& arcs_of(const std::string& scheme_name) const;
  Scenario scenario(const std::string& name) const;
  // It may be left out where the study has no more than one.
  int period(const std::optional<std::string>& name) const;

  // `scheme` may be null. Its multipliers apply to the tolls that name no period.
  Proposal propose(Situation at, const std::vector<NamedToll>& tolls, const Scheme* scheme) const;

  ProposalScore score(const Proposal& proposal);
  // `amend` may first change the totals that they are to add up to.
  Skims skims(const Proposal& proposal, int period, const std::function<void(Score&)>& amend = {});

 private:
  void solve(const Proposal& proposal, const std::function<void(TollProblem&, ScoredDesign&)>& use);

  std::shared_ptr<const Study> study_;
  TaskRunner runner_;
  Team team_;
  std::unordered_map<std::string, int> arc_of_;
};

}  // namespace tollsweep
