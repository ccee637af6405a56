#include "cli/text_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/reporting/number_words.hpp"

namespace tollsweep {
namespace {

constexpr std::size_t kScreenWidth = 100;

constexpr std::size_t kGap = 2;  // Before each column.
constexpr std::size_t kNameCell = 20;
constexpr std::size_t kListCell = 30;

// In characters, of which one may take several bytes.
std::size_t width_of(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

std::string lines_of(const std::vector<TextRow>& rows, const std::vector<int>& columns,
                     const std::vector<std::size_t>& widths) {
  std::string text;
  for (const TextRow& row : rows) {
    std::string line;
    for (const int i : columns) line += std::string(widths[i] - width_of(row[i]), ' ') + row[i];
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

}  // namespace

std::string table(const std::string& title, const std::vector<TextRow>& rows, int keys) {
  if (rows.size() < 2) return {};
  std::vector<std::size_t> widths(rows[0].size());
  for (const TextRow& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!row[i].empty()) widths[i] = std::max(widths[i], kGap + width_of(row[i]));
    }
  }
  std::vector<int> key_columns(keys);
  std::iota(key_columns.begin(), key_columns.end(), 0);
  const std::size_t key_width =
      std::accumulate(widths.begin(), widths.begin() + keys, std::size_t{0});
  int end = size_of(widths);
  bool remarks = rows[0].back().empty() && key_width + widths[keys] + widths.back() <= kScreenWidth;
  if (remarks) --end;
  std::string text = "\n" + wrapped(title, 0, 2);
  for (int next = keys; next < end; remarks = false) {
    if (next > keys) text += "\n";
    std::vector<int> columns = key_columns;
    std::size_t width = key_width + (remarks ? widths.back() : 0);
    do {
      width += widths[columns.emplace_back(next++)];
    } while (next < end && width + widths[next] <= kScreenWidth);
    if (remarks) columns.push_back(end);
    text += lines_of(rows, columns, widths);
  }
  return text;
}

std::string wrapped(std::string_view text, int first_indent, int indent) {
  std::string lines;
  std::string line(first_indent, ' ');
  bool is_blank = true;
  for (bool opens_sentence = true; !text.empty();) {
    const std::string_view word = text.substr(0, text.find(' '));
    const std::size_t stop = text.find(". ");
    const std::string_view sentence =
        text.substr(0, stop == std::string_view::npos ? stop : stop + 1);
    if (!is_blank &&
        width_of(line) + 1 + width_of(opens_sentence ? sentence : word) > kScreenWidth) {
      lines += std::exchange(line, std::string(indent, ' ')) + "\n";
    } else if (!is_blank) {
      line += ' ';
    }
    line += word;
    is_blank = false;
    opens_sentence = word.ends_with('.');
    text.remove_prefix(std::min(text.size(), word.size() + 1));
  }
  return is_blank ? lines : lines + line + "\n";
}

std::string name_text(std::string_view name) { return printable(name, kNameCell); }

std::string figure(double value) {
  if (std::isnan(value)) return "";
  const double size = std::abs(value);
  if (size >= 1e12) return fmt::format("{:.6g}", value);
  return fmt::format("{:.{}f}", value, size >= 1e5 ? 0 : 3);
}

std::string figure(double value, double error) {
  const auto both = with_error(value, error);
  return both ? both->first + " ± " + both->second : figure(value);
}

std::string toll_text(const Vector& tolls) {
  if (tolls.empty()) return "none";
  const auto [least, most] = std::ranges::minmax(tolls);
  if (least == most) return fmt::format("{:#.4g}", least);
  const std::string list = fmt::format("{:#.4g}", fmt::join(tolls, " "));
  return list.size() > kListCell ? fmt::format("{:.4g} to {:.4g}", least, most) : list;
}

std::string links_text(const Study& study, const Design& design) {
  const std::string label = study.label(design.arcs);
  if (label.empty()) return "none";
  const int roads = size_of(roads_of(study.network(), design.arcs));
  if (label.size() > kListCell && roads > 1) return counted(roads, "link");
  return printable(label, kListCell);
}

}  // namespace tollsweep
