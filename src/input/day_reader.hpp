// Reads what may differ from period to period: the links' columns, the trip tables and the counts.
// A study with no periods is read as one that has no name.
#pragma once

#include <list>
#include <memory>

#include "tollsweep/input/reading.hpp"
#include "tollsweep/input/rows.hpp"

namespace tollsweep {

class DayReader {
 public:
  // Reads the links. Keeps a reference.
  explicit DayReader(Reading& reading);

  // Those of the first period. The others have the same rows.
  LinkFile& link_file() { return link_file_; }

  // With no demand. A road is open if it ever is.
  Network take_roads();

  // Per class, and then per period. They last as long as this does.
  std::vector<const TripFile*> read_demands();

  // On the links of the day.
  std::vector<Count> read_all_counts(const Network& roads);

  // After all files are read.
  void check_columns();

  // Gives the roads, with their demand, a link for each period.
  void add_periods(Network& network);

 private:
  // What the periods with the same columns share.
  struct Variant {
    NetworkSource source;
    std::unique_ptr<Reading> reading = {};
    Network roads = {};
    std::list<std::pair<DemandSource, TripFile>> tables = {};
  };

  Variant& variant_for(int period);
  Reading& reading_of(int period);
  auto in_period(int period, auto work) const;
  void check_links(const LinkFile& links, const Network& roads) const;
  void gather();

  Reading& reading_;
  std::vector<PeriodSource> periods_;
  std::list<Variant> variants_;
  std::vector<Variant*> variant_of_;  // Per period.
  LinkFile link_file_;
};

}  // namespace tollsweep
