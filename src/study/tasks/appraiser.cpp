#include "tollsweep/study/tasks/appraiser.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"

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
  const int roads = size_of(roads_of(study.network(), design.arcs));
  const std::string level = least == most ? fmt::format("a toll of {:.6g}", most)
                                          : fmt::format("tolls from {:.6g} to {:.6g}", least, most);
  return fmt::format(
      "{} on {}", level,
      roads == 1 ? "link " + printable(study.label(design.arcs)) : counted(roads, "link"));
}

std::string description_of(const Study& study, const Proposal& proposal, int period) {
  std::string text =
      fmt::format("{} at alpha {:.10g}", tolls_in_words(study, proposal.design), proposal.at.alpha);
  if (proposal.scheme != nullptr) text += ", scheme '" + printable(proposal.scheme->name) + "'";
  if (!study.network().periods.empty())
    text += ", period '" + printable(period_name(study.network(), period)) + "'";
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

const std::vector<int>& Appraiser::arcs_of(const std::string& scheme_name) const {
  const Scheme& named = scheme(scheme_name);
  if (!named.seeks_area()) return named.arcs;
  throw InputError(
      "the scheme '{}' has no links until a run has found its area; give tolls by link",
      printable(scheme_name));
}

Scenario Appraiser::scenario(const std::string& name) const {
  for (const Scenario& each : study_->scenarios.all()) {
    if (each.name() == name) return each;
  }
  throw InputError("unknown scenario '{}'; those of a set are called NAME/1, NAME/2 and so on",
                   printable(name));
}

int Appraiser::period(const std::optional<std::string>& name) const {
  const Network& network = study_->network();
  if (!name && network.period_count() == 1) return 0;
  if (const auto found = name ? find_period(network, *name) : std::nullopt) return *found;
  throw InputError("{}; the study has: {}",
                   name ? "unknown period '" + printable(*name) + "'" : "name a period (--period)",
                   listed_periods(network));
}

Proposal Appraiser::propose(Situation at, const std::vector<NamedToll>& tolls,
                            const Scheme* scheme) const {
  const Network& network = study_->network();
  Proposal proposal{at, {}, scheme};
  std::vector<bool> named(arc_count(network));
  for (const auto& [id, toll, when] : tolls) {
    const auto road = arc_of_.find(id);
    if (road == arc_of_.end()) throw InputError("unknown link '{}'", printable(id));
    const int first = when.empty() ? 0 : period(when);
    const int end =
        when.empty() && road->second < network.link_count() ? network.period_count() : first + 1;
    for (int each = first; each < end; ++each) {
      const double rate = when.empty() && scheme != nullptr ? scheme->tariff.factor_in(each) : 1;
      if (rate == 0) continue;
      const int arc =
          road->second < network.link_count() ? network.link_in(each, road->second) : road->second;
      if (named[arc]) throw InputError("link '{}' is named twice", printable(id));
      named[arc] = true;
      proposal.design.arcs.push_back(arc);
      proposal.design.tolls.push_back(rate * toll);
      proposal.rates.push_back(rate);
    }
  }
  return proposal;
}

void Appraiser::solve(const Proposal& proposal,
                      const std::function<void(TollProblem&, ScoredDesign&)>& use) {
  Tariff tariff;
  Brief costs;
  if (proposal.scheme != nullptr) {
    tariff = proposal.scheme->tariff.without_schedule();
    costs.collection = proposal.scheme->brief.collection;
  }
  check_proposal(study_->network(), proposal, tariff);
  team_.run([&] {
    TollProblem problem =
        runner_.problem(proposal.at)
            ->with(tariff, roads_of(study_->network(), proposal.design.arcs), costs);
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
  const Vector slopes = proposal.design.select(score.gradient);
  result.slope = proposal.rates.empty() ? sum(slopes) : dot(slopes, proposal.rates);
  score.flow.resize(study_->network().links.size());
  score.gradient.resize(score.flow.size());
  if (std::isnan(score.benefit_error)) score.benefit_error = 0;
  if (score.noise.empty()) score.flow_error = 0;
  return result;
}

Skims Appraiser::skims(const Proposal& proposal, int period,
                       const std::function<void(Score&)>& amend) {
  Skims result;
  solve(proposal, [&](TollProblem& problem, ScoredDesign& scored) {
    if (amend) amend(scored.score);
    result = skims_of(problem, scored, period);
  });
  result.description = description_of(*study_, proposal, period);
  return result;
}

}  // namespace tollsweep
