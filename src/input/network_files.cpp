#include "tollsweep/input/network_files.hpp"

#include "tollsweep/base/errors.hpp"
#include "tollsweep/input/csv.hpp"
#include "tollsweep/input/gmns.hpp"
#include "tollsweep/input/omx.hpp"
#include "tollsweep/input/tntp.hpp"

namespace tollsweep {
namespace {

TextFile read_text(const std::filesystem::path& path, const NetworkSource& source,
                   Findings& findings) {
  return decode_text(path.string(), read_bytes(path), source.encoding, findings);
}

[[noreturn]] void refuse_swap(const std::filesystem::path& path, std::string_view holds,
                              std::string_view key) {
  throw InputError(
      "{}: this file holds {}, but is given as network.{}; are links and demand swapped?",
      path.string(), holds, key);
}

LinkFile read_links(const NetworkSource& source, Findings& findings) {
  if (is_hdf5_file(source.links)) refuse_swap(source.links, "a matrix", "links");
  const TextFile file = read_text(source.links, source, findings);
  const TntpKind kind = tntp_kind(file);
  if (kind == TntpKind::kTrips ||
      (kind == TntpKind::kNone && is_demand_table(file) && !is_link_table(file))) {
    refuse_swap(source.links, "trips", "links");
  }
  if (kind == TntpKind::kNone && is_gmns_link_table(file)) {
    const auto beside = [&](const char* name) -> std::optional<TextFile> {
      const auto path = source.links.parent_path() / name;
      if (!std::filesystem::exists(path)) return std::nullopt;
      return read_text(path, source, findings);
    };
    return read_gmns({file, beside("node.csv"), beside("config.csv"), beside("use_group.csv")},
                     source, findings);
  }
  if (!source.length_unit.empty() || !source.speed_unit.empty()) {
    findings.warnings.push_back(file.name + ": not GMNS, so length_unit and speed_unit do nothing");
  }
  return kind == TntpKind::kNet ? read_tntp_net(file, source.decimal_mark, findings)
                                : read_csv_links(file, source.decimal_mark);
}

TripFile read_demand(const NetworkSource& source, Findings& findings) {
  if (is_hdf5_file(source.demand)) return read_omx(source, findings);
  const TextFile file = read_text(source.demand, source, findings);
  const TntpKind kind = tntp_kind(file);
  if (kind == TntpKind::kNet ||
      (kind == TntpKind::kNone && is_link_table(file) && !is_demand_table(file))) {
    refuse_swap(source.demand, "links", "demand");
  }
  if (!source.matrix.empty() || !source.lookup.empty()) {
    findings.warnings.push_back(file.name + ": not OMX, so matrix and lookup do nothing");
  }
  return kind == TntpKind::kTrips ? read_tntp_trips(file, source.decimal_mark, findings)
                                  : read_csv_demand(file, source.decimal_mark);
}

}  // namespace

AssembledNetwork read_network(const NetworkSource& source, Findings& findings) {
  const LinkFile links = read_links(source, findings);
  return assemble_network(links, read_demand(source, findings), source, findings);
}

}  // namespace tollsweep
