#include "fuzzing.hpp"
#include "tollsweep/input/places.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tollsweep;
  FuzzInput input(data, size);
  refusal_allowed([&] { read_geojson_area(input.file(0)).covers({{0, 0}, {1.5, 2}}); });
  return refusal_allowed([&] {
    for (const auto& [node, position] : read_places(input.file(0), input.reading).nodes) {
      if (!position.known()) std::abort();
    }
  });
}
