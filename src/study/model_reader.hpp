// The `model` section of a study file.
#pragma once

#include "study/setting.hpp"
#include "tollsweep/input/findings.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// Unless `routes_by_default`, a large network gets trees where no key asks for routes.
void read_model(const Setting& section, bool routes_by_default, Study& study, Findings& findings);

// Warns where the model is stretched at the study's alphas.
void check_model(const Study& study, Findings& findings);

}  // namespace tollsweep
