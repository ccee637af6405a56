#include "store/file/store_writer.hpp"

#include <fcntl.h>

#include "store/file/result_arrays.hpp"
#include "store/file/study_groups.hpp"
#include "tollsweep/store/file/store_reader.hpp"

namespace tollsweep {
namespace {

using hdf5::check;
using hdf5::Handle;

// A store that runs out of room is written anew, so the room grows with the store.
constexpr hsize_t kLeastRoom = 64 << 10;
constexpr hsize_t kRoomPerByte = 2;

JournalPlace write_journal(hid_t file, const Journal& journal, bool with_room) {
  const ByteSource bytes = journal.bytes();
  hsize_t so_far = 0;
  check(H5Fget_filesize(file, &so_far));
  const hsize_t capacity =
      bytes.size + (with_room ? std::max(kLeastRoom, kRoomPerByte * (so_far + bytes.size)) : 0);
  if (capacity == 0) return {};
  const Handle group = open_group(file, "journal");
  const haddr_t offset =
      write_bytes(group, "records", bare_dimension(group, "byte", capacity), bytes.size,
                  [&](hsize_t at) { return bytes.read(at, 1 << 20); });
  return {offset, capacity};
}

void verify(const std::filesystem::path& path, const JournalPlace& place, const Journal& journal) {
  const File file(path, O_RDWR);
  file.sync();
  std::int64_t sound = 0;
  scan_records({journal.bytes().size,
                [&](std::uint64_t offset, std::size_t length) {
                  return file.read(place.offset + offset, length);
                }},
               [&](const Frame&, std::string_view) { ++sound; });
  if (sound != journal.record_count())
    throw hdf5::Error("the records did not read back as they were written");
}

}  // namespace

JournalPlace write_store(const std::filesystem::path& path, const Study& study,
                         const Journal& journal, const Results& shown, bool with_room,
                         const std::function<void(hid_t file)>& add_more) {
  const Handle access = hdf5::file_access();
  // The 1.8 format has no limit on the number of arrays that share a dimension.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
  // Small writes go straight to the file, so that a full disk is reported by the call that meets
  // it.
  check(H5Pset_sieve_buf_size(access, 0));
  Handle file(H5Fcreate(path.c_str(), H5F_ACC_EXCL, H5P_DEFAULT, access));
  set_attribute(file, "format_version", format_for(study));
  set_attribute(file, "tollsweep_version", TOLLSWEEP_VERSION);
  set_attribute(file, "record_count", static_cast<int>(journal.record_count()));
  // The root, the study and the journal come first, so a file that is cut short loses them last.
  for (const char* name : {"study", "network", "demand", "journal", "baselines", "profiles",
                           "optima", "regret", "robust"})
    make_group(file, name);
  write_study_groups(file, study);
  // HDF5 gives the names in a large group their place at the first flush.
  check(H5Fflush(file, H5F_SCOPE_GLOBAL));
  const JournalPlace place = write_journal(file, journal, with_room);
  write_result_arrays(file, study, shown);
  add_more(file);
  check(H5Fflush(file, H5F_SCOPE_GLOBAL));
  file.close();
  verify(path, place, journal);
  return place;
}

}  // namespace tollsweep
