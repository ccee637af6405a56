#include "study/reading/scheme_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <set>

#include "study/reading/brief_reader.hpp"
#include "study/reading/class_reader.hpp"
#include "study/reading/period_reader.hpp"
#include "tollsweep/base/random.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/pricing/search/area/area_starts.hpp"
#include "tollsweep/study/tasks/subset_search.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

void refuse(const Setting& setting, const std::string& reason) {
  if (setting) setting.fail(reason);
}

void read_fixed_tolls(const Setting& entry, const LinkSelector& selector, Scheme& scheme) {
  scheme.kind = TollKind::kFixed;
  for (const char* key : {"links", "toll", "profile", "optimize", "count", "search"}) {
    refuse(entry[key], "a scheme with fixed 'tolls' has no links or levels besides them");
  }
  for (const auto& [id, toll] : entry["tolls"].entries()) {
    scheme.arcs.push_back(selector.by_id(id));
    scheme.fixed_tolls.push_back(toll.number());
  }
  if (scheme.arcs.empty()) entry["tolls"].fail("it is empty; give tolls such as {4: 0.24, 7: 0.2}");
}

void read_optimize(const Setting& optimize, Scheme& scheme) {
  optimize.allow_keys({"min", "max", "points", "starts", "robust", "require", "max_links"});
  scheme.optimize = true;
  SearchOptions& search = scheme.search;
  if (const Setting min = optimize["min"]) search.min = min.number();
  search.max = optimize.required("max").number();
  if (search.max <= search.min) {
    optimize.fail(fmt::format("the range from {} to {} is empty; max must be above min", search.min,
                              search.max));
  }
  if (const Setting points = optimize["points"]) search.points = points.whole(2, 10'000);
  if (const Setting robust = optimize["robust"]) scheme.robust = robust.boolean();
  if (scheme.kind != TollKind::kIndependent) {
    refuse(optimize["starts"], "this goes with toll: independent");
  }
  if (!scheme.seeks_area())
    refuse(optimize["max_links"],
           "this goes with an area that is sought, as in {cordon: {around: [10]}}");
  if (const Setting most = optimize["max_links"]) scheme.area.max_links = most.whole(1, INT_MAX);
  if (const Setting starts = optimize["starts"]) scheme.starts = starts.whole(1, 10'000);
}

void read_best(const Setting& entry, Scheme& scheme) {
  scheme.count = entry.required("count").whole(1, size_of(scheme.arcs));
  if (const Setting search = entry["search"]) {
    scheme.subset_search = static_cast<SubsetSearch>(search.one_of(kSubsetSearchWords));
  }
  if (scheme.subset_search != SubsetSearch::kExhaustive) return;
  for (int size = 1; size <= scheme.count; ++size) {
    if (const double subsets = subset_count(size_of(scheme.arcs), size); subsets > kMostSubsets) {
      entry["search"].fail(
          fmt::format("there are {:.3g} subsets of {} links, past the limit of {:.0f}; "
                      "use search: auto",
                      subsets, size, kMostSubsets));
    }
  }
}

void read_tariff(const Setting& entry, const Network& network, Scheme& scheme) {
  scheme.tariff.multipliers = read_multipliers(entry["toll_multiplier"], network);
  const Setting per = entry["per"];
  const auto unit = static_cast<Tariff::Per>(per ? per.one_of(kPerWords) : 0);
  scheme.tariff.per_length = unit == Tariff::Per::kLength;
  scheme.tariff.per_trip = unit == Tariff::Per::kTrip;
  if (const Setting cap = entry["cap"]) scheme.tariff.cap = cap.positive();
  if (scheme.tariff.per_trip && scheme.optimize && !scheme.shares_level()) {
    per.fail(
        fmt::format("a trip pays one level for all the links, and toll: {} gives them several; "
                    "use toll: uniform, or a cap",
                    word_for(kTollWords, scheme.kind)));
  }
  const std::string objection =
      objection_to(scheme.tariff, network, scheme.arcs, scheme.fixed_tolls);
  if (!objection.empty()) entry[scheme.tariff.per_trip ? "per" : "cap"].fail(objection);
  const auto has_length = [&](int arc) {
    return arc < network.link_count() && network.links[arc].length > 0;
  };
  if (scheme.tariff.per_length && std::ranges::none_of(scheme.arcs, has_length)) {
    per.fail("none of these links has a length; give the link file a column 'length'");
  }
}

void check_area(const Setting& entry, const Network& network, const Scheme& scheme) {
  constexpr const char* kGiveItBack =
      "; find the area first, and give its polygon or its nodes to another scheme";
  if (scheme.kind != TollKind::kUniform)
    entry["toll"].fail(fmt::format("an area is sought with one level{}", kGiveItBack));
  refuse(entry["profile"], fmt::format("a profile needs links that are known{}", kGiveItBack));
  if (scheme.robust)
    entry["optimize"]["robust"].fail(
        fmt::format("a robust toll needs links that are known{}", kGiveItBack));
  const AreaSpace space(network, scheme.area, scheme.arcs);
  const std::optional<NodeMask> least = space.least_area();
  if (!least)
    entry["links"].fail(
        "no area holds all of `around` in one piece and lies in `within`, without cutting off some "
        "of what is outside");
  const AreaStarts starts = area_starts(space, *least);
  if (!starts.areas.empty()) return;
  if (starts.fewest_links == 0)
    entry["links"].fail("no area that this allows has a link to charge");
  entry["optimize"]["max_links"].fail(
      fmt::format("no area has so few links; the fewest are {}", starts.fewest_links));
}

// It sets every toll itself.
void read_marginal(const Setting& entry, const Network& network, Scheme& scheme) {
  for (const char* key :
       {"optimize", "profile", "count", "search", "per", "cap", "toll_multiplier", "by_period"})
    refuse(entry[key],
           "marginal tolls follow each link's own traffic, and leave nothing to choose; leave this "
           "out");
  if (std::ranges::max(scheme.arcs) >= network.link_count())
    entry["links"].fail("a no-travel option delays nobody");
  if (std::ranges::any_of(scheme.tariff.schedule,
                          [](double factor) { return factor != 0 && factor != 1; }))
    entry["periods"].fail("marginal tolls take no multipliers; list the periods that they charge");
  scheme.optimize = true;
  scheme.search.max = kInfinity;
  scheme.tariff.marginal = true;
  scheme.tariff.by_period = scheme.tariff.charged_periods().size() > 1;
  for (const UserClass& users : network.classes) scheme.tariff.multipliers.push_back(users.pce);
}

Scheme read_scheme(const Setting& entry, const LinkSelector& selector) {
  entry.allow_keys({"name", "links", "toll", "tolls", "profile", "optimize", "count", "search",
                    "per", "cap", "toll_multiplier", "target", "group_by", "collection_cost",
                    "periods", "by_period"});
  Scheme scheme;
  scheme.name = entry.required("name").name();
  scheme.id = hash_of(scheme.name);
  if (entry["tolls"]) {
    read_fixed_tolls(entry, selector, scheme);
    return scheme;
  }
  scheme.arcs = selector.select(entry.required("links"), scheme.area);
  entry.spend(size_of(scheme.arcs) / 20.0);  // An index is far cheaper than a value of the file.
  if (const Setting toll = entry["toll"]) {
    std::vector<std::string_view> words(kTollWords.begin(), kTollWords.end());
    std::erase(words, word_for(kTollWords, TollKind::kFixed));  // The key `tolls` asks for that.
    const std::string_view word = words.at(toll.one_of(words));
    scheme.kind = static_cast<TollKind>(std::ranges::find(kTollWords, word) - kTollWords.begin());
  }
  if (scheme.kind == TollKind::kMarginal) return scheme;
  if (!scheme.has_one_level()) {
    refuse(entry["profile"], "a profile follows one toll level, so it needs toll: uniform or each");
    entry.required("optimize");
  }
  if (const Setting profile = entry["profile"]) scheme.profile = profile.levels();
  scheme.run_length = run_length_for(scheme.profile.size());
  if (const Setting optimize = entry["optimize"]) read_optimize(optimize, scheme);
  if (!scheme.optimize && scheme.profile.size() == 0) {
    entry.fail("give a profile, optimize, or both");
  }
  if (scheme.kind == TollKind::kBest) {
    read_best(entry, scheme);
  } else {
    for (const char* key : {"count", "search"}) refuse(entry[key], "this goes with toll: best");
  }
  return scheme;
}

}  // namespace

std::vector<Scheme> read_schemes(const Setting& section, const Network& network,
                                 const LinkSelector& selector) {
  std::vector<Scheme> schemes;
  std::set<std::string> names;
  for (const Setting& entry : section.items()) {
    const std::string& name = schemes.emplace_back(read_scheme(entry, selector)).name;
    if (schemes.back().seeks_area()) check_area(entry, network, schemes.back());
    read_schedule(entry, network, schemes.back());
    if (schemes.back().kind == TollKind::kMarginal) {
      read_marginal(entry, network, schemes.back());
    } else {
      read_tariff(entry, network, schemes.back());
    }
    schemes.back().brief = read_brief(entry, schemes.back(), network, selector);
    if (!names.insert(name).second) {
      entry["name"].fail("two schemes are called '" + printable(name) + "'");
    }
  }
  return schemes;
}

}  // namespace tollsweep
