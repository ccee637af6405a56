// CSV at full precision.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "tollsweep/store/exports/table_writer.hpp"

namespace tollsweep {

class CsvWriter final : public TextWriter {
 public:
  // With `guard_formulas`, text that a spreadsheet would run gets an apostrophe in front.
  CsvWriter(std::FILE* out, bool guard_formulas)
      : TextWriter(out), guard_formulas_(guard_formulas) {}

  void cell(double value) override;
  void cell(std::string_view text) override;
  void end_row(std::span<const int> arcs) override;

 private:
  bool guard_formulas_;
  std::string row_;
};

// Makes a CSV file of what `fill` writes. Throws OutputError.
void write_csv(const std::filesystem::path& path, const std::function<void(TableWriter&)>& fill,
               bool guard_formulas = false);

}  // namespace tollsweep
