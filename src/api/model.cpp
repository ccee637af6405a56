#include "tollsweep/api/model.hpp"

#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/reading/study_file.hpp"
#include "tollsweep/study/tasks/appraiser.hpp"

namespace tollsweep {

struct __attribute__((visibility("hidden"))) Model::State {
  State(LoadedStudy loaded, int threads)
      : warnings(std::move(loaded.findings.warnings)),
        appraiser(Appraiser::with_every_slope(std::move(loaded.study)), threads) {}

  const Network& network() const { return appraiser.study().network(); }
  Appraisal appraise(double alpha, const std::map<std::string, double>& tolls,
                     const Scheme* scheme);
  Appraisal appraise(double alpha, const std::vector<NamedToll>& tolls, const Scheme* scheme);

  std::vector<std::string> warnings;
  Appraiser appraiser;
};

Model::Model(const std::filesystem::path& study_file) : Model(study_file, 1) {}

Model::Model(const std::filesystem::path& study_file, int threads)
    : state_(std::make_unique<State>(load_study(study_file), threads)) {}

Model::Model(Model&& other) noexcept = default;
Model& Model::operator=(Model&& other) noexcept = default;
Model::~Model() = default;

std::vector<std::string> Model::link_ids() const { return tollsweep::link_ids(state_->network()); }

std::vector<std::string> Model::warnings() const { return state_->warnings; }

Evaluation Model::evaluate(double alpha, const std::map<std::string, double>& tolls) {
  return appraise(alpha, tolls);
}

Appraisal Model::appraise(double alpha, const std::map<std::string, double>& tolls) {
  return state_->appraise(alpha, tolls, nullptr);
}

std::vector<std::string> Model::scheme_links(const std::string& scheme) const {
  return arc_ids(state_->network(), state_->appraiser.arcs_of(scheme));
}

Appraisal Model::appraise(double alpha, const std::map<std::string, double>& tolls,
                          const std::string& scheme) {
  return state_->appraise(alpha, tolls, &state_->appraiser.scheme(scheme));
}

Appraisal Model::State::appraise(double alpha, const std::map<std::string, double>& tolls,
                                 const Scheme* scheme) {
  std::vector<NamedToll> named;
  named.reserve(tolls.size());
  for (const auto& [id, toll] : tolls) named.push_back({id, toll});
  return appraise(alpha, named, scheme);
}

std::vector<std::string> Model::periods() const { return period_names(state_->network()); }

Appraisal Model::appraise_by_period(
    double alpha, const std::map<std::pair<std::string, std::string>, double>& tolls,
    const std::string& scheme) {
  std::vector<NamedToll> named;
  named.reserve(tolls.size());
  for (const auto& [where, toll] : tolls) named.push_back({where.second, toll, where.first});
  return state_->appraise(alpha, named,
                          scheme.empty() ? nullptr : &state_->appraiser.scheme(scheme));
}

Appraisal Model::State::appraise(double alpha, const std::vector<NamedToll>& tolls,
                                 const Scheme* scheme) {
  ProposalScore scored = appraiser.score(appraiser.propose({alpha}, tolls, scheme));
  Score& score = scored.score;
  return {{score.objective, score.revenue, score.travel_time, score.convergence.residual,
           scored.missed_share, score.convergence.converged, std::move(score.flow),
           std::move(score.gradient)},
          score.benefit,
          score.benefit_error,
          score.flow_error};
}

}  // namespace tollsweep
