// The `periods` section of a study, and the keys that name periods.
#pragma once

#include "study/reading/link_selection.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// All but their closed links. None without the section.
std::vector<PeriodSource> read_periods(const Setting& root, const std::filesystem::path& folder);

// Refuses, at `key`, a period that would get the whole day's trips.
void require_own_trips(const Setting& key, const PeriodSource& period);

// Closes those links.
void complete_periods(const Setting& root, const LinkSelector& selector,
                      const NetworkSource& source, Network& network);

// Refuses, at `key`, what cannot go with retiming.
void check_retiming(const Setting& key, const Network& network, const ModelOptions& model);

// Refuses what else is at odds with the day, and warns of what looks so.
void check_day(const Setting& root, const SelectionFiles* files, const Study& study,
               Findings& findings);

int read_period(const Setting& name, const Network& network);

// One name, or a list. They come sorted.
std::vector<int> read_period_list(const Setting& names, const Network& network);

// A scheme's `periods` and `by_period`. The scheme has its kind and its links.
void read_schedule(const Setting& entry, const Network& network, Scheme& scheme);

}  // namespace tollsweep
