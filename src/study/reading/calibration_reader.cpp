#include "study/reading/calibration_reader.hpp"

#include <algorithm>
#include <climits>
#include <map>

#include "tollsweep/base/text.hpp"
#include "tollsweep/calibration/sites.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

constexpr std::array kUsualDoubts = {0.05, 0.1, 0.2, 0.4, 0.8};
constexpr double kMostDoubt = 3;
constexpr int kUsualFolds = 5;
constexpr int kMostDraws = 1000;
constexpr int kMostLinkGroups = 100;  // Above alpha 0, each takes a loading at every step.

void read_adjusted(const Setting& adjust, Calibration& calibration) {
  if (adjust.items().empty()) adjust.fail("it is empty; give demand, free_flow_time or capacity");
  calibration.demand = false;
  const std::array adjusts = {&calibration.demand, &calibration.free_flow_time,
                              &calibration.capacity};
  for (const Setting& item : adjust.items()) *adjusts.at(item.one_of(kAdjustWords)) = true;
}

void read_link_groups(const Setting& section, const Network& network, const LinkSelector& selector,
                      Calibration& calibration) {
  const Setting column = section["group_by"];
  if (!calibration.adjusts_links()) {
    if (column) column.fail("this goes with adjust: free_flow_time or capacity");
    return;
  }
  std::map<std::string, int> place_of;
  for (const std::string& value : column ? selector.values_in(column)
                                         : std::vector<std::string>(network.road_count(), "all")) {
    const auto [place, is_new] = place_of.try_emplace(lower_case(value), size_of(place_of));
    if (is_new) calibration.groups.push_back(value);
    calibration.group_of.push_back(place->second);
  }
  if (size_of(place_of) > kMostLinkGroups)
    column.fail(fmt::format(
        "the column has {} values, past the limit of {}; name one with a few kinds of link",
        place_of.size(), kMostLinkGroups));
}

int read_folds(const Setting& root, const Network& network) {
  const Setting counts = root["network"]["counts"];
  if (!counts)
    root["network"].fail("there are no counts to calibrate to; give their file as network.counts");
  if (std::ranges::none_of(network.counts, &Count::vehicles)) counts.fail("every count is zero");
  const int sites = site_count(network);
  if (sites < 2)
    counts.fail("the counts are all at one site, so none can be held out; give at least two");
  const Setting given = root["calibrate"]["folds"];
  const int folds = given ? given.whole(2, INT_MAX) : std::min(kUsualFolds, sites);
  if (folds > sites)
    given.fail(
        fmt::format("{} folds need as many sites, and the counts are at {}; a road's directions, "
                    "periods and classes are one site",
                    folds, sites));
  return folds;
}

}  // namespace

Calibration read_calibration(const Setting& root, const Network& network,
                             const LinkSelector& selector, Findings& findings) {
  const Setting section = root["calibrate"];
  section.allow_keys({"adjust", "group_by", "doubt", "folds", "draws"});
  Calibration calibration;
  if (const Setting adjust = section["adjust"]) read_adjusted(adjust, calibration);
  read_link_groups(section, network, selector, calibration);
  const Setting doubt = section["doubt"];
  calibration.doubts.assign(kUsualDoubts.begin(), kUsualDoubts.end());
  if (doubt && !doubt.is_word("auto")) calibration.doubts = {doubt.positive(kMostDoubt)};
  calibration.folds = read_folds(root, network);
  if (const Setting draws = section["draws"]) calibration.draws = draws.whole(0, kMostDraws);
  if (calibration.draws == 1)
    section["draws"].fail("one draw gives no range; take 16 or more, or none");
  for (const Setting& set : root["scenarios"].items()) {
    if (calibration.draws > 0 && set["name"].text() == kDrawsName && !set["fitted"])
      set["name"].fail("the draws will be a set of this name; choose another");
  }
  if (root["network"]["fitted"])
    findings.assumptions.emplace_back(
        "network.fitted is left out, so that the counts are fitted afresh from the prior");
  return calibration;
}

}  // namespace tollsweep
