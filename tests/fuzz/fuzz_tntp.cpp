#include "fuzzing.hpp"
#include "tollsweep/input/tntp.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tollsweep;
  FuzzInput input(data, size);
  return refusal_allowed([&] {
    tntp_kind(input.file(0));
    input.assemble(read_tntp_net(input.file(0), input.reading),
                   read_tntp_trips(input.file(1), input.reading));
  });
}
