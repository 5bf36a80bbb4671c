// Workloads, interrupted at every I/O step: by a power loss, and by a failing call.

#include <atomic>

#include "tests/db/fault_workloads.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

// The steps are dealt out to several tests, which can run side by side.
constexpr int kShards = 4;

class Faults : public testing::TestWithParam<std::tuple<bool, int>> {
 protected:
  static std::unique_ptr<Workload> MakeWorkload() {
    if (std::get<0>(GetParam())) return std::make_unique<RebuildWithCommitsBeside>();
    return std::make_unique<WholeLife>();
  }

  const int shard_ = std::get<1>(GetParam());
  const std::unique_ptr<Workload> workload_ = MakeWorkload();
};

TEST_P(Faults, PowerLossAtEveryStepKeepsEverySyncedCommit) {
  const TempFolder folder;
  FaultSystem system(folder.path());
  Random random(shard_);
  std::map<DiskImage, Milestones> images;
  // Every shard looks at every step: the first loses all that is unsynced, the others some.
  system.Intercept([&](Call call, const std::string& path, const Disk& disk) {
    const bool harmless =
        call == Call::kRead ||
        (call == Call::kWrite && path.find("scratch") != std::string::npos && random() % 16 != 0);
    if (!harmless)
      images[disk.AfterPowerLoss(shard_ == 0 ? nullptr : &random)] = workload_->milestones();
    return Fault::kNone;
  });
  workload_->Run(system, folder);
  workload_->ExpectThatItDidItsWork();
  EXPECT_GT(images.size(), 40U);
  for (const auto& [image, at] : images) {
    if (shard_ > 0 && random() % Stride() != 0) continue;
    const TempFolder after;
    WriteImage(image, after.path());
    workload_->ExpectPrefix(after, at, at.synced);
    ASSERT_FALSE(HasFailure()) << "with " << at.submitted << " commits submitted";
  }
}

TEST_P(Faults, FailingEachCallGivesAnErrorAndLosesNothing) {
  for (int failing = shard_ * Stride();; failing += kShards * Stride()) {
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
    const Status status = Guard([&] { workload_->Run(system, folder); });
    system.Intercept(nullptr);
    if (calls <= failing) {
      EXPECT_EQ(status.message(), "");
      EXPECT_GT(failing, 500);
      return;
    }
    SCOPED_TRACE(fmt::format("call {} on {}: {}", failing, failed, status.message()));
    // Some failures cost nothing, such as that of removing a file that is no longer needed.
    EXPECT_TRUE(status.ok() ? !vital : status.code() == Code::kIoError);
    workload_->ExpectPrefix(folder, workload_->milestones(), workload_->milestones().acknowledged);
    ASSERT_FALSE(HasFailure());
  }
}

INSTANTIATE_TEST_SUITE_P(Shard, Faults,
                         testing::Combine(testing::Bool(), testing::Range(0, kShards)),
                         [](const auto& test) {
                           return fmt::format("{}{}", std::get<0>(test.param) ? "Rebuild" : "Life",
                                              std::get<1>(test.param));
                         });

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
