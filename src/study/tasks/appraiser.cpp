#include "tollsweep/study/tasks/appraiser.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

int checked_threads(int threads) {
  if (threads < 1 || threads > kMostThreads)
    throw InputError("threads is {}; it must be from 1 to {}", threads, kMostThreads);
  return threads;
}

void check_proposal(const Network& network, const Proposal& proposal, const Tariff& tariff) {
  const auto is_usable = [](double value) { return value >= 0 && value < kInfinity; };
  if (!is_usable(proposal.at.alpha))
    throw InputError("alpha is {}; it must be finite and not negative", proposal.at.alpha);
  const auto& [arcs, tolls] = proposal.design;
  for (int i = 0; i < size_of(arcs); ++i) {
    if (is_usable(tolls[i])) continue;
    throw InputError("the toll on link '{}' is {}; it must be finite and not negative",
                     printable(arc_id(network, arcs[i])), tolls[i]);
  }
  const std::string objection = objection_to(tariff, network, arcs, tolls);
  if (!objection.empty()) throw InputError("{}", objection);
}

std::string tolls_in_words(const Study& study, const Design& design) {
  if (sum(design.tolls) == 0) return "no toll";
  const auto [least, most] = std::ranges::minmax(design.tolls);
  const std::string level = least == most ? fmt::format("a toll of {:.6g}", most)
                                          : fmt::format("tolls from {:.6g} to {:.6g}", least, most);
  return fmt::format("{} on {}", level,
                     design.arcs.size() == 1 ? "link " + printable(study.label(design.arcs))
                                             : counted(size_of(design.arcs), "link"));
}

std::string description_of(const Study& study, const Proposal& proposal) {
  std::string text =
      fmt::format("{} at alpha {:.10g}", tolls_in_words(study, proposal.design), proposal.at.alpha);
  if (proposal.scheme != nullptr) text += ", scheme '" + printable(proposal.scheme->name) + "'";
  if (!proposal.at.in_base())
    text += ", scenario '" + printable(study.scenarios.with_id(proposal.at.scenario).name()) + "'";
  return fmt::format("{}; times in {}, tolls in {}", text, time_units(study.network()),
                     toll_units(study.network()));
}

}  // namespace

Appraiser::Appraiser(std::shared_ptr<const Study> study, int threads)
    : study_(std::move(study)),
      runner_(study_),
      team_(checked_threads(threads)),
      arc_of_(arcs_by_id(study_->network())) {}

std::shared_ptr<const Study> Appraiser::with_every_slope(Study study) {
  study.model.slopes_of_every_link = true;
  return std::make_shared<const Study>(std::move(study));
}

const Scheme& Appraiser::scheme(const std::string& name) const {
  const auto found = std::ranges::find(study_->schemes, name, &Scheme::name);
  if (found == study_->schemes.end()) throw InputError("unknown scheme '{}'", printable(name));
  return *found;
}

Scenario Appraiser::scenario(const std::string& name) const {
  for (const Scenario& each : study_->scenarios.all()) {
    if (each.name() == name) return each;
  }
  throw InputError("unknown scenario '{}'; those of a set are called NAME/1, NAME/2 and so on",
                   printable(name));
}

Design Appraiser::design_of(const std::vector<std::string>& ids, Vector tolls) const {
  if (ids.size() != tolls.size()) {
    throw InputError("{} given for {}; give one for each", counted(size_of(tolls), "toll"),
                     counted(size_of(ids), "link"));
  }
  Design design{{}, std::move(tolls)};
  std::vector<bool> named(arc_count(study_->network()));
  for (const std::string& id : ids) {
    const auto arc = arc_of_.find(id);
    if (arc == arc_of_.end()) throw InputError("unknown link '{}'", printable(id));
    if (named[arc->second]) throw InputError("link '{}' is named twice", printable(id));
    named[arc->second] = true;
    design.arcs.push_back(arc->second);
  }
  return design;
}

void Appraiser::solve(const Proposal& proposal,
                      const std::function<void(TollProblem&, ScoredDesign&)>& use) {
  Tariff tariff;
  Brief costs;
  if (proposal.scheme != nullptr) {
    tariff = proposal.scheme->tariff;
    costs.collection = proposal.scheme->brief.collection;
  }
  check_proposal(study_->network(), proposal, tariff);
  team_.run([&] {
    TollProblem problem = runner_.problem(proposal.at)->with(tariff, proposal.design.arcs, costs);
    ScoredDesign scored = score_refined(problem, proposal.design);
    use(problem, scored);
  });
}

ProposalScore Appraiser::score(const Proposal& proposal) {
  ProposalScore result;
  Score& score = result.score;
  solve(proposal, [&](TollProblem& /*problem*/, ScoredDesign& scored) {
    score = std::move(scored.score);
    result.missed_share = scored.missed_share;
  });
  result.slope = sum(proposal.design.select(score.gradient));
  score.flow.resize(study_->network().links.size());
  score.gradient.resize(score.flow.size());
  if (std::isnan(score.benefit_error)) score.benefit_error = 0;
  if (score.noise.empty()) score.flow_error = 0;
  return result;
}

Skims Appraiser::skims(const Proposal& proposal, const std::function<void(Score&)>& amend) {
  Skims result;
  solve(proposal, [&](TollProblem& problem, ScoredDesign& scored) {
    if (amend) amend(scored.score);
    result = skims_of(problem, scored);
  });
  result.description = description_of(*study_, proposal);
  return result;
}

}  // namespace tollsweep
