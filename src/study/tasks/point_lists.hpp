// Fills a point's lists: by link, class, period, zone and OD pair.
#pragma once

#include "tollsweep/pricing/accounts/incidence.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

void set_flows(const Score& score, Point& point);

// By class and by period, where the study has those. Otherwise the totals say it all.
void set_segments(const Network& network, const Score& score, Point& point);

// By zone, and by pair too where the study asks.
void set_incidence(const Network& network, Incidence incidence, bool with_pairs, Point& point);
// `prices` may be empty.
void set_requirements(const Score& score, const Vector& prices, Point& point);

void set_trace(const Trace& trace, Point& point);

}  // namespace tollsweep
