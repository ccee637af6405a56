#include "input/tables/tntp_text.hpp"

#include <algorithm>
#include <cmath>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/tables/table.hpp"
#include "tollsweep/input/tntp.hpp"

namespace tollsweep {
namespace {

constexpr std::string_view kFiller = " \t;,\"";  // What a spreadsheet leaves in empty cells.

std::string_view strip(std::string_view text) {
  const std::size_t begin = text.find_first_not_of(kFiller);
  if (begin == std::string_view::npos) return {};
  return text.substr(begin, text.find_last_not_of(kFiller) + 1 - begin);
}

bool is_origin_line(std::string_view text) { return lower_case(text.substr(0, 6)) == "origin"; }

}  // namespace

TntpKind tntp_kind(const TextFile& file) {
  const std::string start = column_key(std::string_view(file.text).substr(0, 8192));
  const auto has = [&](std::string_view tag) { return start.find(tag) != std::string::npos; };
  if (has("<numberoflinks>") || has("<numberofnodes>")) return TntpKind::kNet;
  if (has("<totalodflow>")) return TntpKind::kTrips;
  if (!has("<endofmetadata>") && !has("<numberofzones>") &&
      !lower_case(file.name).ends_with(".tntp")) {
    return TntpKind::kNone;
  }
  const TntpText text(file);
  return !text.rows.empty() && is_origin_line(text.rows[0].text) ? TntpKind::kTrips
                                                                 : TntpKind::kNet;
}

TntpText::TntpText(const TextFile& source) : file(&source) {
  int number = 0;
  for (const std::string_view whole : split(source.text, '\n')) {
    ++number;
    const std::string_view text = strip(whole);
    if (text.empty()) continue;
    if (const std::size_t close = text.find('>');
        text[0] == '<' && close != std::string_view::npos) {
      if (tags.empty()) rows.clear();  // They were a title.
      const std::string_view value = text.substr(close + 1);
      tags[column_key(text.substr(1, close - 1))] = {number,
                                                     strip(value.substr(0, value.find('~')))};
      continue;
    }
    const bool comment = text[0] == '~' || text[0] == '#';
    const bool data = (text[0] >= '0' && text[0] <= '9') || is_origin_line(text);
    if (rows.empty() && !data) {
      headings.push_back({number, text});
    } else if (!comment) {
      rows.push_back({number, strip(text.substr(0, text.find('~')))});
    }
  }
}

std::optional<double> TntpText::tag_number(const std::string& tag, char decimal_mark) const {
  const auto found = tags.find(column_key(tag));
  if (found == tags.end() || found->second.text.empty()) return std::nullopt;
  const auto& [line, text] = found->second;
  NumberFormat format(decimal_mark, '\t');
  format.observe(text);
  return format.read(text, {file->name, line, "<" + tag + ">"});
}

std::string TntpText::node_id(std::string_view word, int line) const {
  const auto digit = [](char c) { return c >= '0' && c <= '9'; };
  if (!word.empty() && word[0] != '0' && std::ranges::all_of(word, digit)) return std::string(word);
  const auto value = parse_number(word);
  if (!value || *value < 0 || *value > 1e15 || *value != std::floor(*value) ||
      word.find_first_of("eE") != std::string_view::npos) {
    throw InputError("{}:{}: '{}' is not a node number", file->name, line, printable(word));
  }
  return fmt::format("{:.0f}", *value);
}

}  // namespace tollsweep
