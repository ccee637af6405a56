#include "tollsweep/equilibrium/routes/route_sampler.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace tollsweep {
namespace {

// Where a toll sends this share of a pair's travellers to routes outside the set, the most frequent
// of them is essential.
constexpr double kEssentialShare = 0.25;

// The work that the n-th route of a pair adds to a solve. Probabilities cost the fourth power of
// the route count; the lower terms are the Jacobian products and the sums along routes.
double added_work(int n) { return 1 + n / 4.0 + n * n * n / 600.0; }

// Counts how often each fingerprint wins for one pair.
class Tally {
 public:
  struct Entry {
    std::uint32_t fingerprint = 0;
    int wins = 0;
    int first_sample = 0;
  };

  void add(std::uint32_t fingerprint, int sample) {
    if (2 * used_ >= size_of(entries_)) enlarge();
    Entry& entry = find(fingerprint);
    if (entry.wins++ > 0) return;
    entry.fingerprint = fingerprint;
    entry.first_sample = sample;
    ++used_;
  }

  // Those that won at all, most wins first.
  std::vector<Entry> ranking() const {
    std::vector<Entry> result;
    std::ranges::copy_if(entries_, std::back_inserter(result), &Entry::wins);
    std::ranges::sort(result, {},
                      [](const Entry& e) { return std::pair(-e.wins, e.first_sample); });
    return result;
  }

 private:
  Entry& find(std::uint32_t fingerprint) {
    const std::size_t mask = entries_.size() - 1;
    std::size_t slot = fingerprint & mask;
    while (entries_[slot].fingerprint != fingerprint && entries_[slot].wins > 0) {
      slot = (slot + 1) & mask;
    }
    return entries_[slot];
  }

  void enlarge() {
    std::vector<Entry> old(std::max<std::size_t>(32, 4 * entries_.size()));
    old.swap(entries_);
    for (const Entry& entry : old) {
      if (entry.wins > 0) find(entry.fingerprint) = entry;
    }
  }

  std::vector<Entry> entries_;
  int used_ = 0;
};

// For each of the origin's pairs, the winners that are not among its routes, nor those of
// `earlier`.
std::vector<Tally> count_wins(const RouteSet& routes, const Origin& origin, int first_batch,
                              int batches, SampledTrees& trees, SampledTrees* earlier) {
  std::vector<Tally> tallies(origin.end - origin.begin);
  for (int batch = 0; batch < batches; ++batch) {
    trees.grow(first_batch + batch);
    bool earlier_grown = false;
    for (int pair = origin.begin; pair < origin.end; ++pair) {
      const auto best = trees.best(pair);
      for (unsigned rest = samples_outside(best, routes.fingerprints(pair)); rest != 0;
           rest &= rest - 1) {
        const int sample = std::countr_zero(rest);
        if (earlier != nullptr && !std::exchange(earlier_grown, true))
          earlier->grow(first_batch + batch);
        if (earlier != nullptr && earlier->best(pair)[sample] == best[sample]) continue;
        tallies[pair - origin.begin].add(best[sample], batch * kSamplesPerBatch + sample);
      }
    }
  }
  return tallies;
}

// Adds the candidates of one pair, which has `routes` already.
void record(const Tally& tally, int pair, int routes, double pair_share, int samples,
            int most_routes, bool diverted, Survey& survey) {
  const std::vector<Tally::Entry> ranking = tally.ranking();
  int misses = 0;
  for (const Tally::Entry& entry : ranking) misses += entry.wins;
  survey.missed_share += pair_share * misses / samples;
  bool essential = diverted && misses >= kEssentialShare * samples;
  for (const Tally::Entry& entry : ranking) {
    if (routes >= most_routes && !essential) break;
    // Picking routes by their wins overstates what they will carry, by about 0.7 of a win each.
    const double trip_share = pair_share * (entry.wins - 0.7) / samples;
    double merit = trip_share / added_work(++routes);
    if (std::exchange(essential, false)) merit = kInfinity;
    survey.candidates.push_back({pair, entry.first_sample, merit, trip_share});
  }
}

}  // namespace

double Survey::gain(double least_merit) const {
  double share = 0;
  for (const Candidate& candidate : candidates) {
    if (candidate.merit < least_merit) break;
    share += candidate.trip_share;
  }
  return share;
}

double Survey::merit_for(double share) const {
  share = std::max(share, 1.15 * (missed_share - gain(0)));
  double missed = missed_share;
  double merit = kInfinity;
  for (const Candidate& candidate : candidates) {
    if (missed <= share) break;
    missed -= candidate.trip_share;
    merit = candidate.merit;
  }
  return merit;
}

RouteSampler::RouteSampler(const Network& network, const Routing& routing, const Vector& deviation,
                           std::uint64_t seed)
    : network_(&network),
      origins_(origins_of(network)),
      trips_(total_trips(network)),
      search_errors_(network, routing, deviation, hash_of(seed, 1)),
      check_errors_(network, routing, deviation, hash_of(seed, 2)) {}

double RouteSampler::missed_share(const RouteSet& routes, const Vector& arc_cost) const {
  // The pairs of one origin share their samples, so the count of origins sets the precision.
  const int batches = 1 + 256 / size_of(origins_);
  PerThread<SampledTrees> all_trees;
  Vector missed(origins_.size());
  for_each_part(size_of(origins_), [&](int index) {
    const Origin& origin = origins_[index];
    SampledTrees& trees = all_trees.mine(check_errors_, arc_cost);
    trees.set_origin(origin.node);
    double own = 0;
    for (int batch = 0; batch < batches; ++batch) {
      trees.grow(batch);
      for (int pair = origin.begin; pair < origin.end; ++pair) {
        const unsigned outside = samples_outside(trees.best(pair), routes.fingerprints(pair));
        own += network_->pairs[pair].trips * std::popcount(outside);
      }
    }
    missed[index] = own;
  });
  return sum(missed) / (trips_ * batches * kSamplesPerBatch);
}

Survey RouteSampler::survey(const RouteSet& routes, const Vector& arc_cost,
                            const Vector& cost_before, int samples, int most_routes) const {
  const int batches = (samples + kSamplesPerBatch - 1) / kSamplesPerBatch;
  const bool compare = !cost_before.empty();
  PerThread<SampledTrees> all_trees;
  PerThread<SampledTrees> all_earlier;  // The same samples at the other costs.
  const auto survey_origin = [&](int index) {
    const Origin& origin = origins_[index];
    SampledTrees& trees = all_trees.mine(search_errors_, arc_cost);
    SampledTrees* earlier = compare ? &all_earlier.mine(search_errors_, cost_before) : nullptr;
    trees.set_origin(origin.node);
    if (compare) earlier->set_origin(origin.node);
    const std::vector<Tally> tallies =
        count_wins(routes, origin, first_batch_, batches, trees, earlier);
    Survey own;
    for (int pair = origin.begin; pair < origin.end; ++pair) {
      record(tallies[pair - origin.begin], pair, routes.route_count(pair),
             network_->pairs[pair].trips / trips_, batches * kSamplesPerBatch, most_routes, compare,
             own);
    }
    return own;
  };
  Survey result{{}, 0, arc_cost};
  merge_parts(size_of(origins_), survey_origin, [&](const Survey& own) {
    std::ranges::copy(own.candidates, std::back_inserter(result.candidates));
    result.missed_share += own.missed_share;
  });
  std::ranges::stable_sort(result.candidates, std::greater(), &Candidate::merit);
  return result;
}

RouteSet RouteSampler::extend(const RouteSet& routes, const Survey& survey,
                              double least_merit) const {
  SampledTrees trees(search_errors_, survey.arc_cost);
  std::vector<std::vector<int>> chosen_samples(network_->pairs.size());
  for (const Candidate& candidate : survey.candidates) {
    if (candidate.merit < least_merit) break;
    chosen_samples[candidate.pair].push_back(candidate.sample);
  }
  return {*network_, [&](const Origin& origin) {
            struct Wanted {
              int sample;
              int pair;
              int position;
            };
            std::vector<Wanted> wanted;
            std::vector<std::vector<Route>> pairs;
            for (int pair = origin.begin; pair < origin.end; ++pair) {
              std::vector<Route>& own = pairs.emplace_back(routes.routes(pair));
              for (const int sample : chosen_samples[pair]) {
                wanted.push_back({sample, pair, size_of(own)});
                own.emplace_back();
              }
            }
            std::ranges::sort(wanted, {}, &Wanted::sample);
            if (!wanted.empty()) trees.set_origin(origin.node);
            int batch = -1;
            for (const auto [sample, pair, position] : wanted) {
              if (sample / kSamplesPerBatch != batch) {
                batch = sample / kSamplesPerBatch;
                trees.grow(first_batch_ + batch);
              }
              pairs[pair - origin.begin][position] = trees.route(pair, sample % kSamplesPerBatch);
            }
            return pairs;
          }};
}

}  // namespace tollsweep
