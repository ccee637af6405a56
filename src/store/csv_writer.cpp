#include "tollsweep/store/csv_writer.hpp"

#include <cmath>
#include <cstring>

#include "tollsweep/base/errors.hpp"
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

void CsvWriter::end_row() {
  row_.back() = '\n';
  std::fwrite(row_.data(), 1, row_.size(), out_);
  row_.clear();
}

void CsvWriter::finish() {
  if (std::fflush(out_) != 0 || std::ferror(out_) != 0) {
    throw OutputError("cannot write the table: {}", std::strerror(errno));
  }
}

}  // namespace tollsweep
