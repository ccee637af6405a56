#include "tollsweep/input/demand/omx.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/tables/hdf5.hpp"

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

std::vector<std::string> read_zones(hid_t file, const DemandSource& source, hsize_t count,
                                    Findings& findings) {
  const std::string name = source.file.string();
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

// HDF5 would only say that it found no plug-in.
void check_filters(hid_t matrix, const std::string& where) {
  const hdf5::Handle creation(H5Dget_create_plist(matrix));
  for (int index = 0; index < H5Pget_nfilters(creation); ++index) {
    std::string name(32, '\0');
    const H5Z_filter_t filter = H5Pget_filter2(creation, index, nullptr, nullptr, nullptr,
                                               name.size(), name.data(), nullptr);
    if (filter < H5Z_FILTER_RESERVED || H5Zfilter_avail(filter) > 0) continue;
    name.resize(name.find('\0'));
    throw InputError(
        "{} is compressed with {}, which this HDF5 library lacks; save it with gzip (zlib)", where,
        name == "lzf" ? "LZF" : printable(name));
  }
}

struct Matrix {
  std::string where;
  hdf5::Handle dataset;
  std::optional<double> no_value;
  hsize_t count;
  std::int64_t cells_with_no_value = 0;
};

Matrix open_matrix(hid_t file, const std::string& file_name, const std::string& wanted) {
  const std::string name = pick(file_name, hdf5::members(file, "data"), wanted, "matrix");
  if (name.empty()) throw InputError("{}: not an OMX file: it has no matrix in /data", file_name);
  const std::string where = fmt::format("{}: matrix '{}'", file_name, printable(name));
  hdf5::Handle dataset = hdf5::open_dataset(file, "data/" + name);
  const std::vector<hsize_t> shape = hdf5::shape_of(dataset);
  if (shape.size() != 2 || shape[0] != shape[1] || shape[0] == 0 || shape[0] > kMostZones) {
    throw InputError("{} must be square, with 1 to {} zones", where, kMostZones);
  }
  check_filters(dataset, where);
  auto no_value = hdf5::read_attribute(dataset, "NA");
  if (!no_value) no_value = hdf5::read_attribute(file, "NA");
  return {where, std::move(dataset), no_value, shape[0]};
}

// Adds the rows from `first` on to `sum`, which has room for a whole number of them.
void add_rows(Matrix& matrix, hsize_t first, const std::vector<std::string>& zones, Vector& sum) {
  const hsize_t start[] = {first, 0};
  const hsize_t size[] = {sum.size() / matrix.count, matrix.count};
  Vector cells(sum.size());
  const hdf5::Handle space(H5Dget_space(matrix.dataset));
  hdf5::check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start, nullptr, size, nullptr));
  hdf5::check(H5Dread(matrix.dataset, H5T_NATIVE_DOUBLE,
                      hdf5::Handle(H5Screate_simple(2, size, nullptr)), space, H5P_DEFAULT,
                      cells.data()));
  const double no_value = matrix.no_value.value_or(0);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const double trips = cells[cell];
    if (trips == 0) continue;
    // A matrix of single precision holds its mark less exactly than the attribute does.
    if (trips == no_value || (std::isnan(no_value) && std::isnan(trips)) ||
        (std::isfinite(no_value) && std::abs(trips - no_value) < 1e-7 * std::abs(no_value))) {
      ++matrix.cells_with_no_value;
    } else if (trips > 0 && sum[cell] + trips < kInfinity) {
      sum[cell] += trips;
    } else {
      throw InputError("{} has {} trips from zone {} to {}; trips must be finite and not negative",
                       matrix.where, trips, printable(zones[first + cell / matrix.count]),
                       printable(zones[cell % matrix.count]));
    }
  }
}

TripFile read_matrices(const DemandSource& source, Findings& findings) {
  TripFile demand(source.file.string());
  const hdf5::Handle file = hdf5::open_file(source.file);
  std::vector<Matrix> matrices;
  for (const std::string& name :
       source.matrices.empty() ? std::vector<std::string>(1) : source.matrices) {
    matrices.push_back(open_matrix(file, demand.name, name));
    if (matrices.back().count != matrices[0].count) {
      throw InputError("{} has another size than the first", matrices.back().where);
    }
  }
  const hsize_t count = matrices[0].count;
  for (const std::string& zone : read_zones(file, source, count, findings)) demand.zone(zone);
  const hsize_t rows_at_once = 1 + (1 << 22) / count;
  for (hsize_t first = 0; first < count; first += rows_at_once) {
    Vector sum(std::min(rows_at_once, count - first) * count);
    for (Matrix& matrix : matrices) add_rows(matrix, first, demand.zones, sum);
    for (std::size_t cell = 0; cell < sum.size(); ++cell) {
      if (sum[cell] == 0) continue;
      demand.rows.push_back(
          {0, static_cast<int>(first + cell / count), static_cast<int>(cell % count), sum[cell]});
    }
  }
  for (const Matrix& matrix : matrices) {
    if (matrix.cells_with_no_value == 0) continue;
    findings.warnings.push_back(fmt::format("{} has its NA value, {}, in {}, taken as no trips",
                                            matrix.where, matrix.no_value.value_or(0),
                                            counted(matrix.cells_with_no_value, "cell")));
  }
  return demand;
}

}  // namespace

TripFile read_omx(const DemandSource& source, Findings& findings) {
  try {
    return read_matrices(source, findings);
  } catch (const hdf5::Error& error) {
    throw InputError("{}: cannot be read as OMX: {}", source.file.string(), error.what());
  }
}

}  // namespace tollsweep
