// A read-only opener beside the writer. It shares nothing with it but the folder, as if it were in
// another process.

#include <fstream>

#include "rockhop/log.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

size_t CountStoreFiles(const Harness& index) { return Files().List(index.path + "/store").size(); }

class LiveReader : public testing::TestWithParam<std::tuple<Kind, bool>> {};

TEST_P(LiveReader, FollowsCommitsCheckpointsRebuildsAndKills) {
  const auto [kind, tiny] = GetParam();
  SCOPED_TRACE(fmt::format("seed {}", BaseSeed()));
  Random random(BaseSeed());
  Harness index(MakeGraph(Shape::kCrawl, kind, 500, random), {.count = 5}, tiny);
  const auto eager = index.OpenReader();
  const auto idle = index.OpenReader();
  for (int step = 1; step <= 80 && !HasFailure(); ++step) {
    index.Write(RandomChanges(index.model, 1 + random() % 5, true, random));
    index.Disturb(random);
    if (step % 17 == 0) {
      const CoreUse core = step % 2 == 0 ? CoreUse::kOn : CoreUse::kOff;
      Check(index->Rebuild(LandmarkOptions{.count = step / 10, .core = core}));
    }
    ExpectAnswers(*eager, index.model, 1, 20, random);
    if (step % 20 != 0) continue;
    for (InspectableDb* reader : {eager.get(), idle.get()}) {
      EXPECT_TRUE(Exported(*reader) == index.model);
      EXPECT_EQ(reader->Verify().message(), "");
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, LiveReader,
                         testing::Combine(testing::ValuesIn(kKinds), testing::Bool()),
                         [](const auto& test) {
                           return std::get<0>(test.param).Name() +
                                  (std::get<1>(test.param) ? "Tiny" : "Ample");
                         });

TEST(LiveReaders, KeepTheirCacheThroughACheckpoint) {
  Random random(1);
  Harness index(MakeGraph(Shape::kGrid, {}, 2500, random), {.count = 2});
  const auto reader = index.OpenReader();
  index.Insert(0, 51);
  Exported(*reader);
  const uint64_t read = reader->GetCounters().pages_read;
  Check(index->Checkpoint());
  EXPECT_TRUE(Exported(*reader) == index.model);
  EXPECT_EQ(reader->GetCounters().pages_read, read);
}

TEST(LiveReaders, NeverSeeACommitThatIsNotYetDurable) {
  Harness index(GraphOf("a-b b-c"));
  const auto reader = index.OpenReader();
  std::vector<std::string> seen;
  index.system.Observe([&](Call call, const std::string& path) {
    if (call != Call::kSync || !path.ends_with(".wal")) return;
    const auto late = index.OpenReader();
    for (Db* db : {reader.get(), late.get()})
      seen.push_back(Check(db->Distance("a", "c")).ToString());
  });
  index.Insert("a", "c");
  index.system.Observe(nullptr);
  EXPECT_EQ(seen, (std::vector<std::string>{"2", "2"}));
  EXPECT_EQ(Check(reader->Distance("a", "c")).ToString(), "1");
}

TEST(LiveReaders, HoldOnlyTheFilesOfTheirOwnCheckpoint) {
  Harness index(GraphOf("a-b"));
  auto idle = index.OpenReader();
  const std::vector<std::string> held = Files().List(index.path + "/store");
  for (int v = 0; v < 200; ++v) {
    index.Insert("a", v);
    Check(index->Checkpoint());
  }
  for (const std::string& name : held) {
    EXPECT_TRUE(!name.ends_with(".sst") || Files().Exists(index.path + "/store/" + name)) << name;
  }
  EXPECT_LT(CountStoreFiles(index), 60 + held.size());
  EXPECT_EQ(Check(idle->Degree("a")), 201U);

  idle.reset();
  index.Insert("a", "c");
  Check(index->Checkpoint());
  const auto is_left = [&](const std::string& name) {
    return name.starts_with("MANIFEST") && Files().Exists(index.path + "/store/" + name);
  };
  EXPECT_TRUE(std::ranges::none_of(held, is_left));
}

TEST(LiveReaders, BackUpWhatIsStillInTheLog) {
  Random random(3);
  Harness index(MakeGraph(Shape::kCrawl, kKinds[3], 300, random), {.count = 3});
  const auto reader = index.OpenReader();
  index.Write(RandomChanges(index.model, 40, true, random));
  Check(reader->Backup(index.folder / "backup"));
  const auto copy = Check(Db::Open(index.folder / "backup"));
  EXPECT_TRUE(Exported(*copy) == index.model);
  EXPECT_EQ(copy->Verify().message(), "");
  EXPECT_EQ(reader->Verify().message(), "");
}

TEST(LiveReaders, ForgetWhatARepairHasGivenUp) {
  Harness index(GraphOf("a-b"));
  const auto reader = index.OpenReader();
  for (const char* key : {"c", "d", "e"}) index.Insert("a", key);
  EXPECT_EQ(Check(reader->Degree("a")), 4U);
  index.Kill();
  std::vector<LogRecord> records;
  Check(InspectLog(index.path, [&](const LogRecord& record) { records.push_back(record); }));
  std::fstream(index.path + "/" + records.at(1).file, std::ios::in | std::ios::out)
      .seekp(static_cast<std::streamoff>(records[1].offset))
      .write("rot!", 4);

  Check(RepairLog(index.path));
  index.Reopen();
  index.Insert("b", "f");
  EXPECT_TRUE(Exported(*reader) == GraphOf("a-b a-c b-f"));
}

}  // namespace
}  // namespace rockhop::test
