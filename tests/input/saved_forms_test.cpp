// Random tables, saved in random ways, must read back as they were.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "support/fixtures.hpp"
#include "tollsweep/base/random.hpp"
#include "tollsweep/input/csv.hpp"
#include "tollsweep/input/links/gmns.hpp"
#include "tollsweep/input/tntp.hpp"
#include "tollsweep/study/reading/study_file.hpp"

namespace tollsweep {
namespace {

using Cells = std::vector<std::string>;

class Saver {
 public:
  explicit Saver(std::uint64_t seed) : random_(seed) {}

  bool maybe() { return random_() % 2 == 0; }

  // Two decimals, so that the decimal mark is never in doubt.
  double amount() { return static_cast<double>(1 + random_() % 500'000) / 100; }

  std::string number(double value) const {
    std::string text = fmt::format("{:.2f}", value);
    if (decimal_comma_) text[text.size() - 3] = ',';
    return text;
  }

  std::string table(const std::vector<Cells>& rows) {
    std::vector<std::size_t> order(rows[0].size() + 1);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random_);
    std::string text = maybe() ? "Caf\xE9 survey, 2006\n\n" : "";
    for (const Cells& row : rows) {
      for (const std::size_t column : order) {
        std::string cell = column < row.size() ? row[column] : "a \"\"note\"\"; and, more";
        if (&row == rows.data() && maybe()) std::ranges::transform(cell, cell.begin(), toupper);
        if (column == row.size() || cell.find(separator_) != std::string::npos || maybe()) {
          cell = fmt::format("\"{}\"", cell);
        }
        text.append(maybe() ? " " : "").append(cell) += column == order.back() ? '\n' : separator_;
      }
      if (maybe()) text += std::string(random_() % 3, separator_) + "\n";
    }
    return text;
  }

  // `text` is Latin-1.
  std::string bytes(const std::string& text) {
    const auto encoding = random_() % 5;
    const bool marked = maybe();
    const std::string line_end = std::vector{"\n", "\r\n", "\r"}[random_() % 3];
    std::string result =
        marked ? std::vector{"", "\xEF\xBB\xBF", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}[encoding]
               : "";
    for (const char original : text) {
      for (const char c : original == '\n' ? line_end : std::string(1, original)) {
        if (encoding >= 3) {
          result += encoding == 3 ? std::string{c, '\0'} : std::string{'\0', c};
        } else {
          result += encoding > 0 && c == '\xE9' ? "\xC3\xA9" : std::string(1, c);
        }
      }
    }
    return result;
  }

  TextFile file(const std::string& text) { return decode_text("saved", bytes(text), "", findings); }

  NetworkSource source;
  Findings findings;
  Reading reading{source, findings};

 private:
  Random random_;
  char separator_ = ",;\t"[random_() % 3];
  bool decimal_comma_ = maybe();
};

RC_GTEST_PROP(SavedForms, OurLinksAndDemandReadBack, (std::uint64_t seed)) {
  Saver saver(seed);
  const double time = saver.amount();
  const double capacity = saver.amount();
  const LinkRow link =
      read_csv_links(
          saver.file(saver.table(
              {{"link_id", "from node", "to_node", "free_flow_time", "delay", "capacity", "power"},
               {"rue \xE9", "1", "2", saver.number(time), "0", saver.number(capacity), "4"}})),
          saver.reading)
          .rows.at(0);
  RC_ASSERT(link.id == "rue \xC3\xA9");
  RC_ASSERT(link.free_flow_time == time);
  RC_ASSERT(link.capacity == capacity);
  const TripFile demand =
      read_csv_demand(saver.file(saver.table({{"origin", "destination", "trips", "no_travel_cost"},
                                              {"1", "2", saver.number(time), ""},
                                              {"2", "1", "7", saver.number(capacity)}})),
                      saver.reading);
  RC_ASSERT(demand.rows.size() == 2U);
  RC_ASSERT(demand.rows[0].trips == time);
  RC_ASSERT(demand.options[0].cost == kInfinity);
  RC_ASSERT(demand.options[1].cost == capacity);
}

RC_GTEST_PROP(SavedForms, GmnsReadsBack, (std::uint64_t seed)) {
  Saver saver(seed);
  const double length = saver.amount();
  const bool directed = saver.maybe();
  const char* flag = saver.maybe() ? (directed ? "1" : "0") : (directed ? "TRUE" : "false");
  const GmnsFiles files{
      saver.file(saver.table({{"link_id", "from_node_id", "to_node_id", "directed", "length",
                               "free_speed", "lanes", "capacity"},
                              {"1 2", "1", "2", flag, saver.number(length), "60", "2", "900"}})),
      saver.file(saver.table({{"node_id", "zone_id"}, {"1", "5"}, {"2", ""}})),
      saver.file(saver.table({{"long_length", "speed"}, {"km", "kph"}}))};
  const LinkFile links = read_gmns(files, saver.reading);
  RC_ASSERT(links.rows.size() == (directed ? 1U : 2U));
  RC_ASSERT(std::abs(links.rows[0].free_flow_time - length) < 1e-9);
  RC_ASSERT(links.rows[0].capacity == 1800);
  RC_ASSERT(links.zone_nodes.at("5") == Cells{"1"});
}

RC_GTEST_PROP(SavedForms, TntpReadsBack, (std::uint64_t seed)) {
  Saver saver(seed);
  const double time = saver.amount();
  const double trips = saver.amount();
  const std::string title = saver.maybe() ? "2006 network\n\n" : "";
  const char* gap = std::vector{"\t", "  ", " \t", ";"}[seed % 4];
  const char* end = saver.maybe() ? ";\n" : "\n";
  Cells names = {"init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power"};
  Cells values = {"1", "20", "900", "3", saver.number(time), saver.number(0.5), "4"};
  if (saver.maybe()) {
    std::ranges::reverse(names);
    std::ranges::reverse(values);
  }
  const LinkRow link =
      read_tntp_net(
          saver.file(fmt::format("{}<Number of Links> 1\n<END OF METADATA>\n~ {}\n\n{}{}", title,
                                 fmt::join(names, gap), fmt::join(values, gap), end)),
          saver.reading)
          .rows.at(0);
  RC_ASSERT(link.to == "20");
  RC_ASSERT(link.factor.value_or(0) * link.free_flow_time == 0.5 * time);
  const TripFile demand = read_tntp_trips(
      saver.file(fmt::format("{}<TOTAL OD FLOW> {:.0f}\n~ note\nORIGIN 1\n1 : 0{}20:{}{}", title,
                             trips, gap, saver.number(trips), end)),
      saver.reading);
  RC_ASSERT(demand.rows.size() == 1U);
  RC_ASSERT(demand.rows[0].trips == trips);
}

RC_GTEST_PROP(SavedForms, StudiesReadBack, (std::uint64_t seed)) {
  Saver saver(seed);
  const double alpha = saver.amount();
  const ScratchFolder folder;
  folder.write("links.csv",
               "link_id,from_node,to_node,free_flow_time,delay,capacity,power\n1,1,2,1,1,1,1\n");
  folder.write("demand.csv", "origin,destination,trips\n1,2,3\n");
  const std::string text = fmt::format(
      "{1}network:\n{0}links: links.csv\n\n{0}demand: demand.csv  \nalpha: {2}\nschemes:\n{0}- "
      "name: p\xE9"
      "age\n{0}  tolls: {{1: 2}}\n",
      saver.maybe() ? "\t" : "  ", saver.maybe() ? "# A title\n---\n" : "", alpha);
  const Study study = load_study(folder.write("study.yaml", saver.bytes(text))).study;
  RC_ASSERT(study.alphas == Vector{alpha});
  RC_ASSERT(study.schemes.at(0).name ==
            "p\xC3\xA9"
            "age");
}

}  // namespace
}  // namespace tollsweep
