#include "tollsweep/input/network_files.hpp"

#include <gmock/gmock.h>

#include "support/fixtures.hpp"

namespace tollsweep {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

const std::string kLinks = "link_id,from_node,to_node,free_flow_time,delay,capacity,power\n";
const std::string kDemand = "origin,destination,trips\n";
const std::string kNet =
    "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 3\n<DISTANCE FACTOR> 0.5\n<END OF "
    "METADATA>\n"
    "~ a comment\n1 2 100 4 1 0.15 4 0 10 1 ;\n2 3000000000 100 4 1 0.15 4 0 0 1\n1 3000000000 100 "
    "4 9 0.15 4 0 0 1;\n";
const std::string kTrips =
    "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 12\n<END OF METADATA>\nOrigin 1\n1 : 2; "
    "3000000000:10.2\n";
const std::string kGmns =
    "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity,allowed_uses\n";

class NetworkFiles : public testing::Test {
 protected:
  AssembledNetwork read(const std::string& links, const std::string& demand) {
    source.links = folder.write("links.txt", links);
    source.classes[0].demand.file = folder.write("demand.txt", demand);
    Reading reading{source, findings};
    return read_network(reading);
  }

  std::string refusal(const std::string& links, const std::string& demand) {
    return complaint([&] { read(links, demand); });
  }

  ScratchFolder folder;
  NetworkSource source;
  Findings findings;
};

TEST_F(NetworkFiles, TntpKeepsRoutesOutOfZonesAndAddsItsFactors) {
  source.toll_factor = 0.1;
  source.no_travel_factor = 2;
  const auto [network, account, kept] = read(kNet, kTrips);
  EXPECT_EQ(network.links[0], (Link{"1", 0, 1, 1, 0.15, 100, 4, 0.5 * 4 + 0.1 * 10, 0, 4}));
  EXPECT_EQ(account.mean_trip_time, 9);
  EXPECT_EQ(account.intrazonal_trips, 2);
  EXPECT_EQ(network.pairs.at(0).no_travel_cost, 18);
}

TEST_F(NetworkFiles, SwappedAndShortFilesAreNamedAsSuch) {
  EXPECT_THAT(refusal(kTrips, kNet), HasSubstr("swapped"));
  EXPECT_THAT(refusal(kDemand + "1,2,3\n", kLinks + "a,1,2,1,1,1,1\n"), HasSubstr("swapped"));
  EXPECT_THAT(refusal(kNet.substr(0, kNet.rfind("1 3000")), kTrips),
              HasSubstr("declares 3 links and has 2"));
  EXPECT_THAT(refusal(kNet, kTrips.substr(0, kTrips.find("3000"))), HasSubstr("cut short"));
  EXPECT_THAT(refusal(kNet.substr(0, kNet.size() - 10), kTrips), HasSubstr("links.txt:9"));
}

TEST_F(NetworkFiles, ABlankTntpFieldDoesNotShiftTheColumns) {
  const std::string rows =
      "<NUMBER OF LINKS> "
      "3\n1\t2\t5\t1\t1\t0.15\t4\t0\t0\t1\t;\n2\t1\t5\t1\t1\t0.15\t4\t0\t0\t1\t;\n";
  const std::string trips = kDemand + "1,2,3\n";
  EXPECT_FALSE(read(rows + "1\t2\t0\t1\t\t0.15\t4\t0\t0\t1\t;\n", trips).network.links[2].open());
  EXPECT_THAT(refusal(rows + "1\t2\t7\t1\t\t0.15\t4\t0\t0\t1\t;\n", trips),
              HasSubstr("free_flow_time is blank"));
}

TEST_F(NetworkFiles, LostTripsAreListedOrElseDroppedOnRequest) {
  const std::string links = kLinks + "a,1,2,1,1,1,1\nb,2,1,inf,1,1,1\nc,2,1,1,1,0,1\n";
  const std::string demand = kDemand + "1,2,3\n2,1,4.5\n1,9,6\n";
  EXPECT_THAT(refusal(links, demand),
              AllOf(HasSubstr("2 to 1 (4.5 trips"), HasSubstr("zone 9 is not in"),
                    HasSubstr("drop_unroutable")));
  source.drop_unroutable = true;
  EXPECT_EQ(read(links, demand).account.dropped_trips, 10.5);
  EXPECT_THAT(findings.warnings, Contains(HasSubstr("10.5 trips of 2 OD pairs")));
}

TEST_F(NetworkFiles, BadCellsNameTheirLineAndColumn) {
  const std::string demand = kDemand + "1,2,3\n";
  EXPECT_THAT(refusal(kLinks + "\na,1,2,x,1,1,1\n", demand),
              HasSubstr("links.txt:3: free_flow_time is 'x'"));
  EXPECT_THAT(refusal(kLinks + "a,1,2,1,nan,1,1\n", demand), HasSubstr("delay is 'nan'"));
  EXPECT_THAT(refusal(kLinks + "a,1,2,1,1,-1,1\n", demand), HasSubstr("cannot be negative"));
  EXPECT_THAT(refusal(kLinks + "a,1,2,1,5,1,1,1\n", demand), HasSubstr("8 values under 7 columns"));
  EXPECT_THAT(refusal(kLinks + "a,1,2,1,1,1,1\na,1,2,1,1,1,1\n", demand),
              HasSubstr("already used on line 2"));
  EXPECT_THAT(refusal(kLinks + "a,1,2,1,1,1,1\nTotal,1,2,1,1,1,1\n", demand),
              HasSubstr("row of totals"));
  EXPECT_THAT(refusal("link_id,from_node,to_node,free_flow_time,delay,capacity\n", demand),
              HasSubstr("lacks the column power"));
}

TEST_F(NetworkFiles, AnAmbiguousNumberAsksForTheDecimalMark) {
  const std::string links = kLinks + "a,1,2,1,1,1,1\n";
  const std::string demand = "origin\tdestination\ttrips\n1\t2\t1,125\n";
  EXPECT_THAT(refusal(links, demand), HasSubstr("could be 1125 or 1.125"));
  source.decimal_mark = ',';
  EXPECT_EQ(read(links, demand).network.pairs[0].trips, 1.125);
}

TEST_F(NetworkFiles, GmnsFollowsItsSpecification) {
  folder.write("config.csv", "long_length,speed\nmeter,kph\n");
  folder.write("node.csv", "node_id,zone_id\nn 1,7\nn 2,8\n");
  const Network network = read(kGmns +
                                   "x,n 1,n 2,FALSE,3000,60,2,900,\"bike, auto\"\ny,n 1,n "
                                   "2,1,10,5,1,9,walk\nz,n 1,n 2,,10,5,0,9,\n",
                               "o_zone_id,d_zone_id,volume\n8,7,5\n")
                              .network;
  EXPECT_EQ(network.links[0], (Link{"x", 0, 1, 3, 0.15 * 3, 1800, 4, 0, 0, 3000}));
  EXPECT_EQ(network.links[1], (Link{"x:reverse", 1, 0, 3, 0.15 * 3, 1800, 4, 0, 0, 3000}));
  EXPECT_FALSE(network.links[2].open());
  EXPECT_FALSE(network.links[3].open());
  EXPECT_EQ(network.pairs[0].origin, 1);
}

TEST_F(NetworkFiles, GmnsDelayColumnsComeBeforeLengthAndLanes) {
  const std::string links =
      "link_id,from_node_id,to_node_id,length,free_speed,lanes,capacity,VDF_fftt1,VDF_cap1,VDF_"
      "alpha1,VDF_beta1\n"
      "1,1,2,5,60,3,100,2,700,0.5,3\n";
  EXPECT_EQ(read(links, kDemand + "1,2,3\n").network.links[0],
            (Link{"1", 0, 1, 2, 1, 700, 3, 0, 0, 5}));
}

TEST_F(NetworkFiles, FeetGivenAsMilesAreSuspectedAndCanBeOverridden) {
  const std::string links = kGmns + "1,1,2,1,5280,60,1,900,\n";
  read(links, kDemand + "1,2,3\n");
  EXPECT_THAT(findings.warnings, Contains(HasSubstr("length_unit")));
  source.length_unit = "foot";
  EXPECT_NEAR(read(links, kDemand + "1,2,3\n").network.links[0].free_flow_time, 1, 1e-12);
}

}  // namespace
}  // namespace tollsweep
