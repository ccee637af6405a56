#include "study/reading/setting.hpp"

#include <algorithm>
#include <set>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

constexpr std::string_view kPeriodMark = "{period}";

constexpr const char* kCommaHint = "; decimals take a point, and a list takes brackets";
constexpr double kMostExtraValues = 1.5e6;  // Reading them takes about a second.
constexpr int kMostMergeDepth = 20;

std::string indent_with_spaces(std::string_view text, int tab_width) {
  std::string result;
  bool indenting = true;
  for (const char c : text) {
    indenting = c == '\n' || (indenting && (c == ' ' || c == '\t'));
    result += indenting && c == '\t' ? std::string(tab_width, ' ') : std::string(1, c);
  }
  return result;
}

// YAML forbids tabs in indentation, but editors put them there, at one of the usual widths.
YAML::Node load(std::string_view text) {
  for (int tab_width = 2;; tab_width *= 2) {
    try {
      return YAML::Load(indent_with_spaces(text, tab_width));
    } catch (const YAML::Exception&) {
      if (tab_width == 8 || text.find('\t') == std::string_view::npos) throw;
    }
  }
}

// YAML::Load ignores a second document, and YAML::LoadAll never ends on some malformed input.
void require_one_document(const std::string& file, std::string_view text) {
  int line = 0;
  bool begun = false;
  bool ended = false;
  for (const std::string_view row : split(text, '\n')) {
    ++line;
    if (trim(row).empty() || trim(row).starts_with('#') || row.starts_with('%')) continue;
    const bool marker = row.starts_with("---") || row.starts_with("...");
    if (ended && !marker) {
      throw InputError("{}:{}: a study is one YAML document, and a second begins here", file, line);
    }
    ended = begun && marker;
    begun = begun || !marker;
  }
}

}  // namespace

bool Setting::is_word(std::string_view word) const {
  return present_ && node_.IsScalar() && lower_case(node_.Scalar()) == word;
}

Setting::Setting(std::shared_ptr<Source> source, const YAML::Node& node, std::string path, int line,
                 bool present)
    : source_(std::move(source)),
      node_(node),
      path_(std::move(path)),
      line_(line),
      present_(present) {}

Setting Setting::parse(const std::string& file, const std::string& text, bool limited) {
  // A file without aliases stays far below this, whatever its size.
  const double budget = limited ? kMostExtraValues + static_cast<double>(text.size()) : kInfinity;
  require_one_document(file, text);
  try {
    return {std::make_shared<Source>(Source{file, budget}), load(text), "", 1, true};
  } catch (const YAML::Exception& error) {
    throw InputError("{}:{}: not valid YAML: {}", file, error.mark.line + 1,
                     printable(error.msg, 200));
  }
}

Setting Setting::child(const YAML::Node& node, const std::string& suffix,
                       const YAML::Node& marked) const {
  const bool dotted = !path_.empty() && !suffix.starts_with('[');
  return {source_, node, path_ + (dotted ? "." : "") + suffix, marked.Mark().line + 1, true};
}

void Setting::fail(const std::string& problem) const {
  throw InputError("{}:{}: {}{}{}", source_->file, line_, path_, path_.empty() ? "" : ": ",
                   problem);
}

std::vector<std::pair<Setting, Setting>> Setting::entries() const {
  std::vector<std::pair<Setting, Setting>> result;
  if (!present_ || node_.IsNull()) return result;
  if (!node_.IsMap()) fail("expected keys with values, as in 'key: value'");
  std::set<std::string> seen;
  add_entries(node_, 0, seen, result);
  return result;
}

// A map's own keys come before merged ones, and an earlier merge before a later one.
void Setting::add_entries(const YAML::Node& map, int depth, std::set<std::string>& seen,
                          std::vector<std::pair<Setting, Setting>>& result) const {
  if (!map.IsMap() || depth > kMostMergeDepth)
    fail("'<<' takes an alias of a map, or a list of them");
  spend(1 + static_cast<double>(map.size()) / 4);
  std::vector<YAML::Node> merged;
  for (const auto& entry : map) {
    const Setting key{source_, entry.first, path_, entry.first.Mark().line + 1, true};
    if (key.text() == "<<") {
      if (!entry.second.IsSequence()) merged.push_back(entry.second);
      for (std::size_t i = 0; entry.second.IsSequence() && i < entry.second.size(); ++i)
        merged.push_back(entry.second[i]);
    } else if (seen.insert(key.text()).second) {
      result.emplace_back(key, child(entry.second, printable(key.text()), entry.first));
    } else if (depth == 0) {
      key.fail("key '" + printable(key.text()) + "' appears twice");
    }
  }
  for (const YAML::Node& other : merged) add_entries(other, depth + 1, seen, result);
}

void Setting::spend(double values) const {
  source_->budget -= values;
  if (source_->budget < 0) {
    fail(fmt::format(
        "through its aliases or link sets the study passes the limit of {:.0f} values; give "
        "long profiles as {{from, to, points}}, or split the study",
        kMostExtraValues));
  }
}

void Setting::allow_keys(const std::vector<std::string>& known) const {
  for (const auto& [key, value] : entries()) {
    const std::string name = key.text();
    if (std::ranges::count(known, name) > 0) continue;
    key.fail(fmt::format(
        "unknown key '{}'{}", printable(name),
        parse_number(name) ? kCommaHint : "; did you mean '" + nearest(name, known) + "'?"));
  }
}

Setting Setting::operator[](const std::string& key) const {
  for (const auto& [name, value] : entries()) {
    if (name.text() == key) return value;
  }
  return {source_, YAML::Node(), path_.empty() ? key : path_ + "." + key, line_, false};
}

Setting Setting::required(const std::string& key) const {
  Setting value = (*this)[key];
  if (!value) fail("the key '" + key + "' is missing");
  return value;
}

std::vector<Setting> Setting::items() const {
  if (!present_ || node_.IsNull()) return {};
  if (!is_list()) return {*this};
  spend(static_cast<double>(node_.size()));
  std::vector<Setting> result;
  result.reserve(node_.size());
  for (const YAML::Node& item : node_) {
    result.push_back(child(item, fmt::format("[{}]", result.size() + 1), item));
  }
  return result;
}

std::string Setting::text() const {
  if (!node_.IsScalar() || node_.Scalar().empty()) fail("expected a single value");
  constexpr std::size_t kBytesPerValue = 100;
  if (node_.Scalar().size() > kBytesPerValue)
    spend(static_cast<double>(node_.Scalar().size()) / kBytesPerValue);
  if (node_.Scalar().find('\0') != std::string::npos) fail("text cannot hold a zero byte");
  return node_.Scalar();
}

std::string Setting::name() const {
  std::string whole = text();
  if (whole.size() > 1000) fail("a name has at most 1000 bytes");
  return whole;
}

std::filesystem::path Setting::file(const std::filesystem::path& folder) const {
  std::filesystem::path path = folder / text();
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) {
    fail(fmt::format("there is no file {}; paths are relative to the study file",
                     printable(path.string(), 400)));
  }
  return path;
}

bool Setting::boolean() const {
  bool value = false;
  if (!YAML::convert<bool>::decode(node_, value)) fail("expected true or false");
  return value;
}

double Setting::number(double least, double most) const {
  const std::string word = text();
  const auto value = parse_number(word);
  if (!value || std::isinf(*value)) {
    fail(fmt::format("'{}' is not a finite number{}", printable(word),
                     word.find(',') == std::string::npos ? "" : kCommaHint));
  }
  if (*value < least || *value > most) {
    fail(most < kInfinity ? fmt::format("{} is outside [{}, {}]", word, least, most)
                          : fmt::format("{} is {}; it must be at least {}", word,
                                        *value < 0 ? "negative" : "too small", least));
  }
  return *value;
}

double Setting::positive(double most) const {
  const double value = number(0, most);
  if (value == 0) fail("it must be above 0");
  return value;
}

int Setting::whole(int least, int most) const {
  const double value = number(least, most);
  if (value != std::floor(value)) fail(text() + " is not a whole number");
  return static_cast<int>(value);
}

int Setting::one_of(std::span<const std::string_view> words) const {
  const auto found = std::ranges::find(words, lower_case(text()));
  if (found != words.end()) return static_cast<int>(found - words.begin());
  const std::vector<std::string> all(words.begin(), words.end());
  fail(fmt::format("'{}' is not one of {}; did you mean '{}'?", printable(text()), list_some(all),
                   nearest(text(), all)));
}

Setting Setting::called(const std::string& name) const {
  return {source_, node_,
          fmt::format("{}['{}']", path_.substr(0, path_.rfind('[')), printable(name)), line_,
          present_};
}

Setting Setting::in_period(const std::string& name) const {
  if (!names_period()) return *this;
  std::string filled = text();
  for (std::size_t at = 0; (at = filled.find(kPeriodMark, at)) != std::string::npos;
       at += name.size())
    filled.replace(at, kPeriodMark.size(), name);
  return {source_, YAML::Node(filled), path_, line_, true};
}

bool Setting::names_period() const {
  return std::ranges::any_of(items(), [](const Setting& item) {
    return item.text().find(kPeriodMark) != std::string::npos;
  });
}

Levels Setting::levels(double least, double most) const {
  if (is_map()) {
    allow_keys({"from", "to", "points"});
    const double from = required("from").number(least, most);
    const double to = required("to").number(least, most);
    // A count past the limit on a study's size is refused with that limit, by the caller.
    const double points = std::min(required("points").number(1), 1e18);
    if (points != std::floor(points)) required("points").fail("it must be a whole number");
    if ((to < from && least >= 0) || (to == from && points > 1)) {
      fail(fmt::format("the range from {} to {} is empty; 'to' must be above 'from'", from, to));
    }
    if (to != from && points == 1) required("points").fail("a range needs at least 2 points");
    if (points > 1 && points < 1e9 && std::abs(to - from) < 1e-13 * std::abs(to) * points) {
      fail("the points are too close together to tell apart");
    }
    return {from, to, static_cast<std::int64_t>(points)};
  }
  Vector values;
  std::set<double> seen;
  for (const Setting& item : items()) {
    if (!seen.insert(values.emplace_back(item.number(least, most))).second) {
      item.fail(item.text() + " appears twice");
    }
  }
  if (values.empty()) fail("it is empty; give a number, a list, or {from, to, points}");
  return Levels(std::move(values));
}

}  // namespace tollsweep
