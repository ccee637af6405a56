// What this process's solver is busy with, for the progress display on another thread.
#pragma once

#include <string>

namespace tollsweep {

void set_stage(std::string stage);
std::string current_stage();

}  // namespace tollsweep
