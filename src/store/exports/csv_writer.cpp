#include "tollsweep/store/exports/csv_writer.hpp"

#include <fmt/format.h>

#include <cmath>

#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

bool is_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos &&
         !parse_number(text);
}

}  // namespace

void CsvWriter::cell(double value) {
  if (!std::isnan(value)) fmt::format_to(std::back_inserter(row_), "{}", value + 0.0);
  row_ += ',';
}

void CsvWriter::cell(std::string_view text) {
  const bool quoted = text.find_first_of(",;\"\t\r\n") != std::string_view::npos;
  if (quoted) row_ += '"';
  if (guard_formulas_ && is_formula(text)) row_ += '\'';
  for (const char c : text) row_.append(c == '"' ? 2 : 1, c);
  row_ += quoted ? "\"," : ",";
}

void CsvWriter::end_row(std::span<const int> /*arcs*/) {
  row_.back() = '\n';
  write(row_);
  row_.clear();
}

void write_csv(const std::filesystem::path& path, const std::function<void(TableWriter&)>& fill,
               bool guard_formulas) {
  const auto file = create_file(path);
  CsvWriter csv(file.get(), guard_formulas);
  fill(csv);
  csv.finish();
}

}  // namespace tollsweep
