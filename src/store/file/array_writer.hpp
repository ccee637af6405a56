// Writes HDF5 arrays whose every dimension has a scale, as netCDF readers need.
#pragma once

#include <functional>
#include <span>
#include <utility>

#include "tollsweep/input/tables/hdf5.hpp"

namespace tollsweep {

struct Dimension {
  hdf5::Handle scale;
  hsize_t size;
};

using Dimensions = std::vector<const Dimension*>;

// Percent-encodes what HDF5 would take for a path.
std::string encoded_name(const std::string& name);

hdf5::Handle make_group(hid_t parent, const std::string& name);
hdf5::Handle open_group(hid_t parent, const std::string& name);
void set_attribute(hid_t object, const std::string& name, const std::string& text);
void set_attribute(hid_t object, const std::string& name, int value);

Dimension number_dimension(hid_t group, const std::string& name, hsize_t size,
                           const std::function<double(hsize_t)>& value);
Dimension text_dimension(hid_t group, const std::string& name,
                         const std::vector<std::string>& labels);

// A dimension with no values along it, which takes no space.
Dimension bare_dimension(hid_t group, const std::string& name, hsize_t size);

// HDF5 has no checksums for texts, so those that are `checked`, as all labels are, get an
// attribute.
void write_texts(hid_t group, const std::string& name, const Dimensions& dimensions,
                 const std::vector<std::string>& texts, bool checked = true);
// Throws hdf5::Error where they have such an attribute and do not match it.
std::vector<std::string> read_checked_texts(hid_t parent, const std::string& name);

// Fills the first `size` bytes of a contiguous array, and returns its place in the file.
// `read(offset)` gives the next piece.
haddr_t write_bytes(hid_t group, const std::string& name, const Dimension& dimension, hsize_t size,
                    const std::function<std::string(hsize_t)>& read);

// Takes an array's numbers in row-major order, and holds one chunk of them at a time. A chunk of
// nothing but NaN takes no space.
class ArrayWriter {
 public:
  // With `checked`, HDF5 keeps checksums and refuses to read what was damaged.
  ArrayWriter(hid_t group, const std::string& name, const Dimensions& dimensions,
              bool checked = false);
  ArrayWriter(hid_t group, const std::string& name, const std::vector<hsize_t>& shape,
              bool checked = false);

  void push(double value) {
    if (leading_gap_ > 0) buffer_.assign(std::exchange(leading_gap_, 0), kMissing);
    buffer_.push_back(value);
    if (buffer_.size() == wanted_) write_chunk();
  }

  // As many NaN, in the time of a step for each chunk.
  void skip(std::size_t count);

  // `count` values, or as many NaN where `values` is empty.
  void push_row(std::span<const double> values, int count) {
    if (values.empty()) return skip(count);
    for (int i = 0; i < count; ++i) push(values[i]);
  }

  hdf5::Handle release() { return std::move(dataset_); }

 private:
  void begin_chunk();
  void write_chunk();

  std::vector<hsize_t> shape_;
  std::vector<hsize_t> chunk_;
  hdf5::Handle dataset_;
  std::vector<hsize_t> start_;
  std::vector<hsize_t> extent_;
  std::size_t wanted_ = 0;
  Vector buffer_;
  std::size_t leading_gap_ = 0;  // The NaN that a chunk begins with, while it has nothing else.
};

}  // namespace tollsweep
