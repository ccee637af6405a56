// The groups /study, /network and /demand, with which a store explains itself.
#pragma once

#include "store/array_writer.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

Dimension link_dimension(hid_t group, const Network& network);

void write_study_groups(hid_t file, const Study& study);

StudySource read_study_source(hid_t file);
std::map<std::string, std::string> read_settings(hid_t file);

}  // namespace tollsweep
