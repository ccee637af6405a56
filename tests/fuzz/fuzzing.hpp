// What the fuzz targets share. Any exception but an InputError is a find.
#pragma once

#include <cstdint>
#include <cstdlib>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/network_assembly.hpp"
#include "tollsweep/input/tables/text_file.hpp"

namespace tollsweep {

// The input holds several files, separated by form feeds.
class FuzzInput {
 public:
  FuzzInput(const std::uint8_t* data, std::size_t size)
      : parts_(split({reinterpret_cast<const char*>(data), size}, '\f')) {
    source.drop_unroutable = true;
    source.units_per_hour = 60;
  }

  TextFile file(std::size_t index) {
    refuse_foreign_format("fuzz.mtx", parts_[index % parts_.size()]);
    return decode_text("fuzz", parts_[index % parts_.size()], "", findings);
  }

  std::optional<TextFile> optional_file(std::size_t index) {
    if (index >= parts_.size()) return std::nullopt;
    return file(index);
  }

  // What a reader accepts must be fit to solve.
  void assemble(const LinkFile& links, const TripFile& demand) {
    Network network = assemble_links(links, reading);
    add_demand(links, std::vector(source.classes.size(), &demand), reading, network);
    for (const Link& link : network.links) {
      const double total = link.free_flow_time + link.delay + link.capacity + link.power +
                           link.fixed_cost + link.shape + link.preload;
      if (!(total >= 0)) std::abort();
    }
    for (const OdPair& pair : network.pairs) {
      if (!(pair.trips >= 0) || pair.origin == pair.destination) std::abort();
    }
  }

  NetworkSource source;
  Findings findings;
  Reading reading{source, findings};

 private:
  std::vector<std::string_view> parts_;
};

inline void check_trips(const TripFile& demand) {
  for (const TripRow& row : demand.rows) {
    if (!(row.trips > 0) || std::max(row.origin, row.destination) >= size_of(demand.zones))
      std::abort();
  }
}

template <typename Action>
int refusal_allowed(Action action) {
  try {
    action();
  } catch (const InputError&) {
  }
  return 0;
}

}  // namespace tollsweep
