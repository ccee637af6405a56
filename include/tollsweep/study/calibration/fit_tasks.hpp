// A calibration's tasks: the prior at each alpha, then its fits and their folds, and then the
// draws.
#pragma once

#include <functional>

#include "tollsweep/calibration/unknowns.hpp"
#include "tollsweep/study/tasks/search.hpp"

namespace tollsweep {

// The fits and the draws.
void for_each_fit_task(const Study& study, const std::function<void(const TaskKey&)>& visit);
std::int64_t fit_task_count(const Study& study);

Needs replay_calibration(const Study& study, const Results& results);

// Gives a baseline the flows at the counts.
void add_counted_flows(const Study& study, double alpha, Point& baseline);
Point fitted_point(const Study& study, const Unknowns& unknowns, const FitOrder& order);

}  // namespace tollsweep
