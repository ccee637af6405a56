#include "fuzzing.hpp"
#include "tollsweep/input/demand/matrix_text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tollsweep;
  FuzzInput input(data, size);
  return refusal_allowed([&] {
    const TextFile file = input.file(0);
    if (is_visum_matrix(file)) check_trips(read_visum_matrix(file, input.reading));
    if (is_bare_list(file)) return;
    if (const auto square = read_square_matrix(file, input.reading)) check_trips(*square);
  });
}
