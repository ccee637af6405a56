// The results as labelled arrays, for h5py, xarray and the like. The program itself reads only the
// journal, from which these are made afresh each time the store is published.
#pragma once

#include "tollsweep/input/tables/hdf5.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

void write_result_arrays(hid_t file, const Study& study, const Results& results);

}  // namespace tollsweep
