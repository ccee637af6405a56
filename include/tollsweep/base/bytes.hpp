// A fixed binary encoding for messages and stored records: numbers as little-endian bytes, and
// sequences behind a base-128 length. A struct takes part through a free function
// `fields(archive, value)` that passes its members to the archive in order.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <ranges>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace tollsweep {

static_assert(std::endian::native == std::endian::little);

template <typename T>
concept PlainValue = std::is_arithmetic_v<T> || std::is_enum_v<T>;

// Matches T and const T, so that one `fields` serves reading and writing.
template <typename Actual, typename T>
concept Either = std::is_same_v<std::remove_const_t<Actual>, T>;

class ByteWriter {
 public:
  ByteWriter() = default;
  // See `lasting_code`.
  explicit ByteWriter(bool lasting) : lasting_(lasting) {}

  template <typename... Values>
  void operator()(const Values&... values) {
    (write(values), ...);
  }

  // A field that the structs of some released stores lacked.
  template <typename T>
  void later(const T& value, const T& absent = {}) {
    if (!lasting_ || value != absent) write(value);
  }

  std::string take() { return std::move(bytes_); }

 private:
  template <typename T>
  void write(const T& value) {
    if constexpr (PlainValue<T>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::ranges::range<T>) {
      std::size_t length = value.size();
      for (; length >= 0x80; length >>= 7) bytes_.push_back(static_cast<char>(length | 0x80));
      bytes_.push_back(static_cast<char>(length));
      for (const auto& element : value) write(element);
    } else {
      fields(*this, value);
    }
  }

  std::string bytes_;
  bool lasting_ = false;
};

// Throws std::out_of_range where the bytes end too soon.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  template <typename... Values>
  void operator()(Values&... values) {
    (read(values), ...);
  }

  template <typename T>
  void later(T& value, const T& /*absent*/ = {}) {
    read(value);
  }

 private:
  void require(std::size_t length) const {
    if (length > bytes_.size()) throw std::out_of_range("a record ends too soon");
  }

  template <typename T>
  void read(T& value) {
    if constexpr (PlainValue<T>) {
      require(sizeof value);
      std::memcpy(&value, bytes_.data(), sizeof value);
      bytes_.remove_prefix(sizeof value);
    } else if constexpr (std::ranges::range<T>) {
      std::size_t length = 0;
      std::uint8_t byte = 0x80;
      for (int shift = 0; byte >= 0x80 && shift < 64; shift += 7) {
        read(byte);
        length |= std::size_t{byte & 0x7FU} << shift;
      }
      require(length);
      value.resize(length);
      for (auto& element : value) read(element);
    } else {
      fields(*this, value);
    }
  }

  std::string_view bytes_;
};

template <typename T>
std::string encode(const T& value) {
  ByteWriter writer;
  writer(value);
  return writer.take();
}

// For hashes that a store keeps. It leaves out the `later` fields that are not in use, and so stays
// the same from release to release.
template <typename T>
std::string lasting_code(const T& value) {
  ByteWriter writer(true);
  writer(value);
  return writer.take();
}

template <typename T>
T decode(std::string_view bytes) {
  T value{};
  ByteReader{bytes}(value);
  return value;
}

}  // namespace tollsweep
