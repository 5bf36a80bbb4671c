// Verify finds faults that have good checksums.

#include "engine/store/graph_state.h"
#include "engine/store/packed.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

// The path 0-1-2-3-4 has the landmarks 3 (lane 0) and 1 (lane 1), which have two leaves each.
class Verify : public testing::Test {
 protected:
  using Entries = std::map<std::pair<int, int>, Distance>;  // By lane and vertex.

  Status VerifyWith(const StoreKey& key, const std::string& value) {
    index_.db.reset();
    {
      Store store(HeldFolder(index_.environment.files, index_.path), Store::Mode::kWrite, kMiB);
      SstBuilder builder(store, key.family(), SstBuilder::Layer::kUpper);
      builder.Put(key.bytes(), value);
      std::vector<SstFile> files;
      builder.Finish(files);
      store.Ingest(files, store.OpenSnapshot()->ReadMeta());
    }
    index_.Reopen();
    return index_->Verify();
  }

  Status VerifyEntries() {
    uint64_t slots[2] = {};
    std::vector<Distance> distances;
    for (const auto& [place, distance] : entries_) {
      slots[place.first] |= uint64_t{1} << place.second;
      distances.push_back(distance);
    }
    std::string page(1, 2);
    for (const uint8_t lane : {0, 1}) {
      PutFixed(page, lane);
      PutFixed(page, slots[lane]);
    }
    PutPacked(page, distances);
    return VerifyWith(StoreKey::Labels(kForward, 0), page);
  }

  Harness index_{GraphOf("0-1 1-2 2-3 3-4 1-5 3-6"), {.count = 2}};
  Entries entries_{{{0, 2}, 1}, {{0, 3}, 0}, {{0, 4}, 1}, {{0, 6}, 1},
                   {{1, 0}, 1}, {{1, 1}, 0}, {{1, 2}, 1}, {{1, 5}, 1}};
};

TEST_F(Verify, AcceptsTheMinimalLabels) { EXPECT_EQ(VerifyEntries().message(), ""); }

TEST_F(Verify, CatchesAWrongEntry) {
  entries_[{0, 4}] = 2;
  EXPECT_TRUE(
      Fails(VerifyEntries(), Code::kCorruption, "vertex '4' has a wrong entry for landmark '3'"));
}

TEST_F(Verify, CatchesAMissingEntry) {
  entries_.erase({1, 2});
  EXPECT_TRUE(
      Fails(VerifyEntries(), Code::kCorruption, "vertex '2' has a missing entry for landmark '1'"));
}

TEST_F(Verify, CatchesARedundantEntry) {
  entries_[{1, 4}] = 3;
  EXPECT_TRUE(Fails(VerifyEntries(), Code::kCorruption,
                    "vertex '4' has a redundant entry for landmark '1'"));
}

TEST_F(Verify, CatchesAnEdgeThatIsInOneListOnly) {
  std::string bytes;
  index_.db.reset();
  Store(HeldFolder(Files(), index_.path), Store::Mode::kRead, kMiB)
      .OpenSnapshot()
      ->Get(StoreKey::Lists(kForward, 0), bytes);
  PageBuffer buffer;
  ListPage& page = ListPage::Decode(bytes, {false, 7, 0}, buffer);
  page.Word(0, 0) = 2;
  bytes.clear();
  page.Encode(bytes);
  EXPECT_TRUE(Fails(VerifyWith(StoreKey::Lists(kForward, 0), bytes), Code::kCorruption,
                    "only one of its ends"));
}

TEST_F(Verify, CatchesAStrayKey) {
  EXPECT_TRUE(Fails(VerifyWith(StoreKey::KeyOfVertex(3), "\1three"), Code::kCorruption, "keys"));
}

}  // namespace
}  // namespace rockhop::test
