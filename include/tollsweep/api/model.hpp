// The installed interface: a study's model, scored at tolls of the caller's choosing. It needs no
// MPI and no header beyond the standard library's.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace tollsweep {

struct Evaluation {
  double objective = 0;
  double revenue = 0;
  double travel_time = 0;
  double residual = 0;
  double missed_share = 0;
  bool converged = false;
  std::vector<double> flow;      // In the order of Model::link_ids, for each period in turn.
  std::vector<double> gradient;  // The objective's derivative by each link's toll, likewise.
};

// An evaluation beside that of no toll. The errors are those of sampling, where the model is
// `choice: trees` and alpha is above 0. Otherwise they are zero, but for what the quantiles of a
// distribution of values of time leave in the benefit.
struct Appraisal : Evaluation {
  double benefit = 0;
  double benefit_error = 0;  // One standard error.
  double flow_error = 0;     // The sum of absolute errors over the sum of flows.
};

// Bad input throws an exception derived from std::exception, whose message names the cause. Use
// one Model from one thread at a time.
class __attribute__((visibility("default"))) Model {
 public:
  // Takes the network, the model and the objective from a study file.
  explicit Model(const std::filesystem::path& study_file);
  // The same, with that many threads for each call. They do not alter its results.
  Model(const std::filesystem::path& study_file, int threads);
  Model(Model&& other) noexcept;
  Model& operator=(Model&& other) noexcept;
  ~Model();

  std::vector<std::string> link_ids() const;

  // What the readers found suspicious, such as trips that were left out.
  std::vector<std::string> warnings() const;

  // `tolls` is keyed by link id or no-travel id. `alpha` need not be among the study's.
  Evaluation evaluate(double alpha, const std::map<std::string, double>& tolls = {});

  // The same, with the benefit and the errors.
  Appraisal appraise(double alpha, const std::map<std::string, double>& tolls = {});

  // The links of one of the study's schemes, and tolls under its tariff: its `per`, `cap` and
  // `toll_multiplier`. Its `collection_cost` comes off the objective. With `per: trip` the tolls
  // must be equal, and the slope by their one level is the sum of their entries in the gradient.
  std::vector<std::string> scheme_links(const std::string& scheme) const;
  Appraisal appraise(double alpha, const std::map<std::string, double>& tolls,
                     const std::string& scheme);

  // Empty where the study has none. With periods, the tolls of the calls above hold all day, or as
  // the scheme's `periods` has them.
  std::vector<std::string> periods() const;

  // `tolls` is keyed by period and link id, and is charged as it stands. `scheme` may be blank.
  Appraisal appraise_by_period(double alpha,
                               const std::map<std::pair<std::string, std::string>, double>& tolls,
                               const std::string& scheme = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tollsweep
