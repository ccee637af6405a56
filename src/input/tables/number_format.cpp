#include "tollsweep/input/tables/number_format.hpp"

#include <algorithm>
#include <cmath>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

bool all_digits(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

// Whether `text` is whole digits in groups of three, as in 12,345,678.
bool is_grouped(std::string_view text, char separator) {
  const std::size_t first = text.find(separator);
  if (first == 0 || first > 3 || text.front() == '0' || (text.size() - first) % 4 != 0) {
    return false;
  }
  for (std::size_t at = first; at < text.size(); at += 4) {
    if (text[at] != separator || !all_digits(text.substr(at + 1, 3))) return false;
  }
  return all_digits(text.substr(0, first));
}

std::optional<double> parse_with(std::string_view text, char mark) {
  if (mark == '.' || text.find('.') == std::string_view::npos) {
    if (const auto plain = parse_number(text)) return plain;
  }
  const std::string_view whole = text.substr(0, text.find(mark));
  std::string plain(whole);
  for (const char separator : {mark == '.' ? ',' : '.', ' ', '\''}) {
    if (is_grouped(whole, separator)) std::erase(plain, separator);
  }
  if (plain.find('.') != std::string::npos) return std::nullopt;
  if (whole.size() < text.size()) plain.append(".").append(text.substr(whole.size() + 1));
  return parse_number(plain);
}

}  // namespace

void NumberFormat::observe(std::string_view text) {
  const bool has_comma = text.find(',') != std::string_view::npos;
  if (!has_comma && (saw_point_ || text.find('.') == std::string_view::npos)) return;
  const bool with_point = parse_with(text, '.').has_value();
  const bool with_comma = parse_with(text, ',').has_value();
  saw_point_ = saw_point_ || (with_point && !with_comma);
  saw_comma_ = saw_comma_ || (with_comma && !with_point);
}

char NumberFormat::mark_for(std::string_view text, const Place& place) const {
  if (stated_ != 0) return stated_;
  if (saw_point_ != saw_comma_) return saw_point_ ? '.' : ',';
  const auto with_point = parse_with(text, '.');
  const auto with_comma = parse_with(text, ',');
  if (!with_point || !with_comma || *with_point == *with_comma) return with_comma ? ',' : '.';
  // With no evidence either way, the mark that goes with the separator is taken at face value.
  const char usual = separator_ == ';' ? ',' : '.';
  if (!saw_point_ && text.find(usual) != std::string_view::npos) return usual;
  throw InputError("{}:{}: {} '{}' could be {} or {}; set network.decimal_mark to point or comma",
                   place.file, place.line, place.field, text, *with_point, *with_comma);
}

double NumberFormat::read(std::string_view text, const Place& place, bool infinite_allowed) const {
  if (text.empty()) {
    throw InputError("{}:{}: {} is blank; a number is needed", place.file, place.line, place.field);
  }
  const auto value = parse_with(text, mark_for(text, place));
  if (!value || (std::isinf(*value) && !infinite_allowed)) {
    throw InputError("{}:{}: {} is '{}'; a finite number is needed", place.file, place.line,
                     place.field, printable(text));
  }
  if (*value < 0) {
    throw InputError("{}:{}: {} is {}; it cannot be negative", place.file, place.line, place.field,
                     text);
  }
  return *value;
}

}  // namespace tollsweep
