#include "study/reading/scenario_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "study/reading/class_reader.hpp"
#include "study/reading/draws.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

constexpr double kMostScale = 1e6;

struct Given {
  Input input;
  Setting setting;

  bool varies() const { return setting.is_map() || setting.is_list(); }
  double least() const {
    if (input == Input::kSeed || input == Input::kRetiming) return 0;
    return input == Input::kElasticity ? kLeastElasticity : 1 / kMostScale;
  }
  double most() const {
    if (input == Input::kSeed) return INT_MAX;
    if (input == Input::kRetiming) return kMostRetiming;
    return input == Input::kElasticity ? 0 : kMostScale;
  }
};

// In the order of the file.
std::vector<Given> inputs_of(const Setting& entry) {
  std::vector<Given> inputs;
  for (const auto& [key, value] : entry.entries()) {
    const auto* const word = std::ranges::find(kInputWords, key.text());
    if (word != kInputWords.end())
      inputs.push_back({static_cast<Input>(word - kInputWords.begin()), value});
  }
  return inputs;
}

void require_room(const Setting& setting, double count, int room) {
  if (count <= room) return;
  setting.fail(
      fmt::format("this brings the study to {:.6g} scenarios, past the limit of {}; use fewer "
                  "values or samples",
                  count + kMostScenarios - room, kMostScenarios));
}

Vector listed_values(const Given& given) {
  const Levels levels = given.setting.levels(given.least(), given.most());
  require_room(given.setting, static_cast<double>(levels.size()), kMostScenarios);
  Vector values;
  for (std::int64_t i = 0; i < levels.size(); ++i) {
    if (given.input == Input::kSeed && levels[i] != std::floor(levels[i]))
      given.setting.fail(fmt::format("{} is not a whole number", levels[i]));
    values.push_back(levels[i] + 0.0);
  }
  return values;
}

// Every combination. The input that is given last changes fastest.
void combine(const Setting& entry, const std::vector<Given>& inputs, int room, ScenarioSet& set) {
  std::vector<Vector> lists;
  double count = 1;
  for (const Given& given : inputs) {
    if (is_distribution(given.setting)) {
      read_distribution(given.setting, given.least(), given.most());
      given.setting.fail("a distribution needs 'samples' beside it, such as samples: 64");
    }
    count *= size_of(lists.emplace_back(listed_values(given)));
  }
  require_room(entry, count, room);
  set.size = static_cast<int>(count);
  int stride = set.size;
  for (int i = 0; i < size_of(inputs); ++i) {
    stride /= size_of(lists[i]);
    Vector& values = set.values[static_cast<int>(inputs[i].input)];
    for (int member = 0; member < set.size; ++member)
      values.push_back(lists[i][member / stride % size_of(lists[i])]);
  }
}

// The values of a list are equally likely.
Distribution distribution_of(const Given& given) {
  if (!is_distribution(given.setting)) {
    return [values = listed_values(given)](double share) {
      return values[static_cast<std::size_t>(share * size_of(values))];
    };
  }
  const Distribution exact = read_distribution(given.setting, given.least(), given.most());
  if (given.input == Input::kSeed) return [=](double share) { return std::round(exact(share)); };
  // A scenario is known by its values, so their last bits must not follow the machine.
  return [=](double share) { return parse_number(fmt::format("{:.8g}", exact(share))).value(); };
}

// The axes follow the order of Input, so that the order of the keys changes nothing.
void draw(const std::vector<Given>& inputs, std::uint64_t seed, ScenarioSet& set) {
  const std::vector<Vector> shares = scrambled_sobol(size_of(inputs), set.size, seed);
  for (const Given& given : inputs) {
    const auto axis = std::ranges::count_if(
        inputs, [&](const Given& other) { return other.varies() && other.input < given.input; });
    Vector& values = set.values[static_cast<int>(given.input)] = shares[axis];
    std::ranges::transform(values, values.begin(), distribution_of(given));
  }
}

}  // namespace

void read_values(const Setting& entry, std::uint64_t seed, int room, ScenarioSet& set) {
  const std::vector<Given> inputs = inputs_of(entry);
  const bool varies = std::ranges::any_of(inputs, &Given::varies);
  const Setting samples = entry["samples"];
  if (set.fits.size() > 1) {
    require_room(entry, set.size = size_of(set.fits), room);
    set.kind = ScenarioSet::Kind::kSampled;
    if (!inputs.empty()) draw(inputs, seed, set);
    return;
  }
  if (!samples) {
    set.kind = varies ? ScenarioSet::Kind::kGrid : ScenarioSet::Kind::kSingle;
    combine(entry, inputs, room, set);
    if (!set.fits.empty()) set.fits.resize(set.size, Adjustment(set.fits.front()));
    return;
  }
  if (!varies)
    samples.fail("nothing here varies; give a distribution, such as {uniform: [0.9, 1.1]}");
  require_room(samples, samples.number(1), room);
  set.kind = ScenarioSet::Kind::kSampled;
  set.size = samples.whole(1, room);
  draw(inputs, seed, set);
}

}  // namespace tollsweep
