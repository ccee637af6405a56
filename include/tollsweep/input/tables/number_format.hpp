// Numbers as spreadsheets write them: 1800.5, 1800,5, 1.800,5, 1,800.5 or 1 800,5.
#pragma once

#include <string>
#include <string_view>

namespace tollsweep {

// Where a value stands, for messages.
struct Place {
  const std::string& file;
  int line;
  std::string_view field;
};

// One file has one decimal mark. A number such as 1,800 does not show which, so every number is
// observed before any is read.
class NumberFormat {
 public:
  // `stated_mark` is '.' or ',', or 0 to infer it. `separator` is the one between fields.
  NumberFormat(char stated_mark, char separator) : stated_(stated_mark), separator_(separator) {}

  void observe(std::string_view text);

  // A number that is not negative. It may be infinite only with `infinite_allowed`.
  double read(std::string_view text, const Place& place, bool infinite_allowed = false) const;

 private:
  char mark_for(std::string_view text, const Place& place) const;

  char stated_;
  char separator_;
  bool saw_point_ = false;
  bool saw_comma_ = false;
};

}  // namespace tollsweep
