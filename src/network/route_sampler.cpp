#include "tollsweep/network/route_sampler.hpp"

#include <algorithm>
#include <utility>
#include <bit>

namespace tollsweep {
namespace {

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
    Entry& entry = find(fingerprint);
    if (entry.wins++ > 0) return;
    entry.fingerprint = fingerprint;
    entry.first_sample = sample;
    if (2 * ++used_ > size_of(entries_)) enlarge();
  }

  // Those that won at all, most wins first.
  std::vector<Entry> ranking() const {
    std::vector<Entry> result;
    std::ranges::copy_if(entries_, std::back_inserter(result), &Entry::wins);
    std::ranges::sort(result, {}, [](const Entry& e) { return std::pair(-e.wins, e.first_sample); });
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
    std::vector<Entry> old(4 * entries_.size());
    old.swap(entries_);
    for (const Entry& entry : old) {
      if (entry.wins > 0) find(entry.fingerprint) = entry;
    }
  }

  std::vector<Entry> entries_ = std::vector<Entry>(32);
  int used_ = 0;
};

// Adds one pair's findings. `win_share` is the share of all trips that one win stands for.
void record(const Tally& tally, std::span<const std::uint32_t> known, int pair, double win_share,
            int most_routes, Survey& survey) {
  int routes = size_of(known);
  bool most_frequent = true;
  for (const Tally::Entry& entry : tally.ranking()) {
    const bool essential = std::exchange(most_frequent, false);
    if (std::ranges::find(known, entry.fingerprint) != known.end()) continue;
    survey.missed_share += entry.wins * win_share;
    if (routes >= most_routes && !essential) continue;
    // Picking routes by their wins overstates what they will carry, by about 0.7 of a win each.
    const double trip_share = (entry.wins - 0.7) * win_share;
    const double merit = trip_share / added_work(++routes);
    survey.candidates.push_back(
        {pair, entry.first_sample, essential ? kInfinity : merit, trip_share});
  }
}

}  // namespace

double Survey::merit_for(double share) const {
  double missed = missed_share;
  double merit = kInfinity;
  for (const Candidate& candidate : candidates) {
    if (missed <= share) break;
    missed -= candidate.trip_share;
    merit = candidate.merit;
  }
  return merit;
}

RouteSampler::RouteSampler(const Network& network, const Vector& deviation, std::uint64_t seed)
    : network_(&network),
      origins_(origins_of(network)),
      trips_(total_trips(network)),
      search_trees_(network, deviation, hash_of(seed, 1)),
      check_trees_(network, deviation, hash_of(seed, 2)) {}

double RouteSampler::missed_share(const RouteSet& routes, const Vector& arc_cost) {
  // The pairs of one origin share their samples, so the count of origins sets the precision.
  const int batches = 1 + 256 / size_of(origins_);
  check_trees_.set_costs(arc_cost);
  double missed = 0;
  for (const Origin& origin : origins_) {
    check_trees_.set_origin(origin.node);
    for (int batch = 0; batch < batches; ++batch) {
      check_trees_.grow(batch);
      for (int pair = origin.begin; pair < origin.end; ++pair) {
        const auto best = check_trees_.best(pair);
        int found = 0;
        for (const std::uint32_t known : routes.fingerprints(pair)) {
          for (const std::uint32_t winner : best) found += static_cast<int>(winner == known);
        }
        missed += network_->pairs[pair].trips * std::max(0, kSamplesPerBatch - found);
      }
    }
  }
  return missed / (trips_ * batches * kSamplesPerBatch);
}

Survey RouteSampler::survey(const RouteSet& routes, const Vector& arc_cost, int samples,
                            int most_routes) {
  const int batches = (samples + kSamplesPerBatch - 1) / kSamplesPerBatch;
  search_trees_.set_costs(arc_cost);
  Survey result;
  for (const Origin& origin : origins_) {
    search_trees_.set_origin(origin.node);
    std::vector<Tally> tallies(origin.end - origin.begin);
    for (int batch = 0; batch < batches; ++batch) {
      search_trees_.grow(batch);
      for (int pair = origin.begin; pair < origin.end; ++pair) {
        int sample = batch * kSamplesPerBatch;
        for (const std::uint32_t winner : search_trees_.best(pair)) {
          tallies[pair - origin.begin].add(winner, sample++);
        }
      }
    }
    for (int pair = origin.begin; pair < origin.end; ++pair) {
      const double win_share = network_->pairs[pair].trips / (trips_ * batches * kSamplesPerBatch);
      record(tallies[pair - origin.begin], routes.fingerprints(pair), pair, win_share, most_routes,
             result);
    }
  }
  std::ranges::stable_sort(result.candidates, std::greater(), &Candidate::merit);
  return result;
}

RouteSet RouteSampler::extend(const RouteSet& routes, const Survey& survey, double least_merit) {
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
            if (!wanted.empty()) search_trees_.set_origin(origin.node);
            int batch = -1;
            for (const auto [sample, pair, position] : wanted) {
              if (sample / kSamplesPerBatch != batch) {
                batch = sample / kSamplesPerBatch;
                search_trees_.grow(batch);
              }
              pairs[pair - origin.begin][position] =
                  search_trees_.route(pair, sample % kSamplesPerBatch);
            }
            return pairs;
          }};
}

}  // namespace tollsweep
