// What the fault tests interrupt, and what must be left of it.

#ifndef ROCKHOP_TESTS_DB_FAULT_WORKLOADS_H_
#define ROCKHOP_TESTS_DB_FAULT_WORKLOADS_H_

#include <future>
#include <mutex>

#include "tests/support/harness.h"

namespace rockhop::test {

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
  virtual ~Workload() = default;

  // Stops at the first error, which it throws.
  virtual void Run(FaultSystem& system, const TempFolder& folder) = 0;
  // After a run without faults.
  virtual void ExpectThatItDidItsWork() const = 0;

  Milestones milestones() const {
    const std::lock_guard lock(mutex_);
    return milestones_;
  }
  // The folder holds a prefix of the commits, with at least the first `kept`.
  void ExpectPrefix(const TempFolder& folder, const Milestones& at, uint64_t kept) const {
    ExpectIndex(folder / "index", at.loaded, kept, at.submitted);
    ExpectIndex(folder / "backup", at.backed_up.has_value(), at.backed_up.value_or(0),
                at.backed_up.value_or(at.submitted));
  }

 protected:
  void AddCommit(const std::vector<Change>& changes) {
    Model graph = states_.back();
    for (const Change& change : changes) graph.Apply(change);
    states_.push_back(std::move(graph));
    batches_.push_back(ToBatch(changes).SetPosition(batches_.size() + 1));
  }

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

  std::vector<Model> states_;

 private:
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

  std::vector<Batch> batches_;
  mutable std::mutex mutex_;
  Milestones milestones_;
};

// A load, commits, segment changes, checkpoints, a spill, rebuilds, a backup, recoveries and
// merges.
class WholeLife final : public Workload {
 public:
  WholeLife() {
    // Two paths. The first commit joins them, and changes more pages than the cache holds.
    Model graph;
    for (int v = 1; v < 1024; ++v) Check(graph.AddEdge(v, v == 512 ? v : v - 1, {}));
    states_.push_back(graph);
    AddCommit({{Change::kInsertEdge, 511, 512}, {Change::kInsertEdge, "text", 3}});
    Random random(1);
    for (uint64_t i = 2; i <= kCommits; ++i)
      AddCommit(
          {{Change::kInsertEdge, "text", 1000 + random() % 30}, {Change::kRemoveEdge, i, i + 1}});
  }

  void Run(FaultSystem& system, const TempFolder& folder) override {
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
    db.reset();
    EndWithAHierarchy(system, folder, environment);
  }

  void ExpectThatItDidItsWork() const override { EXPECT_GT(counters_.pages_spilled, 0U); }

 private:
  void EndWithAHierarchy(FaultSystem& system, const TempFolder& folder,
                         const Environment& environment) {
    const ForcedHierarchy forced;
    std::unique_ptr<Db> db = OpenIndex(folder / "index", {}, environment);
    Check(db->Rebuild());
    EXPECT_GT(Check(db->GetStats()).shortcuts, 0U);
    Commit(*db, 13, 14);
    system.Kill(db);
    tuning.store.least_merged_bytes = 1;
    db = OpenIndex(folder / "index", {}, environment);
    Commit(*db, 15, kCommits);
    Check(db->Close());
  }

  static constexpr uint64_t kCommits = 15;

  Counters counters_;
};

// The first commit makes a rebuild due. At each sync of that rebuild, another thread commits.
class RebuildWithCommitsBeside final : public Workload {
 public:
  RebuildWithCommitsBeside() {
    Model graph;
    for (int v = 1; v < kVertices; ++v) Check(graph.AddEdge(v, v - 1, {}));
    states_.push_back(graph);
    std::vector<Change> growth;
    growth.reserve(3 * kVertices);
    for (int v = 0; v < 3 * kVertices; ++v)
      growth.push_back({Change::kInsertEdge, v % kVertices, fmt::format("text-{}", v)});
    AddCommit(growth);
    for (uint64_t i = 2; i <= kCommits; ++i)
      AddCommit({{Change::kInsertEdge, i, kVertices - i},
                 {Change::kRemoveVertex, fmt::format("text-{}", i)}});
  }

  void Run(FaultSystem& system, const TempFolder& folder) override {
    Reach([](Milestones& at) { at = {}; });
    const EagerUpkeep eager(/*steps_per_change=*/5);
    const ForcedHierarchy forced;
    Environment environment = Ample(system.files());
    environment.threads = 1;
    LoadModel(folder / "index", states_[0], environment, {.count = 2});
    Reach([](Milestones& at) { at.loaded = true; });
    const std::unique_ptr<Db> db = OpenIndex(folder / "index", {}, environment);

    std::mutex committing;
    uint64_t next = 1;
    Status beside;
    const auto commit_next = [&] {
      const std::lock_guard lock(committing);
      if (next > kCommits || !beside.ok()) return;
      beside = Guard([&] { Commit(*db, next, next); });
      ++next;
    };
    system.Observe([&](Call call, const std::string& path) {
      if (call != Call::kSync || path.find(".next") == std::string::npos) return;
      std::async(std::launch::async, commit_next).get();
    });
    commit_next();
    const Status upkeep = db->RunUpkeep();
    system.Observe(nullptr);
    Check(beside);
    Check(upkeep);
    commits_beside_ = next - 2;
    rebuilds_ = Check(db->GetMetrics()).rebuilds;
    Commit(*db, next, std::min(next, kCommits));
    Check(db->Close());
  }

  void ExpectThatItDidItsWork() const override {
    EXPECT_GE(rebuilds_, 1U);
    EXPECT_GE(commits_beside_, 10U);
  }

 private:
  static constexpr int kVertices = 100;
  static constexpr uint64_t kCommits = 60;

  uint64_t commits_beside_ = 0;
  uint64_t rebuilds_ = 0;
};

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_DB_FAULT_WORKLOADS_H_
