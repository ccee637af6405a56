// What a reader has to tell the user, short of an error.
#pragma once

#include <string>
#include <vector>

namespace tollsweep {

struct Findings {
  std::vector<std::string> warnings;     // Something looks wrong. Shown by `check` and by `run`.
  std::vector<std::string> assumptions;  // A guess or default that can change an answer. Likewise.
  std::vector<std::string> notes;        // A rule was applied. Shown by `check`.
};

}  // namespace tollsweep
