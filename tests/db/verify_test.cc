// Verify finds faults that have good checksums.

#include "engine/graph/graph_state.h"
#include "engine/graph/keys/key_pages.h"
#include "engine/graph/lists/list_page.h"
#include "engine/graph/packed.h"
#include "engine/storage/rocks/store.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

// The path 0-1-2-3-4 has the landmarks 3 (lane 0) and 1 (lane 1), which have two leaves each.
class Verify : public testing::Test {
 protected:
  using Entries = std::map<std::pair<int, int>, Distance>;  // By lane and vertex.

  Status VerifyWith(const StoreKey& key, const std::string& value,
                    const std::function<void(Meta&)>& describe = {}) {
    index_.db.reset();
    {
      Store store(HeldFolder(index_.environment.files, index_.path), Store::Mode::kWrite, kMiB);
      SstBuilder builder(store, key.family(), SstBuilder::Layer::kUpper);
      builder.Put(key.bytes(), value);
      std::vector<SstFile> files;
      builder.Finish(files);
      Meta meta = Meta::Read(*store.OpenCheckpoint());
      if (describe) describe(meta);
      store.Ingest(files, meta.Encode());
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
    return VerifyWith(StoreKeyOf({kRows, 0}), page);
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
      .OpenCheckpoint()
      ->Get(StoreKeyOf({kLists, 0}), bytes);
  PageBuffer buffer;
  ListPage& page = ListPage::Decode(bytes, {false, 7, 0}, buffer);
  page.Word(0, 0) = 2;
  bytes.clear();
  page.Encode(bytes);
  EXPECT_TRUE(
      Fails(VerifyWith(StoreKeyOf({kLists, 0}), bytes), Code::kCorruption, "only one of its ends"));
}

class VerifyCore : public Verify {
 protected:
  VerifyCore() { Check(index_->Rebuild(LandmarkOptions{.count = 2, .core = CoreUse::kOn})); }

  // Stores a core of this path, with its true size.
  Status VerifyCoreOf(const std::vector<Vertex>& path, bool with_edges) {
    PageBuffer buffer;
    ListPage& page = ListPage::Make(buffer, 2 * path.size(), false);
    for (size_t i = 0; i < path.size(); ++i) {
      page.SetPresent(path[i], true);
      if (i == 0 || !with_edges) continue;
      page.Splice(path[i], 0, 0, {{&path[i - 1], 1}});
      page.Splice(path[i - 1], page.Words(path[i - 1]).size(), 0, {{&path[i], 1}});
    }
    std::string bytes;
    page.Encode(bytes);
    return VerifyWith(StoreKeyOf({kCoreLists, 0}), bytes, [&](Meta& meta) {
      meta.graph.core.vertices = path.size();
      meta.graph.core.edges = path.size() - 1;
    });
  }
};

TEST_F(VerifyCore, AcceptsTheLeastCoreAndALargerOne) {
  EXPECT_EQ(VerifyCoreOf({1, 2, 3}, true).message(), "");
  EXPECT_EQ(VerifyCoreOf({0, 1, 2, 3}, true).message(), "");
}

TEST_F(VerifyCore, CatchesAVertexThatItLacks) {
  EXPECT_TRUE(Fails(VerifyCoreOf({1, 2}, true), Code::kCorruption, "vertex '3' is outside it"));
}

TEST_F(VerifyCore, CatchesEdgesThatItLacks) {
  EXPECT_TRUE(Fails(VerifyCoreOf({1, 2, 3}, false), Code::kCorruption, "'1' has other edges"));
}

// A ring of twelve, whose upward lists all lie in one page.
class VerifyShortcuts : public Verify {
 protected:
  VerifyShortcuts() {
    for (int v = 6; v < 12; ++v) index_.Insert(v, (v + 1) % 12);
    const ForcedHierarchy forced;
    Check(index_->Rebuild(LandmarkOptions{.count = 1}));
  }

  // Stores the page after change(page, slot, position) of its first arc that is a shortcut.
  template <class Change>
  Status VerifyAfter(Change change) {
    std::string bytes;
    index_.db.reset();
    Store(HeldFolder(Files(), index_.path), Store::Mode::kRead, kMiB)
        .OpenCheckpoint()
        ->Get(StoreKeyOf({kUpLists, 0}), bytes);
    PageBuffer buffer;
    ListPage& page = ListPage::Decode(bytes, {true, 12, 0}, buffer);
    uint32_t slot = 0;
    while (page.ArcsOf(slot).weight(0) == 1) ++slot;
    change(page, slot, 0);
    bytes.clear();
    page.Encode(bytes);
    return VerifyWith(StoreKeyOf({kUpLists, 0}), bytes);
  }
};

TEST_F(VerifyShortcuts, AcceptsTheRightOnes) {
  EXPECT_EQ(VerifyAfter([](ListPage& /*page*/, uint32_t /*slot*/, size_t /*at*/) {}).message(), "");
}

TEST_F(VerifyShortcuts, CatchesOneThatIsTooLight) {
  const auto lighten = [](ListPage& page, uint32_t slot, size_t at) { --page.Weight(slot, at); };
  EXPECT_TRUE(Fails(VerifyAfter(lighten), Code::kCorruption, "lighter than any way"));
}

TEST_F(VerifyShortcuts, CatchesOneThatIsTooHeavy) {
  const auto burden = [](ListPage& page, uint32_t slot, size_t at) { ++page.Weight(slot, at); };
  EXPECT_TRUE(Fails(VerifyAfter(burden), Code::kCorruption, "heavier than a way"));
}

TEST_F(VerifyShortcuts, CatchesOneThatIsMissing) {
  const auto drop = [](ListPage& page, uint32_t slot, size_t at) { page.Splice(slot, at, 1, {}); };
  EXPECT_TRUE(Fails(VerifyAfter(drop), Code::kCorruption, "is missing"));
}

TEST_F(Verify, CatchesAKeyThatItsBucketLacks) {
  index_.Insert("text", 0);
  std::string entry;
  PutFixed(entry, BucketEntry(HashKey("other"), 7));
  EXPECT_TRUE(Fails(VerifyWith(StoreKeyOf({kKeyBuckets, 0}), entry), Code::kCorruption, "keys"));
}

TEST_F(Verify, CatchesAStrayKey) {
  EXPECT_TRUE(
      Fails(VerifyWith({Family::kKeys, kKeyOfNumber[0], 3}, "\1three"), Code::kCorruption, "keys"));
}

}  // namespace
}  // namespace rockhop::test
