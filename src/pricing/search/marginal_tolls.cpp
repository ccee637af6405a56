#include "tollsweep/pricing/search/marginal_tolls.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "tollsweep/base/stage.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

// The share of the revenue by which the tolls may be out. The benefit is out by far less, since it
// is at its top.
constexpr double kMarginalAccuracy = 0.003;
// Where samples or quantiles make the flows grainy.
constexpr double kCoarseMarginalAccuracy = 0.02;
constexpr double kAccuracyPerFlowError = 5;  // A toll grows with about that power of its flow.
constexpr int kMostMarginalRounds = 40;
// A toll weighs more with those who leave than with the mean traveller. More firmness only slows a
// round.
constexpr double kFirstFirmness = 1.3;
constexpr double kFirmnessGrowth = 1.5;
// Of the toll scale. It marks a link with no delay as charged, where the tariff then does more.
constexpr double kTraceOfToll = 1e-12;

class MarginalSearch {
 public:
  MarginalSearch(const TollProblem& problem, Scorer& scorer, Design start)
      : problem_(problem),
        scorer_(scorer),
        network_(problem.network()),
        design_(std::move(start)),
        marginal_times_(network_, LinkTimes::Kind::kMarginal),
        value_(network_.link_count(), mean_value_of_time(network_)) {
    const Tariff& tariff = problem.tariff();
    links_ = tariff.schedule.empty() || tariff.by_period
                 ? design_.arcs
                 : links_in(network_, design_.arcs, tariff.charged_periods());
  }

  const Design& design() const { return design_; }

  Score run() {
    Vector load;
    if (sum(design_.tolls) == 0) {
      load = scorer_.untolled().load;
      if (network_.in_money()) take_values(scorer_.score(toll(), {}, false).load);
      if (charges_every_link()) load = scorer_.load_under(marginal_times_, toll(), {});
      design_.tolls = tolls_at(load);
    }
    double firmness = kFirstFirmness;
    double earlier = kInfinity;
    for (int round = 1;; ++round) {
      Score score = scorer_.score(toll(), load, false);
      take_values(score.load);
      const double error = error_at(score.load);
      if (error <= accuracy_of(score) || round == kMostMarginalRounds) {
        score.convergence.converged &= error <= accuracy_of(score);
        return score;
      }
      set_stage(fmt::format("marginal tolls, {:.2g}% out", 100 * error));
      if (std::exchange(earlier, error) < error) firmness *= kFirmnessGrowth;
      load = score.load;
      design_.tolls = next_tolls(firmness, load);
    }
  }

 private:
  Vector toll() const { return design_.over_all(scorer_.arc_count()); }

  bool charges_every_link() const {
    return std::ranges::count_if(links_, [&](int link) { return network_.links[link].open(); }) ==
           std::ranges::count_if(network_.links, &Link::open);
  }

  // `load` is the scorer's latest.
  void take_values(const Vector& load) {
    for (const int link : links_) {
      if (load[link] > 0) value_[link] = scorer_.valued_flow()[link] / load[link];
    }
  }

  Vector tolls_at(const Vector& load) const {
    Vector tolls;
    tolls.reserve(links_.size());
    for (const int link : links_)
      tolls.push_back(std::max(
          trace_, value_[link] * load[link] * problem_.times().at(link, load[link]).slope));
    return tolls;
  }

  double error_at(const Vector& load) const {
    const Vector due = tolls_at(load);
    double apart = 0;
    double whole = 0;
    for (int index = 0; index < size_of(links_); ++index) {
      apart += load[links_[index]] * std::abs(due[index] - design_.tolls[index]);
      whole += load[links_[index]] * due[index];
    }
    return apart > 0 ? apart / whole : 0;
  }

  double accuracy_of(const Score& score) const {
    if (!problem_.samples_trees() && !values_of_time_vary(network_))
      return std::max(kMarginalAccuracy, kAccuracyPerFlowError * problem_.options().tolerance);
    return std::fmax(kCoarseMarginalAccuracy, kAccuracyPerFlowError * score.flow_error);
  }

  // Each link's time is given the tangent of what its toll is short of, and that is then turned
  // into toll. `load` becomes the one that they should bring about.
  Vector next_tolls(double firmness, Vector& load) {
    const Layers& layers = problem_.layers();
    double least_felt = kInfinity;
    for (int layer = 0; layer < layers.size(); ++layer)
      least_felt = std::min(least_felt, layers[layer].users->pce / layers[layer].value);
    LinkTimes times = problem_.times();
    const Vector due = tolls_at(load);
    std::vector<LinkTimes::Hold> holds(links_.size());
    for (int index = 0; index < size_of(links_); ++index) {
      const int link = links_[index];
      const double stiffness = firmness * (marginal_times_.at(link, load[link]).slope -
                                           times.at(link, load[link]).slope);
      const double short_of = (due[index] - design_.tolls[index]) / value_[link];
      if (!(stiffness > 0)) continue;
      // No traveller's cost may fall below zero.
      holds[index] = {load[link] - short_of / stiffness, stiffness,
                      -network_.links[link].free_flow_time - least_felt * design_.tolls[index],
                      kInfinity};
      times.add_hold(link, holds[index]);
    }
    load = scorer_.load_under(times, toll(), load);
    Vector tolls = tolls_at(load);

    for (int index = 0; index < size_of(links_); ++index) {
      const int link = links_[index];
      if (holds[index].stiffness > 0)
        tolls[index] =
            std::max(trace_, design_.tolls[index] + value_[link] * holds[index].at(load[link]));
    }
    return tolls;
  }

  const TollProblem& problem_;
  Scorer& scorer_;
  const Network& network_;
  Design design_;
  std::vector<int> links_;  // Per toll, the link that it is for.
  LinkTimes marginal_times_;
  double trace_ = network_.external_costs.empty() && !has_own_tolls(network_)
                      ? 0
                      : kTraceOfToll * problem_.toll_scale();
  Vector value_;  // Per link: what a unit of time is worth, for each pce of its load.
};

}  // namespace

ScoredDesign marginal_tolls(TollProblem& problem, const Design& start) {
  std::vector<Design> cases;
  if (problem.samples_routes())
    cases = problem.cases_up_to({start.arcs, start.select(problem.marginal_cost_tolls())});
  Scorer scorer = problem.scorer(cases);
  scorer.begin_search();
  MarginalSearch search(problem, scorer, start);
  Score score = search.run();
  return conclude(std::move(scorer), search.design(), std::move(score));
}

}  // namespace tollsweep
