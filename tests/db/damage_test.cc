// Files that are cut, rotten, missing or foreign.

#include <filesystem>

#include "rockhop/log.h"
#include "tests/support/harness.h"
#include "wal/format.h"

namespace rockhop::test {
namespace {

namespace fs = std::filesystem;

// An index that was killed with nine commits in its log.
class Damage : public testing::Test {
 protected:
  static constexpr int kCommits = 9;

  void Prepare(uint64_t segment_bytes) {
    index_.environment.segment_bytes = segment_bytes;
    index_.options.landmark_upkeep = false;
    index_.Reopen();
    states_.push_back(index_.model);
    for (int i = 0; i < kCommits; ++i) {
      index_.Write(RandomChanges(index_.model, 2, true, random_));
      states_.push_back(index_.model);
    }
    index_.Kill();
    Check(InspectLog(index_.path, [&](const LogRecord& record) { records_.push_back(record); }));
    ASSERT_EQ(records_.size(), size_t{kCommits});
  }

  std::string PathOf(int commit) const { return index_.path + "/" + records_[commit - 1].file; }

  Result<std::unique_ptr<InspectableDb>> Open(const std::string& path, bool read_only) {
    Options options;
    options.read_only = read_only;
    return Guard([&] { return OpenIndex(path, options, index_.environment); });
  }

  void ExpectNamed(const std::string& file, std::string_view why = "") {
    for (const bool read_only : {true, false}) {
      const Status status = Open(index_.path, read_only).status();
      ASSERT_TRUE(Fails(status, Code::kCorruption, file));
      ASSERT_TRUE(Fails(status, Code::kCorruption, why));
    }
  }

  void ExpectRepairedTo(int kept) {
    const RepairReport report = Check(RepairLog(index_.path));
    EXPECT_EQ(report.log.last_sequence, uint64_t(kept));
    EXPECT_EQ(Check(RepairLog(index_.path)).log.damage, "");
    for (const std::string& file : report.set_aside) EXPECT_TRUE(fs::exists(file));
    index_.model = states_[kept];
    index_.Reopen();
    index_.Insert("after", "repair");
    index_.Kill();
    index_.Reopen();
    index_.ExpectSound();
  }

  static std::string Flipped(std::string bytes, size_t at) {
    bytes[at] = static_cast<char>(bytes[at] ^ 1 << at % 8);
    return bytes;
  }

  Random random_{1};
  Harness index_{MakeGraph(Shape::kPowerLaw, {}, 60, random_), {.count = 3}};
  std::vector<Model> states_;
  std::vector<LogRecord> records_;
};

TEST_F(Damage, ALogCutAtAnyByteRecoversItsWholeCommits) {
  Prepare(kMiB);
  const std::string log = Files().ReadAll(PathOf(1));
  const std::string copy = index_.folder / "copy";
  for (size_t size = 0; size <= log.size() && !HasFailure(); ++size) {
    SCOPED_TRACE(size);
    const size_t whole = std::ranges::count_if(
        records_, [&](const LogRecord& record) { return record.offset + record.bytes <= size; });
    const size_t good = whole > 0 ? records_[whole - 1].offset + records_[whole - 1].bytes
                        : size < wal::kSegmentHeaderBytes ? 0
                                                          : wal::kSegmentHeaderBytes;
    CopyFolder(index_.path, copy);
    WriteFile(copy + "/" + records_[0].file, log.substr(0, size));
    auto db = Check(Open(copy, false));
    EXPECT_EQ(db->GetRecovery().commits_replayed, whole);
    EXPECT_EQ(db->GetRecovery().torn_bytes, size - good);
    Model model = states_[whole];
    Check(db->Write(Batch().InsertEdge("x", "y")));
    Check(model.AddEdge("x", "y", {}));
    index_.system.Kill(db);
    db = Check(Open(copy, true));
    EXPECT_TRUE(Exported(*db) == model);
    EXPECT_EQ(db->Verify().message(), "");
  }
}

TEST_F(Damage, AFlippedBitBeforeTheTailIsNamed) {
  Prepare(150);
  ASSERT_NE(PathOf(1), PathOf(kCommits));
  for (const std::string& path : {PathOf(1), PathOf(kCommits)}) {
    const std::string log = Files().ReadAll(path);
    for (size_t at = 0;
         at < (path == PathOf(1) ? log.size() : records_.back().offset) && !HasFailure(); ++at) {
      SCOPED_TRACE(at);
      WriteFile(path, Flipped(log, at));
      ASSERT_TRUE(Fails(Open(index_.path, true).status(), Code::kCorruption, path));
    }
    WriteFile(path, log);
  }
}

TEST_F(Damage, RepairKeepsTheHistoryUpToAFlippedBit) {
  Prepare(150);
  const std::string log =
      Flipped(Files().ReadAll(PathOf(5)), records_[4].offset + wal::kFrameBytes);
  WriteFile(PathOf(5), log);
  ExpectNamed(PathOf(5), "commit 5");
  EXPECT_EQ(Files().ReadAll(PathOf(5)), log);
  CopyFolder(index_.path, index_.folder / "copy");
  const RepairReport report = Check(RepairLog(index_.folder / "copy"));
  EXPECT_EQ(report.last_sequence_seen, uint64_t{kCommits});
  EXPECT_EQ(Files().ReadAll(report.set_aside[0]), log);
  ExpectRepairedTo(4);
}

TEST_F(Damage, AMissingSegmentIsNamedWhereverItWas) {
  Prepare(150);
  for (const int commit : {1, 5, kCommits}) {
    fs::rename(PathOf(commit), index_.folder / "aside");
    ExpectNamed(PathOf(commit), "missing");
    fs::rename(index_.folder / "aside", PathOf(commit));
  }
  fs::remove_all(index_.path + "/log");
  ExpectNamed(PathOf(1), "missing");
  ExpectRepairedTo(0);
}

TEST_F(Damage, AnotherIndexsSegmentIsNamed) {
  Prepare(kMiB);
  const Harness other(states_[0]);
  fs::copy_file(other.path + "/" + records_[0].file, PathOf(1),
                fs::copy_options::overwrite_existing);
  ExpectNamed(PathOf(1), "another index");
  ExpectRepairedTo(0);
}

TEST_F(Damage, AFlippedBitInTheStoreIsNamedOrHarmless) {
  Prepare(kMiB);
  index_.Reopen();
  index_.db.reset();
  const std::string key = index_.model.Keys()[0];
  int named = 0;
  for (const auto& entry : fs::recursive_directory_iterator(index_.path)) {
    const std::string name = entry.path().filename();
    if (!name.ends_with(".sst") && !name.starts_with("MANIFEST") && name != "ROCKHOP") continue;
    const std::string bytes = Files().ReadAll(entry.path());
    for (size_t at = 0; at < bytes.size() && !HasFailure(); at += at + 64 < bytes.size() ? 29 : 1) {
      SCOPED_TRACE(fmt::format("{} at {}", name, at));
      WriteFile(entry.path(), Flipped(bytes, at));
      const Status status = Guard([&] {
        const auto db = Check(Open(index_.path, true));
        EXPECT_TRUE(Exported(*db) == index_.model);
        ExpectAnswers(*db, index_.model, 1, 60, random_);
        Check(db->Verify());
      });
      named += status.ok() ? 0 : 1;
      EXPECT_TRUE(status.ok() || Fails(status, Code::kCorruption,
                                       name.starts_with("MANIFEST") ? index_.path : name))
          << status.message();
    }
    WriteFile(entry.path(), bytes);
  }
  EXPECT_GT(named, 300);
}

TEST_F(Damage, AMissingSstFileIsNamed) {
  index_.db.reset();
  for (const std::string& name : Files().List(index_.path + "/store")) {
    if (!name.ends_with(".sst")) continue;
    fs::remove(index_.path + "/store/" + name);
    return ExpectNamed(name);
  }
  FAIL() << "no SST file";
}

}  // namespace
}  // namespace rockhop::test
