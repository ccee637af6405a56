// CSV at full precision.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace tollsweep {

class CsvWriter {
 public:
  // With `guard_formulas`, text that a spreadsheet would run gets an apostrophe in front.
  CsvWriter(std::FILE* out, bool guard_formulas) : out_(out), guard_formulas_(guard_formulas) {}

  // The shortest digits that give the number back; nothing for a missing one.
  void cell(double value);
  void cell(std::string_view text);

  template <typename... Values>
  void cells(const Values&... values) {
    (cell(values), ...);
  }

  void end_row();

  // Throws OutputError where anything could not be written.
  void finish();

 private:
  std::FILE* out_;
  bool guard_formulas_;
  std::string row_;
};

}  // namespace tollsweep
