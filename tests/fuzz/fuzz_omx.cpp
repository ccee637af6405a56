// Raw bytes would fuzz the HDF5 library instead of our reader, so the input chooses the names,
// types, shapes and contents of the datasets in a well-formed file.
#include <fuzzer/FuzzedDataProvider.h>

#include "fuzzing.hpp"
#include "support/fixtures.hpp"
#include "support/omx_writer.hpp"
#include "tollsweep/input/demand/omx.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tollsweep;
  static const ScratchFolder folder;
  const std::filesystem::path path = folder / "fuzz.omx";
  FuzzedDataProvider provider(data, size);
  {
    OmxWriter file(path);
    const hdf5::Handle text(H5Tcopy(H5T_C_S1));
    H5Tset_size(text, provider.ConsumeIntegralInRange(1, 8));
    for (const char* name : {"data/a", "lookup/a", "data/b", "lookup/b/c"}) {
      std::vector<hsize_t> shape(provider.ConsumeIntegralInRange(0, 3));
      if (shape.empty()) continue;
      for (hsize_t& extent : shape) extent = provider.ConsumeIntegralInRange(0, 4);
      const hid_t type = provider.PickValueInArray<hid_t>(
          {H5T_NATIVE_DOUBLE, H5T_NATIVE_FLOAT, H5T_NATIVE_INT8, H5T_NATIVE_UINT64, text});
      std::string bytes = provider.ConsumeRandomLengthString(128);
      bytes.resize(512);
      file.add(name, type, shape, bytes.data());
    }
  }
  DemandSource source{path};
  for (const char* name : {"a", "b"}) {
    if (provider.ConsumeBool()) source.matrices.emplace_back(name);
  }
  source.lookup = provider.PickValueInArray({"", "a", "b"});
  Findings findings;
  return refusal_allowed([&] { check_trips(read_omx(source, findings)); });
}
