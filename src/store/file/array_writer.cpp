#include "store/file/array_writer.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>

#include <algorithm>

#include "tollsweep/base/random.hpp"

namespace tollsweep {
namespace {

using hdf5::check;
using hdf5::Handle;
using Shape = std::vector<hsize_t>;

Shape shape_of(const Dimensions& dimensions) {
  Shape shape;
  for (const Dimension* dimension : dimensions) shape.push_back(dimension->size);
  return shape;
}

Handle space_of(const Shape& shape) {
  return Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                              : H5Screate_simple(size_of(shape), shape.data(), nullptr));
}

Handle utf8_names() {
  Handle list(H5Pcreate(H5P_LINK_CREATE));
  check(H5Pset_char_encoding(list, H5T_CSET_UTF8));
  return list;
}

Handle create(hid_t group, const std::string& name, hid_t type, const Shape& shape,
              hid_t properties = H5P_DEFAULT) {
  // With no chunk cache, every write reaches the file, and reports its failure, at once.
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  check(H5Pset_chunk_cache(access, 0, 0, 1));
  return Handle(
      H5Dcreate2(group, name.c_str(), type, space_of(shape), H5P_DEFAULT, properties, access));
}

void attach(hid_t dataset, const Dimensions& dimensions) {
  for (unsigned axis = 0; axis < dimensions.size(); ++axis) {
    check(H5DSattach_scale(dataset, dimensions[axis]->scale, axis));
  }
}

void write_block(hid_t dataset, hid_t type, const Shape& start, const Shape& extent,
                 const void* data) {
  const Handle space(H5Dget_space(dataset));
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr));
  check(H5Dwrite(dataset, type, space_of(extent), space, H5P_DEFAULT, data));
}

constexpr const char* kChecksumName = "checksum";

int checksum_of(const std::vector<std::string>& texts) {
  std::uint64_t hash = 0;
  for (const std::string& text : texts) hash_into(hash, std::string_view(text.c_str()));
  return static_cast<int>(hash >> 33);
}

Handle create_texts(hid_t group, const std::string& name, const Shape& shape,
                    const std::vector<std::string>& texts, bool checked) {
  const Handle type = hdf5::text_type();
  Handle dataset = create(group, name, type, shape);
  std::vector<const char*> pointers(texts.size());
  std::ranges::transform(texts, pointers.begin(), &std::string::c_str);
  check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, pointers.data()));
  if (checked) set_attribute(dataset, kChecksumName, checksum_of(texts));
  return dataset;
}

// A chunk is a run in row-major order: whole in the last dimensions and one deep in the first.
Shape chunk_for(const Shape& shape) {
  hsize_t room = 1 << 15;
  Shape chunk(shape.size());
  for (int axis = size_of(shape) - 1; axis >= 0; --axis) {
    const hsize_t pieces = (shape[axis] + room - 1) / room;
    chunk[axis] = (shape[axis] + pieces - 1) / pieces;
    room = pieces > 1 ? 1 : room / chunk[axis];
  }
  return chunk;
}

Handle create_numbers(hid_t group, const std::string& name, const Shape& shape, const Shape& chunk,
                      bool checked) {
  const Handle properties(H5Pcreate(H5P_DATASET_CREATE));
  if (chunk != shape || checked) check(H5Pset_chunk(properties, size_of(chunk), chunk.data()));
  if (checked) check(H5Pset_fletcher32(properties));
  check(H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &kMissing));
  return create(group, name, H5T_IEEE_F64LE, shape, properties);
}

void write_attribute(hid_t object, const std::string& name, hid_t type, const void* value) {
  const Handle attribute(
      H5Acreate2(object, name.c_str(), type, space_of({}), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

}  // namespace

std::string encoded_name(const std::string& name) {
  std::string safe;
  for (const char c : name) {
    const bool special =
        c == '/' || c == '%' || static_cast<unsigned char>(c) < 0x20 || (c == '.' && safe.empty());
    safe += special ? fmt::format("%{:02X}", static_cast<int>(c)) : std::string(1, c);
  }
  return safe;
}

Handle make_group(hid_t parent, const std::string& name) {
  return Handle(H5Gcreate2(parent, name.c_str(), utf8_names(), H5P_DEFAULT, H5P_DEFAULT));
}

Handle open_group(hid_t parent, const std::string& name) {
  return Handle(H5Gopen2(parent, name.c_str(), H5P_DEFAULT));
}

void set_attribute(hid_t object, const std::string& name, const std::string& text) {
  const char* pointer = text.c_str();
  write_attribute(object, name, hdf5::text_type(), &pointer);
}

void set_attribute(hid_t object, const std::string& name, int value) {
  write_attribute(object, name, H5T_NATIVE_INT, &value);
}

Dimension number_dimension(hid_t group, const std::string& name, hsize_t size,
                           const std::function<double(hsize_t)>& value) {
  ArrayWriter writer(group, name, Shape{size});
  for (hsize_t index = 0; index < size; ++index) writer.push(value(index));
  Dimension dimension{writer.release(), size};
  check(H5DSset_scale(dimension.scale, name.c_str()));
  return dimension;
}

Dimension text_dimension(hid_t group, const std::string& name,
                         const std::vector<std::string>& labels) {
  Dimension dimension{create_texts(group, name, {labels.size()}, labels, true), labels.size()};
  check(H5DSset_scale(dimension.scale, name.c_str()));
  return dimension;
}

Dimension bare_dimension(hid_t group, const std::string& name, hsize_t size) {
  Dimension dimension{create(group, name, H5T_STD_U8LE, {size}), size};
  // netCDF recognises such a dimension by this exact wording.
  const std::string mark =
      fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", size);
  check(H5DSset_scale(dimension.scale, mark.c_str()));
  return dimension;
}

void write_texts(hid_t group, const std::string& name, const Dimensions& dimensions,
                 const std::vector<std::string>& texts, bool checked) {
  attach(create_texts(group, name, shape_of(dimensions), texts, checked), dimensions);
}

std::vector<std::string> read_checked_texts(hid_t parent, const std::string& name) {
  std::vector<std::string> texts = hdf5::read_texts(parent, name);
  const double expected = checksum_of(texts);
  if (hdf5::read_attribute(hdf5::open_dataset(parent, name), kChecksumName).value_or(expected) !=
      expected) {
    throw hdf5::Error(name + " does not match its checksum");
  }
  return texts;
}

haddr_t write_bytes(hid_t group, const std::string& name, const Dimension& dimension, hsize_t size,
                    const std::function<std::string(hsize_t)>& read) {
  const Handle properties(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));
  check(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
  const Handle dataset = create(group, name, H5T_STD_U8LE, {dimension.size}, properties);
  attach(dataset, {&dimension});
  for (hsize_t offset = 0; offset < size;) {
    const std::string piece = read(offset);
    if (piece.empty()) throw hdf5::Error("the run's own copy of the records was cut short");
    write_block(dataset, H5T_NATIVE_UINT8, {offset}, {piece.size()}, piece.data());
    offset += piece.size();
  }
  return H5Dget_offset(dataset);
}

ArrayWriter::ArrayWriter(hid_t group, const std::string& name, const Shape& shape, bool checked)
    : shape_(shape),
      chunk_(chunk_for(shape)),
      dataset_(create_numbers(group, name, shape, chunk_, checked)),
      start_(shape.size()),
      extent_(shape.size()) {
  begin_chunk();
}

ArrayWriter::ArrayWriter(hid_t group, const std::string& name, const Dimensions& dimensions,
                         bool checked)
    : ArrayWriter(group, name, shape_of(dimensions), checked) {
  attach(dataset_, dimensions);
}

void ArrayWriter::skip(std::size_t count) {
  while (count > 0) {
    const std::size_t room = wanted_ - leading_gap_ - buffer_.size();
    const std::size_t taken = std::min(count, room);
    if (buffer_.empty()) {
      leading_gap_ += taken;
    } else {
      buffer_.resize(buffer_.size() + taken, kMissing);
    }
    if (taken == room) write_chunk();
    count -= taken;
  }
}

void ArrayWriter::begin_chunk() {
  leading_gap_ = 0;
  buffer_.clear();
  wanted_ = 1;
  for (int axis = 0; axis < size_of(shape_); ++axis) {
    wanted_ *= extent_[axis] = std::min(chunk_[axis], shape_[axis] - start_[axis]);
  }
}

void ArrayWriter::write_chunk() {
  if (!std::ranges::all_of(buffer_, [](double value) { return std::isnan(value); })) {
    write_block(dataset_, H5T_NATIVE_DOUBLE, start_, extent_, buffer_.data());
  }
  for (int axis = size_of(shape_) - 1; axis >= 0; --axis) {
    start_[axis] += chunk_[axis];
    if (start_[axis] < shape_[axis]) break;
    start_[axis] = 0;
  }
  begin_chunk();
}

}  // namespace tollsweep
