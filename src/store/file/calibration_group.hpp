// A calibration's settings, in /study/calibration.
#pragma once

#include "tollsweep/input/tables/hdf5.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// Both do nothing where the study is not a calibration.
void write_calibration_group(hid_t study_group, const Study& study);
void read_calibration_group(hid_t study_group, Study& study);

}  // namespace tollsweep
