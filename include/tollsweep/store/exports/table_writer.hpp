// Where a table goes, cell by cell. Its first row is its header.
#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>
#include <string_view>

#include "tollsweep/network/area.hpp"

namespace tollsweep {

class TableWriter {
 public:
  virtual ~TableWriter() = default;

  // A number is written with the shortest digits that give it back. It may be missing.
  virtual void cell(double value) = 0;
  virtual void cell(std::string_view text) = 0;

  template <typename... Values>
  void cells(const Values&... values) {
    (cell(values), ...);
  }

  // `arcs` are those that the row is about.
  virtual void end_row(std::span<const int> arcs) = 0;

  // Whether rows may be shapes. Then this ends one that is a polygon.
  virtual bool draws() const { return false; }
  virtual void end_shape(const std::vector<Area::Polygon>& /*polygons*/) { end_row({}); }
  template <typename... Values>
  void row(const Values&... values) {
    cells(values...);
    end_row({});
  }
  // Throws OutputError where anything could not be written.
  virtual void finish() {}
};

class TextWriter : public TableWriter {
 public:
  explicit TextWriter(std::FILE* out) : out_(out) {}

  void finish() override;

 protected:
  void write(std::string_view text) { std::fwrite(text.data(), 1, text.size(), out_); }

 private:
  std::FILE* out_;
};

// Opens it for writing, or throws OutputError.
std::unique_ptr<std::FILE, int (*)(std::FILE*)> create_file(const std::filesystem::path& path);

}  // namespace tollsweep
