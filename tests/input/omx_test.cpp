#include "tollsweep/input/demand/omx.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "support/fixtures.hpp"
#include "support/omx_writer.hpp"

namespace tollsweep {
namespace {

using testing::HasSubstr;

RC_GTEST_PROP(Omx, EveryCellReachesTheZonesThatTheLookupNames, (bool chunked, bool has_lookup)) {
  const auto count = *rc::gen::inRange<std::size_t>(1, 6);
  auto zones =
      *rc::gen::unique<std::vector<int>>(count, rc::gen::resize(100, rc::gen::inRange(1, 1000)));
  const auto cells =
      *rc::gen::container<std::vector<int>>(count * count, rc::gen::inRange(1, 1000));
  const ScratchFolder folder;
  DemandSource source;
  source.file = folder / "demand.omx";
  {
    OmxWriter file(source.file);
    file.add("data/cars", H5T_NATIVE_INT, {count, count}, cells.data(), chunked);
    if (has_lookup) file.add("lookup/taz", H5T_NATIVE_INT, {count}, zones.data());
  }
  if (!has_lookup) std::iota(zones.begin(), zones.end(), 1);
  Findings findings;
  const TripFile demand = read_omx(source, findings);
  RC_ASSERT(demand.rows.size() == cells.size());
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    RC_ASSERT(demand.zones[demand.rows[cell].origin] == std::to_string(zones[cell / count]));
    RC_ASSERT(demand.zones[demand.rows[cell].destination] == std::to_string(zones[cell % count]));
    RC_ASSERT(demand.rows[cell].trips == cells[cell]);
  }
}

TEST(Omx, SeveralMatricesNeedANameAndBadCellsAreRefused) {
  const ScratchFolder folder;
  DemandSource source;
  source.file = folder / "demand.omx";
  {
    OmxWriter file(source.file);
    file.add("data/am", H5T_NATIVE_DOUBLE, {2, 2}, Vector{0, 5, 0, 0}.data());
    file.add("data/pm", H5T_NATIVE_DOUBLE, {2, 2}, Vector{0, kMissing, 0, 0}.data());
    file.add("lookup/taz", H5T_NATIVE_INT, {2}, std::vector{20, 10}.data());
  }
  Findings findings;
  const auto read = [&] { return read_omx(source, findings); };
  EXPECT_THAT(complaint(read), HasSubstr("set network.matrix to one of: am, pm"));
  source.matrices = {"pm"};
  EXPECT_THAT(complaint(read), HasSubstr("nan trips from zone 20 to 10"));
  source.matrices = {"am"};
  EXPECT_EQ(read().zones.at(read().rows.at(0).origin), "20");
  std::filesystem::resize_file(source.file, 900);
  EXPECT_THAT(complaint(read), HasSubstr("cannot be read as OMX"));
}

}  // namespace
}  // namespace tollsweep
