#include "tollsweep/store/store.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "support/fixtures.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/ticker.hpp"
#include "tollsweep/input/text_file.hpp"
#include "tollsweep/store/store_file.hpp"

namespace tollsweep {
namespace {

using testing::HasSubstr;

class StoreTest : public testing::Test {
 protected:
  // Leaves them after the end of the HDF5 file, as a run that is killed does.
  void append(const Vector& alphas) {
    Store store(path, study, OpenMode::kResume);
    Point point;
    point.flows.resize(study.network().link_count());
    for (const double alpha : alphas) store.add({baseline_key(alpha), "", 0, {point}});
    std::this_thread::sleep_for(std::chrono::milliseconds(600));
    store.maintain();
  }

  ScratchFolder folder;
  std::filesystem::path path = folder / "results.h5";
  Study study = study_of(chapter_network(), "alpha: [1, 2, 3]");
};

TEST_F(StoreTest, ARecordCutAtAnyByteLosesOnlyItself) {
  append({1});
  const auto after_first = std::filesystem::file_size(path);
  append({2});
  for (auto size = std::filesystem::file_size(path) - 1; size > after_first; --size) {
    std::filesystem::resize_file(path, size);
    const Snapshot store = read_store(path);
    ASSERT_TRUE(store.journal.solved(baseline_key(1)));
    ASSERT_FALSE(store.journal.solved(baseline_key(2)));
  }
  append({3});
  EXPECT_TRUE(read_store(path).journal.solved(baseline_key(3)));
}

TEST_F(StoreTest, TheNetworkComesBackExactly) {
  append({});
  EXPECT_TRUE(encode(read_store(path).study.source) == encode(study.source));
}

TEST_F(StoreTest, AChangedByteInAPublishedRecordIsNoticed) {
  append({1});
  Store(path, study, OpenMode::kResume).finish();
  std::string bytes = read_bytes(path);
  bytes.at(bytes.find(encode(baseline_key(1))) + 40) ^= 1;
  folder.write("results.h5", bytes);
  EXPECT_THAT(complaint([&] { read_store(path); }), HasSubstr("checksum"));
}

TEST_F(StoreTest, ALockFromAnotherHostHoldsOnlyWhileItsOwnerBeats) {
  const auto write_lock = [&](int beat) {
    folder.write("results.h5.lock", fmt::format("far\n7\nboot\n1\n{}\n", beat));
  };
  write_lock(0);
  {
    const std::jthread owner = start_ticker(0.1, [&, beat = 0]() mutable { write_lock(++beat); });
    EXPECT_THAT(complaint([&] { const StoreLock lock(path); }),
                HasSubstr("another run is using this store"));
  }
  const StoreLock lock(path);
  EXPECT_NO_THROW(lock.verify());
  write_lock(0);
  EXPECT_THROW(lock.verify(), OutputError);
}

}  // namespace
}  // namespace tollsweep
