// Gathers a table by columns, for a DataFrame.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tollsweep/base/interruption.hpp"
#include "tollsweep/base/vector.hpp"
#include "tollsweep/store/exports/table_writer.hpp"

namespace tollsweep::python {

// A column whose values repeat. Each is kept once, and a row has its place among them.
template <typename Value>
struct Coded {
  void add(Value value) {
    if (codes.empty() || values[codes.back()] != value) {
      const auto [known, is_new] = code_of.try_emplace(value, size_of(values));
      if (is_new) values.push_back(std::move(value));
      return codes.push_back(known->second);
    }
    codes.push_back(codes.back());
  }

  std::vector<Value> values;
  std::vector<int> codes;
  std::map<Value, int> code_of;
};

class ColumnWriter final : public TableWriter {
 public:
  // One of the last two is empty.
  struct Cells {
    std::string name;
    Vector numbers = {};
    Coded<std::string> texts = {};
  };

  explicit ColumnWriter(bool with_arcs) : with_arcs_(with_arcs) {}

  void cell(double value) override { columns.at(next_++).numbers.push_back(value + 0.0); }

  void cell(std::string_view text) override {
    if (in_header_) return columns.push_back({std::string(text)});
    columns.at(next_++).texts.add(std::string(text));
  }

  void end_row(std::span<const int> row_arcs) override {
    Interruption::poll();
    if (with_arcs_ && !in_header_) arcs.add({row_arcs.begin(), row_arcs.end()});
    in_header_ = false;
    next_ = 0;
  }

  std::vector<Cells> columns;
  Coded<std::vector<int>> arcs;

 private:
  bool with_arcs_;
  bool in_header_ = true;
  std::size_t next_ = 0;
};

}  // namespace tollsweep::python
