#include "tollsweep/input/omx.hpp"

#include <algorithm>
#include <fstream>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/hdf5.hpp"

namespace tollsweep {
namespace {

constexpr hsize_t kMostZones = 100'000;

// The member of `names` that the study asks for, or the only one. Empty where there is none.
std::string pick(const std::string& file, std::vector<std::string> names, const std::string& wanted,
                 std::string_view key) {
  if (wanted.empty() && names.size() <= 1) return names.empty() ? "" : names[0];
  if (std::ranges::count(names, wanted) > 0) return wanted;
  for (std::string& name : names) name = printable(name);
  if (wanted.empty()) {
    throw InputError("{}: set network.{} to one of: {}", file, key, list_some(names, 30));
  }
  throw InputError("{}: network.{} is '{}', and the file has: {}", file, key, printable(wanted),
                   names.empty() ? "none" : list_some(names, 30));
}

std::vector<std::string> read_zones(hid_t file, const NetworkSource& source, hsize_t count,
                                    Findings& findings) {
  const std::string name = source.demand.string();
  const std::string lookup = pick(name, hdf5::members(file, "lookup"), source.lookup, "lookup");
  std::vector<std::string> zones;
  if (lookup.empty()) {
    findings.notes.push_back(fmt::format("{}: no lookup, so the zones are 1 to {}", name, count));
    for (hsize_t zone = 1; zone <= count; ++zone) zones.push_back(std::to_string(zone));
    return zones;
  }
  zones = hdf5::read_texts(file, "lookup/" + lookup);
  if (zones.size() != count || std::set(zones.begin(), zones.end()).size() != count) {
    throw InputError("{}: lookup '{}' must name {} different zones, one for each row", name,
                     printable(lookup), count);
  }
  return zones;
}

TripFile read_matrix(const NetworkSource& source, Findings& findings) {
  TripFile demand{source.demand.string()};
  const hdf5::Handle file = hdf5::open_file(source.demand);
  const std::string name = pick(demand.name, hdf5::members(file, "data"), source.matrix, "matrix");
  if (name.empty()) throw InputError("{}: not an OMX file: it has no matrix in /data", demand.name);
  const hdf5::Handle matrix = hdf5::open_dataset(file, "data/" + name);
  const std::vector<hsize_t> shape = hdf5::shape_of(matrix);
  if (shape.size() != 2 || shape[0] != shape[1] || shape[0] == 0 || shape[0] > kMostZones) {
    throw InputError("{}: matrix '{}' must be square, with 1 to {} zones", demand.name,
                     printable(name), kMostZones);
  }
  const hsize_t count = shape[0];
  const std::vector<std::string> zones = read_zones(file, source, count, findings);
  const hsize_t rows_at_once = 1 + (1 << 22) / count;
  const hdf5::Handle space(H5Dget_space(matrix));
  Vector cells;
  for (hsize_t first = 0; first < count; first += rows_at_once) {
    const hsize_t start[] = {first, 0};
    const hsize_t size[] = {std::min(rows_at_once, count - first), count};
    cells.resize(size[0] * count);
    hdf5::check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start, nullptr, size, nullptr));
    hdf5::check(H5Dread(matrix, H5T_NATIVE_DOUBLE, hdf5::Handle(H5Screate_simple(2, size, nullptr)),
                        space, H5P_DEFAULT, cells.data()));
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      if (cells[cell] == 0) continue;
      TripRow row{0, zones[first + cell / count], zones[cell % count], cells[cell]};
      if (!(row.trips > 0 && row.trips < kInfinity)) {
        throw InputError(
            "{}: matrix '{}' has {} trips from zone {} to {}; trips must be finite and "
            "not negative",
            demand.name, printable(name), row.trips, printable(row.origin),
            printable(row.destination));
      }
      demand.rows.push_back(std::move(row));
    }
  }
  return demand;
}

}  // namespace

bool is_hdf5_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(hdf5::kSignature.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == hdf5::kSignature;
}

TripFile read_omx(const NetworkSource& source, Findings& findings) {
  try {
    return read_matrix(source, findings);
  } catch (const hdf5::Error& error) {
    throw InputError("{}: cannot be read as OMX: {}", source.demand.string(), error.what());
  }
}

}  // namespace tollsweep
