#include "tollsweep/study/reading/study_file.hpp"

#include <gmock/gmock.h>

#include "support/fixtures.hpp"

namespace tollsweep {
namespace {

std::string selected(const std::string& links) {
  const Study study = study_of(chapter_network(),
                               "alpha: 1\nschemes: [{name: a, profile: 1, links: " + links + "}]");
  return study.label(study.schemes[0].arcs);
}

TEST(StudyFile, LinksAreChosenByIdByEndNodesOrByCordon) {
  EXPECT_EQ(selected("[4, 13, {from: 6, to: 7}]"), "4 13 24");
  EXPECT_EQ(selected("{cordon: [5]}"), "14 15 16");
  EXPECT_EQ(selected("{cordon: [6, 7]}"), "18 19 20");
  EXPECT_EQ(selected("all"), "1 4 5 6 7 8 9 10 11 12 14 15 16 18 19 20 21 24");
}

TEST(StudyFile, RangesHaveRoundLevels) {
  const Vector alphas = study_of(chapter_network(), "alpha: {from: 0, to: 1, points: 101}").alphas;
  for (int i = 0; i <= 100; ++i) EXPECT_EQ(alphas.at(i), i / 100.0);
}

TEST(StudyFile, EachMistakeIsNamedWithItsLineAndKey) {
  const std::string scheme = "alpha: 1\nschemes:\n  - name: a\n    links: [4]\n    ";
  const std::pair<std::string, std::string> cases[] = {
      {"alpha: 1\nshemes: []", "test.yaml:2: unknown key 'shemes'; did you mean 'schemes'?"},
      {"alpha: [1, -2]", "test.yaml:1: alpha[2]: -2 is negative"},
      {"alpha: 0,3", "decimals take a point"},
      {"alpha: .nan", "not a finite number"},
      {"alpha: []", "alpha: it is empty"},
      {"alpha: [1, 1]", "appears twice"},
      {"alpha: 1\nalpha: 2", "test.yaml:2: key 'alpha' appears twice"},
      {"alpha: 1\n---\nalpha: 2", "a second begins here"},
      {"alpha: [1", "not valid YAML"},
      {"model: {}", "'alpha' is missing"},
      {"alpha: 1\nobjective: {mu: 1.5}", "test.yaml:2: objective.mu: 1.5 is outside [0, 1]"},
      {"alpha: 1\nmodel: {choice: clarke}", "did you mean 'clark'?"},
      {"alpha: 1\nmodel: {choice: monte-carlo, solver: newton}",
       "model.solver: monte-carlo loadings are noisy"},
      {"alpha: {from: 0, to: 1, points: 1e12}", "past the limit"},
      {scheme + "profile: {from: 0, to: 1, points: 1000000000000}", "past the limit"},
      {scheme + "profile: {from: 1, to: 0, points: 5}",
       "test.yaml:5: schemes[1].profile: the range from 1 to 0 is empty"},
      {scheme + "optimize: {min: 2, max: 1}", "is empty"},
      {scheme + "optimise: {max: 1}", "did you mean 'optimize'?"},
      {scheme + "toll: each", "give a profile, optimize, or both"},
      {scheme + "toll: independent\n    profile: 1", "needs toll: uniform or each"},
      {scheme + "toll: best\n    count: 2\n    optimize: {max: 1}", "count: 2 is outside [1, 1]"},
      {"alpha: 1\nschemes: [{name: a, tolls: {99: 1}}]", "unknown link '99'"},
      {"alpha: 1\nschemes: [{name: a, tolls: {4: 1}}, {name: a, tolls: {4: 2}}]",
       "two schemes are called 'a'"},
  };
  const Network network = chapter_network();
  for (const auto& entry : cases) {
    EXPECT_THAT(complaint([&] { study_of(network, entry.first); }),
                testing::HasSubstr(entry.second));
  }
}

}  // namespace
}  // namespace tollsweep
