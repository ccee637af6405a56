#include <span>

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/demand/matrix_text.hpp"
#include "tollsweep/input/tables/number_format.hpp"
#include "tollsweep/input/tables/row_reader.hpp"

namespace tollsweep {
namespace {

struct Word {
  int line;
  std::string_view text;
};

class VisumReader {
 public:
  VisumReader(const TextFile& file, Reading& reading)
      : name_(file.name),
        format_(reading.source.decimal_mark, '\t'),
        demand_(file.name),
        scaled_(reading.source.capacity_scale || reading.source.demand_scale != 1) {
    int number = 0;
    bool in_names = false;
    for (const std::string_view whole : split(file.text, '\n')) {
      ++number;
      const std::string_view line = trim(whole);
      if (line.starts_with('$') && !kind_.empty()) {
        if (!lower_case(line).starts_with("$names")) {
          throw InputError(
              "{}:{}: a second matrix or section begins here; give each matrix a file of its own, "
              "or add them up in Visum",
              name_, number);
        }
        in_names = true;
      }
      if (in_names) continue;
      if (line.starts_with('$')) kind_ = lower_case(split_words(line, "; \t,")[0]);
      if (line.starts_with('$') || line.starts_with('*')) continue;
      for (const std::string_view word : split_words(line, " \t;")) {
        words_.push_back({number, word});
        format_.observe(word);
      }
    }
  }

  // After the letter of the format, M says that a means of transport comes first, and N that the
  // period and the factor are left out.
  TripFile read(Findings& findings) {
    if (!kind_.starts_with("$o") && !kind_.starts_with("$v")) {
      throw InputError("{}: Visum's format {} is not read; save the matrix as $O or $V", name_,
                       printable(kind_));
    }
    if (kind_.find('m') != std::string::npos) skip_line();
    if (kind_.find('n') == std::string::npos) {
      tell_of_period(findings);
      factor_ = number("the factor");
    }
    if (factor_ != 1) {
      findings.notes.push_back(
          fmt::format("{}: trips are multiplied by its factor, {}", name_, factor_));
    }
    if (kind_[1] == 'o') {
      read_pairs();
    } else {
      read_rows();
    }
    return std::move(demand_);
  }

 private:
  const Word& take() {
    if (next_ == words_.size()) throw InputError("{}: the matrix is cut short", name_);
    return words_[next_++];
  }

  void skip_line() {
    const int line = take().line;
    while (next_ < words_.size() && words_[next_].line == line) ++next_;
  }

  // It is written as hours, a point and minutes.
  void tell_of_period(Findings& findings) {
    const std::size_t first = next_;
    skip_line();
    if (next_ - first != 2 || scaled_) return;
    const auto hours = [&](std::size_t at) {
      std::string text(words_[at].text);
      std::ranges::replace(text, ',', '.');
      std::ranges::replace(text, ':', '.');
      const double time = parse_number(text).value_or(kMissing);
      return std::floor(time) + (time - std::floor(time)) * 100 / 60;
    };
    const double span = hours(first + 1) - hours(first);
    if (!(span > 0) || std::abs(span - 1) < 0.01) return;
    findings.warnings.push_back(
        fmt::format("{0}: its trips cover {1:.4g} hours. If the capacities are hourly, set "
                    "network.capacity_scale: {1:.4g}, or a demand_scale of the peak hour's share",
                    name_, span));
  }

  double number(std::string_view what) {
    const Word& word = take();
    return format_.read(word.text, {name_, word.line, what});
  }

  int zone() { return demand_.zone(clean_id(take().text)); }

  void add(int origin, int destination) {
    const double trips = factor_ * number("trips");
    if (trips > 0) demand_.rows.push_back({words_[next_ - 1].line, origin, destination, trips});
  }

  void read_pairs() {
    while (next_ < words_.size()) {
      const int line = words_[next_].line;
      const auto is_on_line = [&](std::size_t at) {
        return at < words_.size() && words_[at].line == line;
      };
      if (!is_on_line(next_ + 2) || is_on_line(next_ + 3)) {
        throw InputError("{}:{}: an origin, a destination and trips are expected", name_, line);
      }
      const int origin = zone();
      add(origin, zone());
    }
  }

  void read_rows() {
    const double count = number("the number of zones");
    if (const auto left = static_cast<double>(words_.size() - next_);
        count != std::floor(count) || left != count * (count + 1)) {
      throw InputError("{}: {} zones need {} numbers after their count, and there are {}", name_,
                       count, count * (count + 1), left);
    }
    std::vector<int> zones(static_cast<std::size_t>(count));
    for (int& each : zones) each = zone();
    for (const int origin : zones) {
      for (const int destination : zones) add(origin, destination);
    }
  }

  const std::string& name_;
  NumberFormat format_;
  TripFile demand_;
  bool scaled_;  // Whether the study has matched the periods of trips and capacities itself.
  std::string kind_;
  std::vector<Word> words_;
  std::size_t next_ = 0;
  double factor_ = 1;
};

}  // namespace

bool is_visum_matrix(const TextFile& file) { return trim(file.text).starts_with('$'); }

TripFile read_visum_matrix(const TextFile& file, Reading& reading) {
  return VisumReader(file, reading).read(reading.findings);
}

}  // namespace tollsweep
