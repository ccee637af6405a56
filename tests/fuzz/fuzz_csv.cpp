#include "fuzzing.hpp"
#include "tollsweep/input/csv.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tollsweep;
  FuzzInput input(data, size);
  return refusal_allowed(
      [&] { input.assemble(read_csv_links(input.file(0), 0), read_csv_demand(input.file(1), 0)); });
}
