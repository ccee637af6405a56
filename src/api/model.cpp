#include "tollsweep/api/model.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/pricing/refinement.hpp"
#include "tollsweep/study/reading/study_file.hpp"
#include "tollsweep/study/tasks/task_runner.hpp"

namespace tollsweep {

namespace {

std::shared_ptr<const Study> for_library(Study study) {
  study.model.slopes_of_every_link = true;
  return std::make_shared<const Study>(std::move(study));
}

}  // namespace

struct __attribute__((visibility("hidden"))) Model::State {
  State(LoadedStudy loaded, int threads)
      : warnings(std::move(loaded.findings.warnings)),
        study(for_library(std::move(loaded.study))),
        runner(study),
        team(threads),
        arc_of(arcs_by_id(study->network())) {}

  const Scheme& scheme(const std::string& name) const {
    const auto found = std::ranges::find(study->schemes, name, &Scheme::name);
    if (found == study->schemes.end()) throw InputError("unknown scheme '{}'", printable(name));
    return *found;
  }

  Appraisal appraise(double alpha, const std::map<std::string, double>& tolls,
                     const Tariff& tariff);

  std::vector<std::string> warnings;
  std::shared_ptr<const Study> study;
  TaskRunner runner;
  Team team;
  std::unordered_map<std::string, int> arc_of;
};

Model::Model(const std::filesystem::path& study_file) : Model(study_file, 1) {}

Model::Model(const std::filesystem::path& study_file, int threads) {
  if (threads < 1 || threads > kMostThreads)
    throw InputError("threads is {}; it must be from 1 to {}", threads, kMostThreads);
  state_ = std::make_unique<State>(load_study(study_file), threads);
}

Model::Model(Model&& other) noexcept = default;
Model& Model::operator=(Model&& other) noexcept = default;
Model::~Model() = default;

std::vector<std::string> Model::link_ids() const {
  return tollsweep::link_ids(state_->study->network());
}

std::vector<std::string> Model::warnings() const { return state_->warnings; }

Evaluation Model::evaluate(double alpha, const std::map<std::string, double>& tolls) {
  return appraise(alpha, tolls);
}

Appraisal Model::appraise(double alpha, const std::map<std::string, double>& tolls) {
  return state_->appraise(alpha, tolls, {});
}

std::vector<std::string> Model::scheme_links(const std::string& scheme) const {
  std::vector<std::string> ids;
  for (const int arc : state_->scheme(scheme).arcs)
    ids.push_back(arc_id(state_->study->network(), arc));
  return ids;
}

Appraisal Model::appraise(double alpha, const std::map<std::string, double>& tolls,
                          const std::string& scheme) {
  return state_->appraise(alpha, tolls, state_->scheme(scheme).tariff);
}

Appraisal Model::State::appraise(double alpha, const std::map<std::string, double>& tolls,
                                 const Tariff& tariff) {
  if (!(alpha >= 0 && alpha < kInfinity)) {
    throw InputError("alpha is {}; it must be finite and not negative", alpha);
  }
  Design design;
  for (const auto& [id, toll] : tolls) {
    const auto arc = arc_of.find(id);
    if (arc == arc_of.end()) throw InputError("unknown link '{}'", printable(id));
    if (!(toll >= 0 && toll < kInfinity)) {
      throw InputError("the toll on link '{}' is {}; it must be finite and not negative",
                       printable(id), toll);
    }
    design.arcs.push_back(arc->second);
    design.tolls.push_back(toll);
  }
  const std::string objection = objection_to(tariff, study->network(), design.arcs, design.tolls);
  if (!objection.empty()) throw InputError("{}", objection);
  ScoredDesign scored;
  team.run([&] {
    TollProblem problem = runner.problem({alpha})->with(tariff, design.arcs);
    scored = score_refined(problem, design);
    scored.scorer.reset();  // It may not outlive the problem.
  });
  Score& score = scored.score;
  score.flow.resize(study->network().links.size());
  score.gradient.resize(score.flow.size());
  return {{score.objective, score.revenue, score.travel_time, score.convergence.residual,
           scored.missed_share, score.convergence.converged, std::move(score.flow),
           std::move(score.gradient)},
          score.benefit,
          std::isnan(score.benefit_error) ? 0 : score.benefit_error,
          score.noise.empty() ? 0 : score.flow_error};
}

}  // namespace tollsweep
