// A table of links or areas as a GeoJSON FeatureCollection, in the network's own coordinates.
#pragma once

#include <string>
#include <vector>

#include "tollsweep/network/network.hpp"
#include "tollsweep/store/exports/table_writer.hpp"

namespace tollsweep {

class GeoJsonWriter final : public TextWriter {
 public:
  // Keeps a reference to the network.
  GeoJsonWriter(std::FILE* out, const Network& network) : TextWriter(out), network_(&network) {}

  void cell(double value) override;
  void cell(std::string_view text) override;
  void end_row(std::span<const int> arcs) override;
  bool draws() const override { return true; }
  void end_shape(const std::vector<Area::Polygon>& polygons) override;
  void finish() override;

 private:
  void write_feature(const std::string& geometry);
  std::string geometry_of(std::span<const int> arcs) const;

  const Network* network_;
  std::vector<std::string> names_;  // These two are JSON texts.
  std::vector<std::string> values_;
  bool has_features_ = false;
};

}  // namespace tollsweep
