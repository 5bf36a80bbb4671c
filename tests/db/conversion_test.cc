// An index of format version 1, with text keys and a log, is converted all or nothing.

#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>

#include "engine/graph/graph_writer.h"
#include "engine/graph/paged_graph.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

constexpr const char* kStored = ROCKHOP_STORED_V1 "/index";

// Through `files`, so that a power loss finds all of it on disk.
void CopyDurably(const Files& files, const std::string& from, const std::string& to) {
  files.MakeFolder(to);
  for (const auto& entry : std::filesystem::directory_iterator(from)) {
    const std::string copy = to / entry.path().filename();
    if (entry.is_directory()) {
      CopyDurably(files, entry.path(), copy);
    } else {
      files.WriteSynced(copy, Files().ReadAll(entry.path()));
    }
  }
  files.SyncFolder(to);
  files.SyncFolder(std::filesystem::path(to).parent_path());
}

class ConversionFaults : public testing::Test {
 protected:
  ConversionFaults() {
    Options options;
    options.read_only = true;
    graph_ = Exported(*OpenIndex(kStored, options, Ample(Files())));
  }

  static void Convert(const std::string& path, const Files& files) {
    const std::unique_ptr<Db> db = OpenIndex(path, {}, Ample(files));
    Check(db->Rebuild(LandmarkOptions{2, Selection::kDegree, CoreUse::kOn}));
    Check(db->Close());
  }

  // Returns whether its keys are in pages.
  bool ExpectWhole(const std::string& path) const {
    const auto db = OpenIndex(path, {}, Ample(FaultSystem().files()));
    EXPECT_TRUE(Exported(*db) == graph_);
    EXPECT_EQ(db->Verify().message(), "");
    GraphInfo info;
    Check(db->Inspect([&](GraphWriter& graph) { info = graph.state().info; }));
    EXPECT_EQ(info.record_keys == 0, info.core.exists);
    return info.record_keys == 0;
  }

  Model graph_;
};

TEST_F(ConversionFaults, APowerLossLeavesTheOldFormOrTheNew) {
  const TempFolder folder;
  FaultSystem system(folder.path());
  CopyDurably(system.files(), kStored, folder / "index");
  Random random(1);
  std::set<DiskImage> images;
  system.Intercept([&](Call call, const std::string& /*path*/, const Disk& disk) {
    if (call == Call::kRead) return Fault::kNone;
    images.insert(disk.AfterPowerLoss(nullptr));
    if (random() % Stride() == 0) images.insert(disk.AfterPowerLoss(&random));
    return Fault::kNone;
  });
  Convert(folder / "index", system.files());
  std::set<bool> outcomes;
  for (const DiskImage& image : images) {
    const TempFolder after;
    WriteImage(image, after.path());
    outcomes.insert(ExpectWhole(after / "index"));
    ASSERT_FALSE(HasFailure());
  }
  EXPECT_EQ(outcomes.size(), 2U);
}

TEST_F(ConversionFaults, AFailedCallLeavesTheOldFormOrTheNew) {
  for (int failing = 0; !HasFailure(); failing += Stride() * Stride()) {
    const TempFolder folder;
    CopyFolder(kStored, folder / "index");
    FaultSystem system;
    std::atomic<int> calls = 0;
    system.Intercept([&](Call /*call*/, const std::string& /*path*/, const Disk& /*disk*/) {
      return calls++ == failing ? Fault::kIoError : Fault::kNone;
    });
    const Status status = Guard([&] { Convert(folder / "index", system.files()); });
    EXPECT_GE(ExpectWhole(folder / "index"), status.ok()) << "call " << failing;
    if (calls <= failing) return;
  }
}

}  // namespace
}  // namespace rockhop::test
