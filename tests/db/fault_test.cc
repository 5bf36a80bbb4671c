// One workload, interrupted at every I/O step: by a power loss, and by a failing call.

#include <atomic>

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

// How far the workload has come. Commit i has position i.
struct Milestones {
  bool loaded = false;
  uint64_t synced = 0;
  uint64_t acknowledged = 0;
  uint64_t submitted = 0;
  std::optional<uint64_t> backed_up;
};

class Workload {
 public:
  static constexpr uint64_t kCommits = 15;

  Workload() {
    // Two paths. The first commit joins them, and changes more pages than the cache holds.
    Model graph;
    for (int v = 1; v < 1024; ++v) Check(graph.AddEdge(v, v == 512 ? v : v - 1, {}));
    states_.push_back(graph);
    Random random(1);
    for (uint64_t i = 1; i <= kCommits; ++i) {
      const auto changes =
          i == 1 ? std::vector<Change>{{Change::kInsertEdge, 511, 512},
                                       {Change::kInsertEdge, "text", 3}}
                 : std::vector<Change>{{Change::kInsertEdge, "text", 1000 + random() % 30},
                                       {Change::kRemoveEdge, i, i + 1}};
      for (const Change& change : changes) graph.Apply(change);
      states_.push_back(graph);
      batches_.push_back(ToBatch(changes).SetPosition(i));
    }
  }

  Milestones milestones() const {
    const std::lock_guard lock(mutex_);
    return milestones_;
  }
  const Counters& counters() const { return counters_; }

  // Stops at the first error, which it throws.
  void Run(FaultSystem& system, const TempFolder& folder) {
    Reach([](Milestones& at) { at = {}; });
    Environment environment = Tiny(system.files(), {});
    environment.threads = 1;
    environment.segment_bytes = 128;
    environment.budget.bulk = 32 * kKiB;
    LoadModel(folder / "index", states_[0], environment,
              {.count = 1, .selection = Selection::kDegree});
    Reach([](Milestones& at) { at.loaded = true; });

    std::unique_ptr<Db> db = OpenIndex(folder / "index", {}, environment);
    Commit(*db, 1, 1);
    counters_ = db->GetCounters();
    Check(db->Close());
    environment.budget = Budget(Budget::kLeast);
    db = OpenIndex(folder / "index", {}, environment);
    Commit(*db, 2, 7);
    Check(db->Backup(folder / "backup"));
    Reach([](Milestones& at) { at.backed_up = at.synced = at.acknowledged; });
    Commit(*db, 8, 10);
    system.Kill(db);
    db = OpenIndex(folder / "index", {}, environment);
    Commit(*db, 11, 11);
    Check(db->Rebuild(LandmarkOptions{2, Selection::kDegree, CoreUse::kOn}));
    Commit(*db, 12, 12);
    Check(db->Close());

    const ForcedHierarchy forced;
    db = OpenIndex(folder / "index", {}, environment);
    Check(db->Rebuild());
    EXPECT_GT(Check(db->GetStats()).shortcuts, 0U);
    Commit(*db, 13, 14);
    system.Kill(db);
    db = OpenIndex(folder / "index", {}, environment);
    Commit(*db, 15, kCommits);
    Check(db->Close());
  }

  // The folder holds a prefix of the commits, with at least the first `kept`.
  void ExpectPrefix(const TempFolder& folder, const Milestones& at, uint64_t kept) const {
    ExpectIndex(folder / "index", at.loaded, kept, at.submitted);
    ExpectIndex(folder / "backup", at.backed_up.has_value(), at.backed_up.value_or(0),
                at.backed_up.value_or(at.submitted));
  }

 private:
  template <class Update>
  void Reach(Update update) {
    const std::lock_guard lock(mutex_);
    update(milestones_);
  }

  void Commit(Db& db, uint64_t first, uint64_t last) {
    for (uint64_t i = first; i <= last; ++i) {
      const bool sync = i % 4 < 2;
      Reach([&](Milestones& at) { at.submitted = i; });
      const Status status = db.Write(batches_[i - 1], {.sync = sync}).status();
      if (!status.ok()) {
        EXPECT_FALSE(db.Write(batches_[i - 1]).ok())
            << "writes must be refused after: " << status.message();
      }
      Check(status);
      Reach([&](Milestones& at) {
        at.acknowledged = i;
        if (sync) at.synced = i;
      });
    }
  }

  void ExpectIndex(const std::string& path, bool must_exist, uint64_t least, uint64_t most) const {
    const FaultSystem system;
    const Environment environment = Ample(system.files());
    auto db = Guard([&] { return OpenIndex(path, {}, environment); });
    if (!must_exist && db.status().code() == Code::kNotFound) {
      EXPECT_EQ(Guard([&] {
                  if (environment.files.Exists(path)) LoadModel(path, Model(), environment);
                }).message(),
                "");
      return;
    }
    ASSERT_EQ(db.status().message(), "");
    const uint64_t position = (*db)->Position();
    ASSERT_GE(position, least);
    ASSERT_LE(position, most);
    EXPECT_TRUE(Exported(**db) == states_[position]);
    EXPECT_EQ((*db)->Verify().message(), "");
  }

  std::vector<Model> states_;
  std::vector<Batch> batches_;
  mutable std::mutex mutex_;
  Milestones milestones_;
  Counters counters_;
};

// The steps are dealt out to several tests, which can run side by side.
constexpr int kShards = 4;

class Faults : public testing::TestWithParam<int> {};

TEST_P(Faults, PowerLossAtEveryStepKeepsEverySyncedCommit) {
  const TempFolder folder;
  FaultSystem system(folder.path());
  Workload workload;
  Random random(GetParam());
  std::map<DiskImage, Milestones> images;
  // Every shard looks at every step: the first loses all that is unsynced, the others some.
  system.Intercept([&](Call call, const std::string& path, const Disk& disk) {
    const bool harmless =
        call == Call::kRead ||
        (call == Call::kWrite && path.find("scratch") != std::string::npos && random() % 16 != 0);
    if (!harmless)
      images[disk.AfterPowerLoss(GetParam() == 0 ? nullptr : &random)] = workload.milestones();
    return Fault::kNone;
  });
  workload.Run(system, folder);
  EXPECT_GT(workload.counters().pages_spilled, 0U);
  EXPECT_GT(images.size(), 40U);
  for (const auto& [image, at] : images) {
    if (GetParam() > 0 && random() % Stride() != 0) continue;
    const TempFolder after;
    WriteImage(image, after.path());
    workload.ExpectPrefix(after, at, at.synced);
    ASSERT_FALSE(HasFailure()) << "with " << at.submitted << " commits submitted";
  }
}

TEST_P(Faults, FailingEachCallGivesAnErrorAndLosesNothing) {
  Workload workload;
  for (int failing = GetParam() * Stride();; failing += kShards * Stride()) {
    const TempFolder folder;
    FaultSystem system;
    std::atomic<int> calls = 0;
    std::string failed;
    bool vital = false;
    // A full disk stays full, and an I/O error passes.
    const bool full = failing / Stride() / kShards % 2 == 1;
    system.Intercept([&](Call call, const std::string& path, const Disk& /*disk*/) {
      const int number = calls++;
      if (number != failing)
        return full && number > failing && call == Call::kWrite ? Fault::kNoSpace : Fault::kNone;
      failed = path;
      vital = (call == Call::kWrite || call == Call::kSync) && path.ends_with(".wal");
      return full && call != Call::kRead ? Fault::kNoSpace : Fault::kIoError;
    });
    const Status status = Guard([&] { workload.Run(system, folder); });
    system.Intercept(nullptr);
    if (calls <= failing) {
      EXPECT_EQ(status.message(), "");
      EXPECT_GT(failing, 500);
      return;
    }
    SCOPED_TRACE(fmt::format("call {} on {}: {}", failing, failed, status.message()));
    // Some failures cost nothing, such as that of removing a file that is no longer needed.
    EXPECT_TRUE(status.ok() ? !vital : status.code() == Code::kIoError);
    workload.ExpectPrefix(folder, workload.milestones(), workload.milestones().acknowledged);
    ASSERT_FALSE(HasFailure());
  }
}

INSTANTIATE_TEST_SUITE_P(Shard, Faults, testing::Range(0, kShards));

void Overwrite(const std::string& path, const Model& graph, const Files& files) {
  LoadOptions options;
  options.overwrite = true;
  options.landmarks.count = 1;
  LoadIndex(
      path, [&](EdgeSink& sink) { return graph.SendTo(sink); }, options, Ample(files));
}

// Returns whether it is the new one. Either way, overwriting again must leave nothing else.
bool ExpectOldOrNew(const TempFolder& folder) {
  const Files files = FaultSystem().files();
  const Model found = Exported(*OpenIndex(folder / "index", {}, Ample(files)));
  EXPECT_TRUE(found == GraphOf("old-a") || found == GraphOf("new-a"));
  Overwrite(folder / "index", Model(), files);
  EXPECT_EQ(files.List(folder.path()), std::vector<std::string>{"index"});
  return found == GraphOf("new-a");
}

TEST(Faults, PowerLossDuringAnOverwriteLeavesTheOldIndexOrTheNew) {
  const ForcedHierarchy forced;
  const TempFolder folder;
  FaultSystem system(folder.path());
  Overwrite(folder / "index", GraphOf("old-a"), system.files());
  Random random(1);
  std::map<DiskImage, bool> images;
  bool done = false;
  system.Intercept([&](Call call, const std::string& /*path*/, const Disk& disk) {
    if (call == Call::kRead && !done) return Fault::kNone;
    images[disk.AfterPowerLoss(nullptr)] = done;
    images[disk.AfterPowerLoss(&random)] = done;
    return Fault::kNone;
  });
  Overwrite(folder / "index", GraphOf("new-a"), system.files());
  done = true;
  system.files().List(folder.path());
  EXPECT_GT(images.size(), 20U);
  for (const auto& [image, must_be_new] : images) {
    const TempFolder after;
    WriteImage(image, after.path());
    EXPECT_GE(ExpectOldOrNew(after), must_be_new);
  }
}

TEST(Faults, AFailureDuringAnOverwriteLeavesTheOldIndexOrTheNew) {
  const ForcedHierarchy forced;
  for (int failing = 0; !HasFailure(); failing += Stride()) {
    const TempFolder folder;
    FaultSystem system;
    Overwrite(folder / "index", GraphOf("old-a"), system.files());
    std::atomic<int> calls = 0;
    system.Intercept([&](Call /*call*/, const std::string& /*path*/, const Disk& /*disk*/) {
      return calls++ == failing ? Fault::kIoError : Fault::kNone;
    });
    const Status status =
        Guard([&] { Overwrite(folder / "index", GraphOf("new-a"), system.files()); });
    EXPECT_GE(ExpectOldOrNew(folder), status.ok()) << "call " << failing;
    if (calls <= failing) return;
  }
}

TEST(Faults, AFailedSyncRefusesWritesAndLeavesReadsWorking) {
  Harness index(GraphOf("a-b"));
  index.system.Intercept([](Call call, const std::string& /*path*/, const Disk& /*disk*/) {
    return call == Call::kSync ? Fault::kIoError : Fault::kNone;
  });
  EXPECT_TRUE(Fails(index->Write(Batch().InsertEdge("b", "c")).status(), Code::kIoError, ".wal"));
  index.system.Intercept(nullptr);
  EXPECT_TRUE(Fails(index->Write(Batch().InsertEdge("b", "d")).status(), Code::kIoError,
                    "until the index is reopened"));
  EXPECT_EQ(index.Distance("a", "b"), "1");
  EXPECT_EQ(index.Distance("a", "c"), "unknown");
  index.db.reset();
  index.Reopen();
  EXPECT_EQ(index.Distance("a", "d"), "unknown");
  EXPECT_TRUE(index->Write(Batch().InsertEdge("b", "d")).ok());
}

}  // namespace
}  // namespace rockhop::test
