// A day's periods, as they stand in a sentence.
#pragma once

#include "tollsweep/study/point.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// Those that the arcs lie in: "every period", "am and pm", or a count of many.
std::string periods_in_words(const Network& network, const std::vector<int>& arcs);

// Such as "5.17 in am and 2.4 in midday". Empty where they are many, or one is missing.
std::string levels_in_words(const Network& network, const Vector& levels);

// When a tariff charges, such as "in am and midday (x 0.5)". Empty without periods.
std::string schedule_in_words(const Network& network, const Tariff& tariff);

// These two are whole sentences, or empty.
std::string year_in_words(const Study& study, const Point& point);
std::string moves_in_words(const Network& network, const Point& point);

}  // namespace tollsweep
