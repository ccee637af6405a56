#include "tollsweep/store/store_file.hpp"

#include <fcntl.h>

#include <memory>

#include "store/result_arrays.hpp"
#include "store/study_groups.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/study/compatibility.hpp"
#include "tollsweep/study/study_file.hpp"

namespace tollsweep {
namespace {

using hdf5::check;
using hdf5::Handle;

constexpr const char* kRecords = "journal/records";

// Everything is read through the one descriptor, so a publication in between changes nothing.
JournalParts journal_parts(hid_t file) {
  int* descriptor = nullptr;
  check(H5Fget_vfd_handle(file, H5P_DEFAULT, reinterpret_cast<void**>(&descriptor)));
  haddr_t end = 0;
  check(H5Fget_eoa(file, &end));
  JournalParts parts{File(*descriptor), nullptr, 0, end};
  if (check(H5Lexists(file, "journal", H5P_DEFAULT)) == 0) return parts;
  const Handle records = hdf5::open_dataset(file, kRecords);
  parts.published_size = hdf5::shape_of(records).at(0);
  if (const haddr_t start = H5Dget_offset(records); start != HADDR_UNDEF) {
    parts.read_published = [start, own = std::make_shared<File>(*descriptor)](std::uint64_t offset,
                                                                              std::size_t length) {
      return own->read(start + offset, length);
    };
    return parts;
  }
  // h5repack has chunked or compressed it.
  auto bytes = std::make_shared<std::string>(parts.published_size, '\0');
  check(H5Dread(records, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes->data()));
  parts.read_published = [bytes](std::uint64_t offset, std::size_t length) {
    return bytes->substr(offset, length);
  };
  return parts;
}

void require_hdf5(const std::filesystem::path& path) {
  std::string start;
  try {
    start = File(path, O_RDONLY | O_NONBLOCK).read(0, hdf5::kSignature.size());
  } catch (const std::system_error& error) {
    throw InputError("{}: cannot be read: {}", path.string(), error.code().message());
  }
  if (start == hdf5::kSignature) return;
  throw InputError(
      "{}: not a tollsweep store: {}", path.string(),
      hdf5::kSignature.starts_with(start) ? "it is empty or truncated" : "it is not an HDF5 file");
}

void require_known_format(hid_t file, const std::filesystem::path& path) {
  if (H5Aexists(file, "format_version") <= 0 || H5Aexists(file, "tollsweep_version") <= 0) {
    throw InputError("{}: not a tollsweep store: it is an HDF5 file of another kind",
                     path.string());
  }
  int version = 0;
  const Handle attribute(H5Aopen(file, "format_version", H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1) {
    check(H5Aread(attribute, H5T_NATIVE_INT, &version));
  }
  if (version != kFormatVersion) {
    throw InputError(
        "{}: this store has format version {}, and this tollsweep reads version {}; use a newer "
        "one",
        path.string(), version, kFormatVersion);
  }
}

}  // namespace

Snapshot read_store(const std::filesystem::path& path) {
  require_hdf5(path);
  try {
    const Handle file = hdf5::open_file(path);
    require_known_format(file, path);
    Snapshot snapshot{parse_study(read_study_source(file)), read_settings(file), {}};
    snapshot.journal.load(journal_parts(file));
    return snapshot;
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError("{}: the store is truncated or damaged ({})", path.string(), error.what());
  }
}

Snapshot read_store_for(const std::filesystem::path& path, const Study& study) {
  Snapshot stored = read_store(path);
  if (const auto changes = incompatible_changes(stored.study, stored.settings, study);
      !changes.empty()) {
    throw InputError(
        "{}: cannot resume, because {}. Undo that, name another store with -o, or use --overwrite",
        path.string(), list_some(changes));
  }
  return stored;
}

JournalParts open_journal(const std::filesystem::path& path) {
  return journal_parts(hdf5::open_file(path));
}

void write_store(const std::filesystem::path& path, const Study& study, const Journal& journal) {
  const Handle access = hdf5::file_access();
  // The 1.8 format has no limit on the number of arrays that share a dimension.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
  // Small writes go straight to the file, so that a full disk is reported by the call that meets
  // it.
  check(H5Pset_sieve_buf_size(access, 0));
  Handle file(H5Fcreate(path.c_str(), H5F_ACC_EXCL, H5P_DEFAULT, access));
  set_attribute(file, "format_version", kFormatVersion);
  set_attribute(file, "tollsweep_version", TOLLSWEEP_VERSION);
  write_study_groups(file, study);
  write_result_arrays(file, study, journal);
  if (journal.size() > 0) {
    const Handle group = make_group(file, "journal");
    write_bytes(group, "records", bare_dimension(group, "byte", journal.size()),
                [&](hsize_t offset) { return journal.read(offset, 1 << 20); });
  }
  check(H5Fflush(file, H5F_SCOPE_GLOBAL));
  file.close();
}

}  // namespace tollsweep
