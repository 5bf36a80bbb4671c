// What keeps a store small and whole over a long life.

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <thread>

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

int64_t CountFiles(const Harness& index, std::string_view part) {
  return std::ranges::count_if(Files().List(index.path + "/store"), [&](const std::string& name) {
    return name.find(part) != std::string::npos;
  });
}

uint64_t TableBytes(const Harness& index) {
  uint64_t bytes = 0;
  for (const auto& file : std::filesystem::directory_iterator(index.path + "/store")) {
    if (file.path().extension() == ".sst") bytes += file.file_size();
  }
  return bytes;
}

TEST(StoreFiles, FilesDoNotPileUpOverManyOpenings) {
  Harness index(GraphOf("0-1"));
  for (int v = 1; v < 100; ++v) {
    index.Insert(0, fmt::format("key{:03}", v));
    index.Reopen();
    ASSERT_EQ(CountFiles(index, ".log"), 1);
    ASSERT_LT(CountFiles(index, ""), 60);
  }
  index.ExpectSound();
}

TEST(StoreFiles, TwoThousandCheckpointsThatEachAddAKeyLeaveFewFiles) {
  Harness index(GraphOf("0-1"));
  for (int v = 0; v < 2000; ++v) {
    // Keys in order overlap nothing that is stored, and the others fall between stored ones.
    index.Insert(0, fmt::format("key{:05}", v < 1000 ? 10 * v : v * 7919 % 10007));
    Check(index->Checkpoint());
    ASSERT_LT(CountFiles(index, ".sst"), 60) << "after " << v;
  }
  index.Reopen();
  index.ExpectSound();
}

TEST(StoreFiles, PagesThatCheckpointsHaveReplacedDoNotPileUp) {
  constexpr int kVertices = 4000;
  const TuningScope scope;
  tuning.store.least_merged_bytes = 4 * kKiB;
  Random random(1);
  Model graph;
  for (int edge = 0; edge < 10 * kVertices; ++edge)
    Check(graph.AddEdge(random() % kVertices, random() % kVertices, {}));
  Harness index(graph);
  const uint64_t loaded = TableBytes(index);
  for (int round = 0; round < 6; ++round) {
    // A few new edges in every page.
    for (int v = 0; v < kVertices; v += 16) index.Insert(v, random() % kVertices);
    Check(index->Checkpoint());
    index.Reopen();
    ASSERT_LT(TableBytes(index), loaded * 3 / 2) << "after round " << round;
  }
  index.ExpectSound();
}

// RocksDB refuses a manifest whose end a power loss has garbled.
TEST(StoreFiles, NoManifestIsWrittenOnceItIsCurrent) {
  Harness index(GraphOf("0-1"));
  int writes = 0;
  index.system.Intercept([&](Call call, const std::string& path, const Disk& /*disk*/) {
    if (call != Call::kWrite || path.find("MANIFEST") == std::string::npos) return Fault::kNone;
    ++writes;
    EXPECT_FALSE((path + "\n").ends_with(Files().ReadAll(index.path + "/store/CURRENT")));
    return Fault::kNone;
  });
  for (int v = 2; v < 20; ++v) {
    index.Insert(0, v);
    Check(index->Checkpoint());
  }
  index.db.reset();
  EXPECT_GE(writes, 18);
}

TEST(StoreFiles, ABackupOutlivesTheCompactionOfItsFiles) {
  Harness index(GraphOf("a-b"));
  const Model before = index.model;
  std::atomic<bool> churned = false;
  index.system.Observe([&](Call call, const std::string& path) {
    if (call != Call::kChange || !path.ends_with("backup/store") || churned.exchange(true)) return;
    const std::jthread writer([&] {
      for (int v = 0; v < 30; ++v) {
        index.Insert("a", v);
        Check(index->Checkpoint());
      }
    });
  });
  Check(index->Backup(index.folder / "backup"));
  index.system.Observe(nullptr);
  EXPECT_TRUE(churned);
  EXPECT_TRUE(Exported(*Check(Db::Open(index.folder / "backup"))) == before);
}

}  // namespace
}  // namespace rockhop::test
