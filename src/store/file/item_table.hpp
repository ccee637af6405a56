// A list of items as an HDF5 group, with one array for each field.
//
// The writer and the reader take the same calls, so one function describes both directions. A
// reader leaves a field as it is where its array is absent, which lets a later release add fields.
#pragma once

#include <algorithm>

#include "store/file/array_writer.hpp"

namespace tollsweep {

template <typename Item>
class ItemWriter {
 public:
  ItemWriter(hid_t group, const Dimension& dimension, const std::vector<Item>& items)
      : group_(group), dimension_(dimension), items_(items) {}

  // `field` leads from an item to one of its members. A reader refuses a value above `most`.
  void number(const char* name, auto field, double /*most*/ = kInfinity) {
    ArrayWriter writer(group_, name, Dimensions{&dimension_}, true);
    for (const Item& item : items_) writer.push(static_cast<double>(std::invoke(field, item)));
  }

  // The same, left out where it is zero throughout, as it must then be by default.
  void rare_number(const char* name, auto field, double most = kInfinity) {
    const auto is_set = [&](const Item& item) {
      return static_cast<double>(std::invoke(field, item)) != 0;
    };
    if (std::ranges::any_of(items_, is_set)) number(name, field, most);
  }

  // An enumerator, as its word.
  void word(const char* name, auto field, const auto& words) {
    std::vector<std::string> texts;
    for (const Item& item : items_)
      texts.emplace_back(words.at(static_cast<std::size_t>(std::invoke(field, item))));
    write_texts(group_, name, {&dimension_}, texts);
  }

  // The lists end to end, and their lengths in NAME_count.
  void list(const std::string& name, auto field, double /*most*/ = kInfinity) {
    hsize_t total = 0;
    for (const Item& item : items_) total += std::invoke(field, item).size();
    if (total == 0) return;
    number((name + "_count").c_str(),
           [&](const Item& item) { return std::invoke(field, item).size(); });
    const Dimension entries = bare_dimension(group_, name + "_entry", total);
    ArrayWriter writer(group_, name, Dimensions{&entries}, true);
    for (const Item& item : items_) {
      for (const auto value : std::invoke(field, item)) writer.push(value);
    }
  }

 private:
  hid_t group_;
  const Dimension& dimension_;
  const std::vector<Item>& items_;
};

inline bool has_member(hid_t group, const std::string& name) {
  return hdf5::check(H5Lexists(group, name.c_str(), H5P_DEFAULT)) > 0;
}

// Throws hdf5::Error for what no writer could have written.
template <typename Item>
class ItemReader {
 public:
  ItemReader(hid_t group, std::vector<Item>& items) : group_(group), items_(items) {}

  void number(const char* name, auto field, double most = kInfinity) {
    const Vector values = numbers(name, items_.size(), most);
    for (int i = 0; i < size_of(values); ++i) {
      auto& member = std::invoke(field, items_[i]);
      member = static_cast<std::decay_t<decltype(member)>>(values[i]);
    }
  }

  void rare_number(const char* name, auto field, double most = kInfinity) {
    number(name, field, most);
  }

  void word(const char* name, auto field, const auto& words) {
    if (!has_member(group_, name)) return;
    const std::vector<std::string> texts = read_checked_texts(group_, name);
    for (int i = 0; i < size_of(items_); ++i) {
      const auto found = std::ranges::find(words, texts.at(i));
      if (found == words.end()) throw hdf5::Error(std::string(name) + " has an unknown word");
      auto& member = std::invoke(field, items_[i]);
      member = static_cast<std::decay_t<decltype(member)>>(found - words.begin());
    }
  }

  void list(const std::string& name, auto field, double most = kInfinity) {
    const Vector counts = numbers(name + "_count", items_.size(), kInfinity);
    const Vector values = numbers(name, static_cast<std::size_t>(sum(counts)), most);
    auto next = values.begin();
    for (int i = 0; !values.empty() && i < size_of(counts); ++i) {
      const auto end = next + static_cast<std::ptrdiff_t>(counts[i]);
      std::invoke(field, items_[i]).assign(next, end);
      next = end;
    }
  }

 private:
  // Empty where the array is absent. A bound makes the values indices.
  Vector numbers(const std::string& name, std::size_t count, double most) const {
    if (!has_member(group_, name)) return {};
    Vector values = hdf5::read_numbers(group_, name);
    if (values.size() != count) throw hdf5::Error(name + " has the wrong length");
    if (most < kInfinity &&
        !std::ranges::all_of(values, [&](double value) { return value >= 0 && value <= most; })) {
      throw hdf5::Error(name + " has a value out of range");
    }
    return values;
  }

  hid_t group_;
  std::vector<Item>& items_;
};

}  // namespace tollsweep
