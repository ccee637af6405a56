// Files as other tools write them, beyond the samples in tests/data/cases.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/fixtures.hpp"
#include "tollsweep/input/network_files.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string kBothWays =
    "link_id,from_node,to_node,free_flow_time,delay,capacity,power\na,1,2,1,1,1,1\nb,2,1,1,1,1,1\n";
const std::string kRoads = "link_id,from_node_id,to_node_id,length,free_speed,lanes,capacity";

class Dialects : public testing::Test {
 protected:
  Network read(const std::string& links, const std::string& demand = "o,d,trips\n1,2,3\n") {
    source.links = folder.write("link.csv", links);
    source.classes[0].demand.file = folder.write("demand.csv", demand);
    findings = {};
    Reading reading{source, findings};
    return read_network(reading).network;
  }

  std::string refusal(const std::string& links, const std::string& demand = "o,d,trips\n1,2,3\n") {
    return complaint([&] { read(links, demand); });
  }

  Vector trips(const std::string& demand) {
    Vector all;
    for (const OdPair& pair : read(kBothWays, demand).pairs) all.push_back(pair.trips);
    return all;
  }

  ScratchFolder folder;
  NetworkSource source;
  Findings findings;
};

TEST_F(Dialects, EveryColumnAndFileIsUsedHarmlessOrNamed) {
  folder.write("movement.csv", "mvmt_id\n1\n");
  folder.write("poi.csv", "poi_id\n1\n");
  read(kRoads + ",name,VDF_fftt2,blank\n1,1,2,1,60,1,900,High St,7,\n",
       "o,d,trips,period\n1,2,3,AM\n");
  EXPECT_THAT(findings.warnings,
              ElementsAre(HasSubstr("1 column not read: VDF_fftt2"), HasSubstr("not read: period"),
                          HasSubstr("not read: movement.csv.")));
}

TEST_F(Dialects, OurOwnTableNamesTheGmnsColumnsThatItDoesNotRead) {
  read("from_node,to_node,free_flow_time,delay,capacity,power,lanes,dir_flag\n1,2,1,1,9,1,3,-1\n");
  EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("2 columns not read: lanes, dir_flag")));
}

TEST_F(Dialects, ABadLengthIsRefusedOnlyWhereLengthsAreUsed) {
  const std::string links =
      "from_node,to_node,free_flow_time,delay,capacity,power,length\n1,2,1,1,9,1,far\n";
  EXPECT_EQ(read(links).links[0].length, 0);
  source.distance_factor = 2;
  EXPECT_THAT(refusal(links), AllOf(HasSubstr("link.csv:2"), HasSubstr("far")));
}

TEST_F(Dialects, HeadersMayBeMappedCutShortOrRepeated) {
  const std::string links = "I,J,T,CAP_AM,b,power,power\n1.00,2.0,3,100,0.5,2,2\n";
  EXPECT_THAT(refusal(links),
              AllOf(HasSubstr("It has: I, J, T, CAP_AM"), HasSubstr("network.columns")));
  source.columns = {
      {"from_node", "I"}, {"to_node", "J"}, {"free_flow_time", "T"}, {"capacity", "CAP_AM"}};
  EXPECT_EQ(read(links).links[0], (Link{"1", 0, 1, 3, 1.5, 100, 2}));
  EXPECT_THAT(refusal(kBothWays), HasSubstr("network.columns.capacity"));
  source.columns = {};
  EXPECT_EQ(read("A,B,free_flow_,capacity,alpha,beta\n1,2,3,100,0.5,2\n",
                 "origin,destinatio,trips\n1,2,3\n")
                .links[0],
            (Link{"1", 0, 1, 3, 1.5, 100, 2}));
  EXPECT_THAT(refusal(kRoads + ",lanes\n1,1,2,1,60,1,900,2\n"), HasSubstr("values differ"));
}

TEST_F(Dialects, UnitsComeFromCoordinatesOrElseAreAskedFor) {
  const std::string links =
      kRoads + "\n1,1,2,3700,35,1,900\n2,2,3,3650,25,1,900\n3,3,1,7400,45,1,900\n";
  EXPECT_THAT(refusal(links), HasSubstr("set network.length_unit"));
  folder.write("node.csv", "node_id,x_coord,y_coord\n1,-80,40\n2,-80,40.01\n3,-80,40.02\n");
  EXPECT_NEAR(read(links).links[0].free_flow_time, 60.0 * 3700 / 5280 / 35, 1e-12);
  EXPECT_THAT(findings.warnings, Contains(HasSubstr("lengths in foot")));
}

TEST_F(Dialects, TimesInSecondsAreToldByLengthAndSpeed) {
  const Network network = read(kRoads + ",free_flow_time,A,B\n1,1,2,500,50,1,900,36,1,2\n");
  EXPECT_EQ(network.units_per_hour, 3600);
  EXPECT_EQ(network.links[0].delay, 0.15 * 36);
  EXPECT_THAT(findings.warnings, Contains(HasSubstr("network.time_unit")));
}

TEST_F(Dialects, CapacityThatRisesWithLanesIsTheWholeLinks) {
  const auto roads = [](int wide) {
    return kRoads +
           fmt::format("\n1,1,2,1,60,1,900\n2,2,3,1,60,2,{0}\n3,3,4,1,60,2,{0}\n4,4,1,1,60,2,{0}\n",
                       wide);
  };
  EXPECT_EQ(read(roads(1800)).links[1].capacity, 1800);
  EXPECT_THAT(findings.warnings, Contains(HasSubstr("network.capacity_per")));
  EXPECT_EQ(read(roads(900)).links[1].capacity, 1800);
  EXPECT_THAT(findings.warnings, IsEmpty());
}

TEST_F(Dialects, AnUnknownUseIsNamedAndCanBeDeclared) {
  const std::string links =
      kRoads +
      ",allowed_use\n1,1,2,1,60,1,900,Cars\n2,1,2,1,60,1,900,pkw;bike\n3,1,2,1,60,1,900,walk\n";
  EXPECT_FALSE(read(links).links[1].open());
  EXPECT_THAT(findings.warnings, ElementsAre(AllOf(HasSubstr(": pkw."), Not(HasSubstr("walk")))));
  source.car_uses = {"PKW"};
  EXPECT_TRUE(read(links).links[1].open());
}

TEST_F(Dialects, ZonesThatAreStreetCornersStayPassable) {
  const std::string links =
      kRoads + "\n1,11,12,1,60,1,900\n2,12,13,1,60,1,900\n3,11,14,9,60,1,900\n4,14,13,9,60,1,900\n";
  folder.write("node.csv", "node_id,zone_id\n11,1\n12,3\n13,2\n14,\n");
  EXPECT_THAT(read(links).through, ElementsAre(1, 1, 1, 1));
  EXPECT_THAT(findings.assumptions, Contains(HasSubstr("street nodes")));
  source.through_zones = false;
  EXPECT_THAT(read(links, "o,d,trips\n1,2,3\n1,3,3\n").through, ElementsAre(0, 0, 0, 1));
}

TEST_F(Dialects, MatricesAreReadHoweverTheyAreSaved) {
  for (const char* saved :
       {"O/D;1;2\n1;0;70,5\n2;10;0\n", "Trips, 2030\n\n,2,1\n1,70.5,\n2,,10\n",
        "\"1\" \"2\"\n\"1\" 0 70.5\n\"2\" 10 0\n",
        "zone\t1\t2\tTotal\r\n1.0\t0\t70.5\t70.5\r\n2.0\t10\t0\t10\r\nTotal\t10\t70.5\t80.5\r\n",
        "0,70.5,0,0\n10,0,0,0\n0,0,0,0\n0,0,0,0\n",
        "\xEF\xBB\xBF$OM;D2\r\n1\r\n7 8\r\n0.5\r\n1 2 141\r\n2\t1\t20\r\n$NAMES\r\n1 A",
        "$V\n* period\n7 8\n1,00\n2\n2 1\n* Obj 2\n0\n10\n70,5 0\n"}) {
    EXPECT_THAT(trips(saved), ElementsAre(70.5, 10)) << saved;
  }
  EXPECT_THAT(refusal(kBothWays, "$V\n7 8\n1\n2\n1 2\n0 5\n"), HasSubstr("2 zones need 6 numbers"));
  EXPECT_THAT(refusal(kBothWays, "$O\n7 8\n1\n1 2\n"), HasSubstr("demand.csv:4"));
  EXPECT_THAT(refusal(kBothWays, "$E\n1\n"), HasSubstr("save the matrix as $O or $V"));
}

TEST_F(Dialects, DelayFunctionsFollowTheirFormulas) {
  source.units_per_hour = 60;
  source.capacity_scale = 2;
  const LinkTimes times(
      read("from,to,free_flow_time,capacity,delay_function,alpha,beta,preload\n"
           "1,2,3,500,conical,4,,200\n1,2,3,500,Akcelik,0.4,2,200\n1,2,3,500,,0.2,3,200\n"));
  const double beta = 7.0 / 6;
  EXPECT_NEAR(times.at(0, 600).time, 3 * (2 + std::sqrt(16 * 0.04 + beta * beta) - 0.8 - beta),
              1e-12);
  EXPECT_NEAR(times.at(1, 600).time,
              3 + 60 * 0.25 * 2 * (-0.2 + std::sqrt(0.04 + 8 * 0.4 * 0.8 / 1000)), 1e-12);
  EXPECT_NEAR(times.at(2, 600).time, 3 * (1 + 0.2 * 0.512), 1e-12);
  source.delay_function = DelayFunction::kConical;
  EXPECT_THAT(refusal(kBothWays), HasSubstr("network.delay_alpha"));
}

}  // namespace
}  // namespace tollsweep
