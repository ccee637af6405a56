// The `model` section of a study file.
#pragma once

#include "study/reading/setting.hpp"
#include "tollsweep/input/findings.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// `stored` is as in ReadingOptions.
void read_model(const Setting& section, std::map<std::string, std::string> stored, Study& study,
                Findings& findings);

// Warns where the model is stretched at the study's alphas.
void check_model(const Study& study, Findings& findings);

}  // namespace tollsweep
