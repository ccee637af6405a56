#include "store/file/annotations.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <array>

#include "store/file/array_writer.hpp"
#include "store/file/item_table.hpp"

namespace tollsweep {
namespace {

using hdf5::check;
using hdf5::Handle;

constexpr int kMostDepth = 64;  // A group may hold a link to itself.

// These hold addresses in their own file, and are made anew.
bool ties_dimensions(std::string_view attribute) {
  return attribute == "DIMENSION_LIST" || attribute == "REFERENCE_LIST";
}

// Our own arrays here come and go with the study, as counts do.
bool is_of_the_study(const std::string& path) {
  return std::ranges::any_of(std::array{"/study/", "/network/", "/demand/", "/journal/"},
                             [&](const char* group) { return path.starts_with(group); });
}

bool has_attribute(hid_t object, const std::string& name) {
  return check(H5Aexists(object, name.c_str())) > 0;
}

void copy_attribute(hid_t from, hid_t to, const std::string& name) {
  const Handle source(H5Aopen(from, name.c_str(), H5P_DEFAULT));
  const Handle type(H5Tcopy(Handle(H5Aget_type(source))));
  const Handle space(H5Aget_space(source));
  std::string bytes(H5Tget_size(type) * std::max<hssize_t>(1, H5Sget_simple_extent_npoints(space)),
                    '\0');
  check(H5Aread(source, type, bytes.data()));
  const Handle target(H5Acreate2(to, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  const herr_t written = H5Awrite(target, type, bytes.data());
  H5Dvlen_reclaim(type, space, H5P_DEFAULT, bytes.data());
  check(written);
}

void copy_attributes(hid_t from, hid_t to) {
  std::vector<std::string> names;
  const auto add = [](hid_t, const char* name, const H5A_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  check(H5Aiterate2(from, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names));
  for (const std::string& name : names) {
    if (!ties_dimensions(name) && !has_attribute(to, name)) copy_attribute(from, to, name);
  }
}

class Copier {
 public:
  Copier(hid_t earlier, hid_t file) : earlier_(earlier), file_(file) {}

  void run() {
    copy_group("/", 0);
    for (const std::string& path : with_dimensions_) attach_dimensions(path);
  }

 private:
  void copy_group(const std::string& path, int depth) {
    if (depth > kMostDepth) throw hdf5::Error("its groups are nested too deeply");
    const Handle from = open_group(earlier_, path);
    const Handle to = open_group(file_, path);
    copy_attributes(from, to);
    for (const std::string& name : hdf5::members(from, ".")) {
      H5L_info_t link{};
      check(H5Lget_info(from, name.c_str(), &link, H5P_DEFAULT));
      const bool is_new = !has_member(to, name);
      if (link.type != H5L_TYPE_HARD) {
        if (is_new) copy_link(from, to, name, link);
        continue;
      }
      const Handle object(H5Oopen(from, name.c_str(), H5P_DEFAULT));
      if (H5Iget_type(object) == H5I_GROUP) {
        if (is_new) make_group(to, name);
        copy_group(path + name + "/", depth + 1);
      } else if (!is_new || copy_array(object, path + name)) {
        copy_attributes(object, Handle(H5Oopen(to, name.c_str(), H5P_DEFAULT)));
      }
    }
  }

  static void copy_link(hid_t from, hid_t to, const std::string& name, const H5L_info_t& link) {
    std::string value(link.u.val_size, '\0');
    check(H5Lget_val(from, name.c_str(), value.data(), value.size(), H5P_DEFAULT));
    check(link.type == H5L_TYPE_SOFT
              ? H5Lcreate_soft(value.c_str(), to, name.c_str(), H5P_DEFAULT, H5P_DEFAULT)
              : H5Lcreate_ud(to, name.c_str(), link.type, value.data(), value.size(), H5P_DEFAULT,
                             H5P_DEFAULT));
  }

  // Returns false for one of ours, all of which have dimensions or are one.
  bool copy_array(hid_t array, const std::string& path) {
    const bool has_dimensions = has_attribute(array, "DIMENSION_LIST");
    if (is_of_the_study(path) && (has_dimensions || has_attribute(array, "CLASS"))) return false;
    const Handle options(H5Pcreate(H5P_OBJECT_COPY));
    check(H5Pset_copy_object(options, H5O_COPY_WITHOUT_ATTR_FLAG));
    check(H5Ocopy(earlier_, path.c_str(), file_, path.c_str(), options, H5P_DEFAULT));
    if (has_dimensions) with_dimensions_.push_back(path);
    return true;
  }

  // A dimension of ours that has grown no longer fits, and is left off.
  void attach_dimensions(const std::string& path) const {
    const Handle from = hdf5::open_dataset(earlier_, path);
    const Handle to = hdf5::open_dataset(file_, path);
    const std::vector<hsize_t> shape = hdf5::shape_of(from);
    for (unsigned axis = 0; axis < shape.size(); ++axis) {
      std::array<char, 4096> name{};
      const auto take_name = [](hid_t, unsigned, hid_t scale, void* text) -> herr_t {
        return H5Iget_name(scale, static_cast<char*>(text), sizeof name) > 0 ? 1 : -1;
      };
      if (H5DSiterate_scales(from, axis, nullptr, take_name, name.data()) <= 0) continue;
      if (H5Lexists(file_, name.data(), H5P_DEFAULT) <= 0) continue;
      const Handle scale = hdf5::open_dataset(file_, name.data());
      if (hdf5::shape_of(scale) == hdf5::shape_of(hdf5::open_dataset(earlier_, name.data())))
        check(H5DSattach_scale(to, scale, axis));
    }
  }

  hid_t earlier_;
  hid_t file_;
  std::vector<std::string> with_dimensions_;
};

}  // namespace

void copy_annotations(const std::filesystem::path& earlier, hid_t file) {
  Copier(hdf5::open_file(earlier), file).run();
}

}  // namespace tollsweep
