#include "engine/db/upkeep/rebuild.h"

#include <algorithm>
#include <array>

#include "engine/base/process/process.h"
#include "engine/base/tuning.h"
#include "engine/db/upkeep/graph_source.h"
#include "engine/db/upkeep/relabel.h"
#include "engine/load/index_plan.h"
#include "engine/load/loader.h"
#include "engine/storage/rocks/store_folders.h"

namespace rockhop {
namespace {

// A rebuild stops rather than leave commits less of the disk than this part of what was free.
constexpr BudgetShare kDiskReserve{4, 1024 * kMiB};
constexpr std::chrono::milliseconds kLookAtDiskEvery{20};
// Of the loan, for the edges on their way to the loader.
constexpr BudgetShare kEdgeBlockShare{16, 64 * kMiB};
// Contraction's arrays, with the graph that it works on beside them.
constexpr uint64_t kBytesPerNode = 64;
// With much less, the runs of a large graph would be too many to merge.
constexpr size_t kBytesForSorting = 8 * kMiB;

// So that a graph which has changed has another Revision.
void CommitNothing(Committer& committer) {
  const Batch empty;
  CommitRequest request{&empty, true, {}};
  committer.Commit(std::array{&request});
  Check(request.status);
}

}  // namespace

Rebuild::Rebuild(const WriterAccess& writer, const RebuildOptions& options, Cause cause,
                 Slowdown& slowdown)
    : writer_(writer),
      options_(options),
      cause_(cause),
      slowdown_(slowdown),
      reporter_([this](const Progress& step) { return MayGoOn(step); }) {
  writer([&](Committer& committer) { Start(committer); });
}

void Rebuild::Start(Committer& committer) {
  committer.CheckWritable();
  shared_ = &committer.shared();
  GraphInfo info = committer.replica().graph().info();
  info.options.landmarks = options_.landmarks.value_or(info.options.landmarks);
  CheckLandmarkOptions(info.options.landmarks);
  RequireRoom(info);
  disk_reserve_ = kDiskReserve.Of(shared_->folder.held().FreeBytes());
  start_.graph = {.options = info.options,
                  .sequence = info.sequence,
                  .position = info.position,
                  .choices = NewChoice()};
  start_.segment = committer.RollLog();
  guest_.emplace(shared_->versions);
  frozen_.emplace(*shared_, PageAccess::kForQueries);
  committer.KeepLogFrom(start_.segment);
}

Rebuild::~Rebuild() {
  slowdown_ = 0;
  frozen_.reset();
  replica_.reset();
  store_.reset();
  // What a failure here leaves, the next writer removes.
  static_cast<void>(Guard([&] { shared_->cache.Resize(shared_->environment.budget.pages); }));
  static_cast<void>(Guard([&] { RemoveUnfinishedStore(shared_->folder.held()); }));
  static_cast<void>(
      Guard([&] { writer_([](Committer& committer) { committer.KeepLogFrom(std::nullopt); }); }));
}

void Rebuild::RequireRoom(const GraphInfo& info) const {
  GraphInfo largest = info;
  largest.key_buckets = DivideUp(info.slots - info.direct_keys, kKeysPerBucket);
  largest.record_keys = 0;
  largest.core.exists = info.core.exists || info.options.landmarks.core == CoreUse::kOn;
  shared_->environment.budget.Require(
      "rebuilding this graph", [&](const Budget& budget) { return CanRelabel(budget, largest); });
}

// Commits and queries keep half of the cache, if the load can do with the rest.
size_t Rebuild::ChooseLoan(const GraphInfo& info) const {
  const Budget& budget = shared_->environment.budget;
  const size_t for_hierarchy = info.hierarchy.exists ? kBytesPerNode * info.nodes() : 0;
  const size_t wanted = std::max(
      {LendableBytes(budget, info) / 2, 2 * LeastLoan(info), for_hierarchy, kBytesForSorting});
  return std::min(wanted, AmpleLoan(budget, info));
}

// The reporter calls it from one thread at a time.
bool Rebuild::MayGoOn(const Progress& step) {
  if (const Clock::time_point now = Clock::now(); now >= next_look_at_disk_) {
    next_look_at_disk_ = now + kLookAtDiskEvery;
    if (shared_->folder.held().FreeBytes() < disk_reserve_) {
      Fail(Code::kIoError, "{}: the disk has no room for a rebuild beside the index",
           shared_->folder.path());
    }
  }
  return !ExitRequested() && (!options_.progress || options_.progress(step));
}

void Rebuild::Load() {
  const Environment& environment = shared_->environment;
  const PageCache::Loan loan(shared_->cache, ChooseLoan(frozen_->graph().state().info),
                             PageCache::Loan::kExact);
  const int threads =
      cause_ == Cause::kAsked ? environment.threads : std::max(1, environment.threads / 2);
  const size_t block_bytes = kEdgeBlockShare.Of(loan.bytes());
  const Workspace work{loan.bytes(), threads, shared_->space, &reporter_};
  const LoneVertices lone =
      options_.drop_lone_vertices ? LoneVertices::kLeftOut : LoneVertices::kAsLoops;
  const EdgeSource edges = [&](EdgeSink& sink) {
    SendGraph(frozen_->graph(), lone, block_bytes, sink);
    frozen_.reset();
    return Status();
  };
  const auto admit = [&](const GraphInfo& info) {
    RequireRoom(info);
    return environment.budget.CanServeWithCore(info);
  };
  DiskCheck passes_all;
  store_ = shared_->store.CreateNext();
  LoadStore(*store_, edges, start_, work, passes_all, admit);
}

uint64_t Rebuild::LastSequence() const {
  uint64_t last = 0;
  writer_([&](Committer& committer) {
    committer.CheckWritable();
    last = committer.replica().graph().info().sequence;
  });
  return last;
}

// A fresh index can take longer over a commit than the worn one does. So commits are slowed down
// until the replay gains on them, and no further.
void Rebuild::KeepPace() {
  const Tuning::Upkeep& policy = tuning.upkeep;
  if (Clock::now() < pace_.time + policy.pace_every) return;
  const Pace now{Clock::now(), LastSequence(), replica_->graph().info().sequence};
  const Pace before = std::exchange(pace_, now);
  const uint64_t committed = now.committed - before.committed;
  const uint64_t replayed = now.replayed - before.replayed;
  if (100 * committed > policy.hurried_percent * replayed) {
    slowdown_ = std::min(slowdown_ + slowdown_ / 2 + 1, policy.most_slowdown);
  } else if (100 * committed < policy.easy_percent * replayed) {
    slowdown_ = std::max(slowdown_ - 1, 0);
  }
}

void Rebuild::ReplayBesideCommits(uint64_t last, const std::function<void()>& poll) {
  replica_->ReplayOwnLog(last, [&] {
    KeepPace();
    if (poll) poll();
  });
}

// Each round replays the commits that came during the one before.
void Rebuild::CatchUp(const std::function<void()>& poll) {
  constexpr int kMostRoundsWithoutGain = 16;
  uint64_t behind_before = UINT64_MAX;
  for (int without_gain = 0; without_gain < kMostRoundsWithoutGain;) {
    const uint64_t last = LastSequence();
    const uint64_t behind = last - replica_->graph().info().sequence;
    if (behind >= std::exchange(behind_before, behind)) ++without_gain;
    const Clock::time_point start = Clock::now();
    ReplayBesideCommits(last, poll);
    if (behind <= 1 || Clock::now() - start <= tuning.upkeep.last_replay) return;
  }
}

void Rebuild::Build() {
  Load();
  const Budget& budget = shared_->environment.budget;
  // The second replica's queues take their share once more.
  shared_->cache.Resize(budget.pages - std::min(budget.repair, budget.pages - budget.least_ring));
  replica_ = std::make_unique<Replica>(*shared_, store_->OpenCheckpoint());
  reporter_.Begin("catching up", 0);
  pace_ = {Clock::now(), LastSequence(), start_.graph.sequence};
  CatchUp([&] { reporter_.Advance(1); });
}

// The new store gets a checkpoint first, so that recovery and readers need not replay all that came
// during the load.
void Rebuild::Switch(bool warm) {
  uint64_t segment = 0;
  uint64_t last = 0;
  writer_([&](Committer& committer) {
    segment = committer.RollLog();
    last = committer.replica().graph().info().sequence;
  });
  const std::function<void()> poll = [&] { reporter_.Poll(); };
  ReplayBesideCommits(last, poll);
  replica_->Mark();
  GraphWriter& graph = replica_->graph();
  const WrittenCheckpoint written =
      WriteCheckpoint(graph, graph.Unstored(), {segment, 0}, *store_, &poll);
  reporter_.Poll();

  const Status status = Guard([&] { TakeOver(written, warm); });
  if (!status.ok()) RefuseWrites(writer_, status);
  Check(status);
}

void Rebuild::TakeOver(const WrittenCheckpoint& written, bool warm) {
  shared_->store.SwitchTo(std::move(store_));
  replica_->Adopt(shared_->store.OpenCheckpoint(), written.meta, written.rewritten_labels);
  if (warm) replica_->Warm();
  CatchUp({});
  writer_([&](Committer& committer) {
    committer.CheckWritable();
    replica_->ReplayOwnLog(committer.replica().graph().info().sequence);
    replica_ = committer.SwitchTo(std::move(replica_));
    committer.KeepLogFrom(std::nullopt);
    slowdown_ = 0;
    if (options_.drop_lone_vertices) CommitNothing(committer);
  });
}

}  // namespace rockhop
