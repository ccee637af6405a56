#include <algorithm>

#include "input/tables/tntp_text.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/tntp.hpp"

namespace tollsweep {
namespace {

// Takes the next word off a row. A colon is a word of its own.
std::string_view take_word(std::string_view& row) {
  const auto separates = [](char c) { return c == ' ' || c == '\t' || c == ';' || c == '"'; };
  while (!row.empty() && (separates(row.front()) || row.front() == ',')) row.remove_prefix(1);
  std::size_t end = row.starts_with(':') ? 1 : 0;
  while (!row.starts_with(':') && end < row.size() && !separates(row[end]) && row[end] != ':') {
    ++end;
  }
  std::string_view word = row.substr(0, end);
  row.remove_prefix(end);
  while (word.ends_with(',')) word.remove_suffix(1);
  return word;
}

// Headers round their totals, so only a gap of over a thousandth counts.
void check_total(const TntpText& text, char decimal_mark, double total, int origins,
                 Findings& findings) {
  const auto declared = text.tag_number("TOTAL OD FLOW", decimal_mark);
  if (!declared || std::abs(total - *declared) <= std::max(1e-3 * *declared, 0.5)) return;
  const std::string gap = fmt::format("declares {} trips and has {:.10g}", *declared, total);
  const double zones = text.tag_number("NUMBER OF ZONES", decimal_mark).value_or(0);
  if (total < 0.995 * *declared && origins < zones) {
    throw InputError(
        "{}: the file seems cut short: it {}, from {} of {} zones; if it is whole, "
        "correct <TOTAL OD FLOW>",
        text.file->name, gap, origins, zones);
  }
  findings.warnings.push_back(text.file->name + ": " + gap);
}

}  // namespace

TripFile read_tntp_trips(const TextFile& file, Reading& reading) {
  const TntpText text(file);
  TripFile demand(file.name);
  std::deque<std::string_view> amounts;
  NumberFormat format(reading.source.decimal_mark, '\t');
  int origin = -1;
  int origins = 0;
  for (auto [line, row] : text.rows) {
    if (lower_case(row.substr(0, 6)) == "origin") {
      row.remove_prefix(6);
      const std::string_view word = take_word(row);
      origin = demand.zone(text.node_id(word == ":" ? take_word(row) : word, line));
      ++origins;
    }
    for (std::string_view zone = take_word(row); !zone.empty(); zone = take_word(row)) {
      const bool paired = take_word(row) == ":";
      const std::string_view amount = take_word(row);
      if (origin < 0 || !paired || amount.empty()) {
        throw InputError(
            "{}:{}: '{}' does not begin an entry such as '2 : 100.0;' under an "
            "'Origin' line; the file may be cut short",
            file.name, line, printable(zone));
      }
      const std::string destination = text.node_id(zone, line);
      if (amount.find_first_not_of("0.") == std::string_view::npos && parse_number(amount)) {
        continue;
      }
      format.observe(amount);
      amounts.push_back(amount);
      demand.rows.push_back({line, origin, demand.zone(destination)});
    }
  }
  double total = 0;
  for (int index = 0; index < size_of(amounts); ++index) {
    TripRow& row = demand.rows[index];
    total += row.trips = format.read(amounts[index], {file.name, row.line, "trips"});
  }
  std::erase_if(demand.rows, [](const TripRow& row) { return row.trips == 0; });
  check_total(text, reading.source.decimal_mark, total, origins, reading.findings);
  return demand;
}

}  // namespace tollsweep
