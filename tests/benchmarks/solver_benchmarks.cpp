// The kernels on every instruction set, and single solves of the studies named as arguments.
// run_benchmarks.py turns these times into ratios.
#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <hwy/targets.h>

#include "tollsweep/base/random.hpp"
#include "tollsweep/choice/mendell_elston.hpp"
#include "tollsweep/equilibrium/traffic_model.hpp"
#include "tollsweep/study/reading/study_file.hpp"

namespace tollsweep {
namespace {

// Routes are random subsets of 24 links of variance one. A target of 0 is the scalar kernel.
void kernel(benchmark::State& state, std::int64_t target, int routes) {
  ChoiceSets sets(std::vector(256, routes));
  Random random(1);
  Vector cost(sets.alternative_count);
  for (double& value : cost) value = 4 * random.uniform();
  for (const ChoiceSet& set : sets.sets) {
    std::vector<std::uint64_t> links(routes);
    for (int k = 0; k < routes; ++k) links[k] = (random() >> 46 << 6) + k;
    double* cell = &sets.spread[set.first_cell];
    for (const std::uint64_t a : links) {
      for (const std::uint64_t b : links) *cell++ = std::popcount(a ^ b);
    }
  }
  Choices choices(sets);
  hwy::SetSupportedTargetsForTest(target);
  while (state.KeepRunning()) {
    if (target == 0) {
      choose_each(sets, cost, true, mendell_elston_chance, choices);
    } else {
      mendell_elston_choices(sets, cost, true, choices);
    }
    benchmark::ClobberMemory();
  }
  hwy::SetSupportedTargetsForTest(0);
}

enum class Part { kColdSolve, kGradient, kWarmSolveWithGradient };

// The routes exist already. A cold solve starts from zero flow, and a gradient from no adjoint.
void solve(benchmark::State& state, TrafficModel& model, const Network& network, Part part) {
  const Vector zero(arc_count(network));
  Vector weight = zero;
  for (int link = 0; link < network.link_count(); ++link) {
    weight[link] = network.links[link].free_flow_time;
  }
  Vector toll = zero;
  auto assignment = model.assignment({});
  assignment->solve(toll, {});
  bool converged = true;
  for (int step = 0; state.KeepRunning(); ++step) {
    if (part == Part::kWarmSolveWithGradient) {
      std::fill_n(toll.begin(), 3,
                  0.02 * model.layers().in_play().time_scale * std::abs(step % 100 - 50));
    } else {
      state.PauseTiming();
      assignment = model.assignment({});
      if (part == Part::kGradient) assignment->solve(zero, {});
      state.ResumeTiming();
    }
    if (part != Part::kGradient) {
      converged &=
          assignment
              ->solve(toll, part == Part::kColdSolve ? Vector(network.link_count()) : Vector())
              .convergence.converged;
    }
    if (part != Part::kColdSolve) {
      benchmark::DoNotOptimize(assignment->sensitivity({weight}));
    }
  }
  if (!converged) state.SkipWithError("a solve did not converge");
}

struct Subject {
  explicit Subject(const char* path) : study(load_study(path).study), times(study.network()) {}

  TrafficModel& model() {
    if (!made) made = make_traffic_model(study.network(), times, study.model, study.alphas.at(0));
    return *made;
  }

  Study study;
  LinkTimes times;
  std::unique_ptr<TrafficModel> made;
};

}  // namespace
}  // namespace tollsweep

int main(int argc, char** argv) {
  using namespace tollsweep;
  benchmark::Initialize(&argc, argv);
  std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  std::erase_if(targets,
                [](std::int64_t target) { return target == HWY_EMU128 || target == HWY_SCALAR; });
  targets.push_back(0);
  for (const int routes : {8, 16, 32}) {
    for (const std::int64_t target : targets) {
      const std::string name =
          fmt::format("kernel/{}/{}", target == 0 ? "scalar" : hwy::TargetName(target), routes);
      benchmark::RegisterBenchmark(name.c_str(), kernel, target, routes);
    }
  }
  for (const char* path : std::span(argv + 1, argv + argc)) {
    const auto subject = std::make_shared<Subject>(path);
    for (const auto& [name, part] :
         {std::pair("cold", Part::kColdSolve), std::pair("gradient", Part::kGradient),
          std::pair("warm", Part::kWarmSolveWithGradient)}) {
      benchmark::RegisterBenchmark(
          fmt::format("{}/{}", name, std::filesystem::path(path).stem().string()).c_str(),
          [subject, which = part](benchmark::State& state) {
            solve(state, subject->model(), subject->study.network(), which);
          });
    }
  }
  benchmark::RunSpecifiedBenchmarks();
}
