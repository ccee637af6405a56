// Which links are most worth adding to a design.
#pragma once

#include "tollsweep/pricing/scoring/toll_problem.hpp"
#include "tollsweep/pricing/search/search_options.hpp"

namespace tollsweep {

// Of a large network's thousands of links, a step can follow up about so many.
inline constexpr int kLinksWorthTrying = 8;

struct Screening {
  int breadth;  // The shortlist is as long as suits so many links.
  int most = breadth;
};

// Up to `most` of the candidates outside `design`, the most promising first. On a small network
// those are the steepest. Of a large one's thousands, few can be followed up, and the steepest
// often peak at once. So there a shortlist is ranked by trying one toll on each, and those that
// cannot win are left out.
std::vector<int> screen_candidates(TollProblem& problem, const Design& design,
                                   std::vector<int> candidates, const SearchOptions& search,
                                   Screening screening);

}  // namespace tollsweep
