// Where to toll: the best subset of a scheme's links, for each size up to its count.
#pragma once

#include "tollsweep/pricing/search/several/screening.hpp"
#include "tollsweep/study/tasks/search.hpp"

namespace tollsweep {

inline constexpr double kMostSubsets = 200'000;  // Of one size, with search: exhaustive.
inline constexpr int kScreenedLinks = 24;
inline constexpr int kMostSparseStarts = 64;

double subset_count(int links, int size);

// How many of the screened links are worth a trial each.
inline int links_to_add(const Study& study) {
  return is_large(study.network()) ? kLinksWorthTrying : kScreenedLinks;
}

// Whether every subset of this size is tried.
bool is_exhaustive(const Study& study, const Scheme& scheme, int size);

// Each size starts from the best design one link smaller. Unless it is exhaustive, it then adds the
// best of the screened links, or takes a sparse start of its size if that is better, and swaps
// one link at a time for as long as that helps.
Needs replay_subset_search(const Study& study, const Scheme& scheme, Situation at,
                           const Results& results);

}  // namespace tollsweep
