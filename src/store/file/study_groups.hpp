// The group /study, which with /network and /demand is all that a reader needs of the study: no
// name is left to resolve and no default to fill in.
#pragma once

#include <climits>

#include "store/file/network_groups.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

void write_study_groups(hid_t file, const Study& study);

Study read_study(hid_t file, int format);

// Parts of it. Format 1 has the first two alone, and there the third is empty.
StudySource read_study_source(hid_t file);
std::map<std::string, std::string> read_settings(hid_t file);
std::vector<Scheme> read_stored_schemes(hid_t file, int arc_count = INT_MAX);

}  // namespace tollsweep
