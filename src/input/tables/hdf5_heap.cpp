#include "input/tables/hdf5_heap.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <map>
#include <memory>

#include "tollsweep/base/bytes.hpp"

namespace tollsweep::hdf5 {
namespace {

// In the file, a string is its length, the address of its heap and its index there.
constexpr std::size_t kReferenceBytes = 16;
constexpr std::size_t kHeadBytes = 16;  // Of a heap, and of each object in it.
constexpr const char* kRawTag = "tollsweep heap reference";

[[noreturn]] void refuse() { throw Error("a list of names is damaged"); }

bool is_raw(hid_t type) {
  const std::unique_ptr<char, herr_t (*)(void*)> tag(H5Tget_tag(type), H5free_memory);
  return tag && std::string_view(tag.get()) == kRawTag;
}

// The library offers this every conversion of text to an opaque type in the process. In Python
// those include h5py's, which it must decline.
herr_t leave_as_it_is(hid_t source, hid_t target, H5T_cdata_t* call, std::size_t, std::size_t,
                      std::size_t, void*, void*, hid_t) {
  if (call->command != H5T_CONV_INIT) return 0;
  call->need_bkg = H5T_BKG_NO;
  return is_raw(target) && H5Tget_size(source) == H5Tget_size(target) ? 0 : -1;
}

// Reading into this type gives the references themselves.
Handle raw_type() {
  Handle type(H5Tcreate(H5T_OPAQUE, kReferenceBytes));
  check(H5Tset_tag(type, kRawTag));
  [[maybe_unused]] static const herr_t registered =
      check(H5Tregister(H5T_PERS_SOFT, kRawTag, text_type(), type, leave_as_it_is));
  return type;
}

class Heaps {
 public:
  explicit Heaps(hid_t dataset) : file_(H5Iget_file_id(dataset)) {
    int* descriptor = nullptr;
    check(H5Fget_vfd_handle(file_, H5P_DEFAULT, reinterpret_cast<void**>(&descriptor)));
    descriptor_ = *descriptor;
    check(H5Pget_userblock(Handle(H5Fget_create_plist(file_)), &base_));
    struct stat status = {};
    if (fstat(descriptor_, &status) != 0) refuse();
    size_ = status.st_size;
  }

  std::string text(std::string_view reference) {
    std::uint32_t length = 0;
    std::uint64_t address = 0;
    std::uint32_t index = 0;
    ByteReader{reference}(length, address, index);
    if (length == 0 && address != 0) return {};
    if (address != address_ || address == 0) load(address);
    const auto found = objects_.find(index);
    if (found == objects_.end() || found->second.size() != length) refuse();
    return std::string(found->second);
  }

 private:
  std::string read(std::uint64_t address, std::uint64_t length) const {
    if (address > size_ || length > size_ - address) refuse();
    std::string bytes(length, '\0');
    for (std::size_t done = 0; done < length;) {
      const ssize_t count = pread(descriptor_, &bytes[done], length - done,
                                  static_cast<off_t>(base_ + address + done));
      if (count <= 0) refuse();
      done += count;
    }
    return bytes;
  }

  // The objects before any damage are kept.
  void load(std::uint64_t address) {
    const std::string head = read(address, kHeadBytes);
    if (!head.starts_with("GCOL")) refuse();
    bytes_ =
        read(address_ = address, std::min(decode<std::uint64_t>(head.substr(8)), size_ - address));
    objects_.clear();
    const std::string_view heap = bytes_;
    for (std::size_t at = kHeadBytes; at + kHeadBytes <= heap.size();) {
      const auto index = decode<std::uint16_t>(heap.substr(at));
      const auto size = decode<std::uint64_t>(heap.substr(at + 8));
      at += kHeadBytes;
      if (index == 0 || size > heap.size() - at) return;
      objects_.emplace(index, heap.substr(at, size));
      at += (size + 7) / 8 * 8;
    }
  }

  Handle file_;
  int descriptor_;
  hsize_t base_ = 0;
  std::uint64_t size_;
  std::uint64_t address_ = 0;  // Of the heap in hand.
  std::string bytes_;
  std::map<std::uint32_t, std::string_view> objects_;
};

}  // namespace

std::vector<std::string> read_heap_texts(hid_t dataset, std::size_t count) {
  std::string references(count * kReferenceBytes, '\0');
  check(H5Dread(dataset, raw_type(), H5S_ALL, H5S_ALL, H5P_DEFAULT, references.data()));
  Heaps heaps(dataset);
  std::vector<std::string> texts;
  texts.reserve(count);
  for (std::size_t at = 0; at < references.size(); at += kReferenceBytes) {
    texts.push_back(heaps.text(std::string_view(references).substr(at, kReferenceBytes)));
  }
  return texts;
}

}  // namespace tollsweep::hdf5
