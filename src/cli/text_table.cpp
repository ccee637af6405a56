#include "cli/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

// In characters, of which one may take several bytes.
std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

}  // namespace

std::string table(const std::string& title, const std::vector<TextRow>& rows) {
  if (rows.size() < 2) return {};
  std::vector<std::size_t> widths(rows[0].size());
  for (const TextRow& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width_of(row[i]));
  }
  std::string text = "\n" + title + "\n";
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i)
      line += std::string(2 + widths[i] - width_of(row[i]), ' ') + row[i];
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

std::string figure(double value) {
  if (std::isnan(value)) return "";
  const double size = std::abs(value);
  if (size >= 1e12) return fmt::format("{:.6g}", value);
  return fmt::format("{:.{}f}", value, size >= 1e5 ? 0 : 3);
}

std::string figure(double value, double error) {
  constexpr double kRounding = 1e-9;
  if (!(error > kRounding * std::abs(value))) return figure(value);
  const int place = static_cast<int>(std::floor(std::log10(error))) - 1;
  const auto rounded = [&](double number) {
    const double unit = std::pow(10.0, place);
    return fmt::format("{:.{}f}", std::round(number / unit) * unit + 0.0, std::max(0, -place));
  };
  return rounded(value) + " ± " + rounded(error);
}

std::string toll_text(const Vector& tolls) {
  if (tolls.empty()) return "none";
  const auto [least, most] = std::ranges::minmax(tolls);
  if (least == most) return fmt::format("{:#.4g}", least);
  if (tolls.size() > 5) return fmt::format("{:.4g} to {:.4g}", least, most);
  std::string text;
  for (const double toll : tolls) text += fmt::format("{}{:#.4g}", text.empty() ? "" : " ", toll);
  return text;
}

std::string links_text(const Study& study, const Design& design) {
  const std::string label = study.label(design.arcs);
  return label.size() > 30 && design.arcs.size() > 1 ? counted(size_of(design.arcs), "link")
                                                     : printable(label);
}

}  // namespace tollsweep
