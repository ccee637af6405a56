#include "tollsweep/base/threads.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <numeric>
#include <thread>

#include "tollsweep/base/memo.hpp"

namespace tollsweep {
namespace {

TEST(Threads, AnInterruptionEndsALoopOnEveryThread) {
  for (const int threads : {1, 3}) {
    constexpr int kParts = 100'000;
    std::atomic<int> done = 0;
    const Interruption interruption([] { throw std::runtime_error("stop"); });
    const auto part = [&](int) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      ++done;
    };
    EXPECT_THROW(Team(threads).run([&] { for_each_part(kParts, part); }), std::runtime_error);
    EXPECT_LT(done, kParts / 2);
  }
}

TEST(Threads, PartsAreMergedInTheirOrder) {
  std::vector<int> merged;
  Team(4).run([&] {
    merge_parts(
        200,
        [](int part) {
          std::this_thread::sleep_for(std::chrono::microseconds(part % 7 * 50));
          return part;
        },
        [&](int part) { merged.push_back(part); });
  });
  std::vector<int> expected(200);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(merged, expected);
}

// Each part waits for the others, so none can be done unless all run at once.
TEST(Threads, ATeamUsesAllItsThreadsAndEachHasItsOwnScratch) {
  std::latch all_here(3);
  std::vector<int> seen(3);
  Team(3).run([&] {
    PerThread<int> scratch;
    for_each_part(3, [&](int part) {
      scratch.mine() = part;
      all_here.arrive_and_wait();
      seen[part] = scratch.mine();
    });
  });
  EXPECT_EQ(seen, (std::vector{0, 1, 2}));
}

TEST(Threads, OutsideATeamTheCallerDoesEverything) {
  for_each_part(100, [caller = std::this_thread::get_id()](int) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
  });
}

TEST(Threads, WhatAnotherThreadThrowsReachesTheCaller) {
  Team(2).run([] {
    std::latch both_here(2);
    const auto work = [&, caller = std::this_thread::get_id()](int) {
      both_here.arrive_and_wait();
      if (std::this_thread::get_id() != caller) throw std::bad_alloc();
    };
    EXPECT_THROW(for_each_part(2, work), std::bad_alloc);
    EXPECT_THROW(merge_parts(
                     50, [](int part) { return std::string().substr(part / 40); },
                     [](const std::string&) {}),
                 std::out_of_range);
  });
}

TEST(Threads, AMemoMakesAValueOnceAndAgainOnlyAfterAFailure) {
  Memo<int, int> memo(1);
  EXPECT_THROW(memo.get(1, []() -> int { throw std::bad_alloc(); }), std::bad_alloc);
  std::atomic<int> made = 0;
  const auto make = [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    return ++made;
  };
  Team(4).run([&] { for_each_part(8, [&](int) { EXPECT_EQ(*memo.get(1, make), 1); }); });
  std::shared_ptr<int> in_use = memo.get(1, make);
  EXPECT_EQ(*memo.get(2, make), 2);
  EXPECT_EQ(*memo.get(1, make), 1);
  in_use.reset();
  EXPECT_EQ(*memo.get(1, make), 3);
}

}  // namespace
}  // namespace tollsweep
