#include "fuzzing.hpp"
#include "tollsweep/input/csv.hpp"
#include "tollsweep/input/links/gmns.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tollsweep;
  FuzzInput input(data, size);
  if (size % 2 == 1) input.source.classes = {{{"sov"}, {}}, {{"hov2"}, {}}};
  return refusal_allowed([&] {
    const GmnsFiles files{input.file(0),          input.optional_file(2), input.optional_file(3),
                          input.optional_file(4), input.optional_file(5), input.optional_file(6)};
    input.assemble(read_gmns(files, input.reading), read_csv_demand(input.file(1), input.reading));
  });
}
