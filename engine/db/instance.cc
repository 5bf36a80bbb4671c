#include "engine/db/instance.h"

#include <array>

#include "engine/base/mutex.h"
#include "engine/db/folder/new_folder.h"
#include "engine/db/upkeep/checkpointing.h"
#include "engine/storage/rocks/store_folders.h"

namespace rockhop {

namespace {

// For a caller that keeps commits out all along.
WriterAccess Exclusively(Committer& committer) {
  return [&committer](const std::function<void(Committer&)>& step) { step(committer); };
}

}  // namespace

Instance::Instance(const HeldFolder& folder, Access access, const Options& options,
                   const Environment& environment)
    : folder_(folder), access_(access), options_(options) {
  if (access == Access::kWrite) lock_.emplace(folder, ".", FileLock::kExclusive, kOneWriter);
  shared_ = std::make_unique<SharedState>(folder, access == Access::kRead, environment);
  identity_ = shared_->folder.identity();
  openers_.emplace(folder);
  if (access != Access::kWrite) openers_->Join(OpenerLocks::kReader);
  watch_.emplace(shared_->folder);
  replica_ = std::make_unique<Replica>(*shared_, watch_->Read(), access == Access::kRead);
  const bool warm_first = options.warm && access == Access::kWrite;
  if (warm_first) replica_->Warm();
  const std::optional<wal::LogEnd> end = watch_->Start(*replica_, *openers_);
  if (end) {
    recovery_ = replica_->replayed();
    recovery_.torn_bytes = end->torn_bytes;
  }
  if (options.warm && !warm_first) replica_->Warm();
  using Queries = PageTransaction::Queries;
  replica_->graph().transaction().Expect(options.query_during_commits ? Queries::kRun
                                                                      : Queries::kWait);
  if (access == Access::kWrite) {
    // A load that was killed at its last step has published the index, but not durably.
    folder.files().SyncFolder(folder.path());
    if (folder.CanListParent()) folder.files().SyncFolder(folder / "..");
    shared_->store.StartWriting();
    StartCommitter();
    CheckpointWriter(Exclusively(*committer_), CheckpointNeed::kNone);
    RemoveNeedlessFiles(Exclusively(*committer_));
    StartUpkeep();
  }
  Report();
}

Instance::~Instance() {
  if (upkeep_) upkeep_->Stop();
}

void Instance::StartUpkeep() {
  const WriterAccess writer = [this](const std::function<void(Committer&)>& step) {
    CheckNotPoisoned();
    BetweenCommits([&](SharedState& /*shared*/, Replica& /*replica*/) {
      write_mutex_.AssumeHeld();
      step(OwnCommitter());
    });
  };
  upkeep_.emplace(writer, options_, shared_->wear);
  shared_->sessions.TellOfWork([this](uint64_t steps) {
    shared_->wear.AddWork(steps);
    upkeep_->AfterWork();
  });
}

void Instance::CheckOpen() const {
  if (!shared_) Check(ClosedStatus());
}

void Instance::CatchUp(const QueryOptions& options) {
  const std::function<void()> poll = [&] { CheckInterrupt(close_guard_, options); };
  const MutexLock lock(write_mutex_, poll);
  CheckOpen();
  if (unlogged_) return;
  const Status status = Guard([&] {
    write_mutex_.AssumeHeld();
    watch_->CatchUp(*replica_, shared_->folder, poll);
  });
  Report();
  Check(status);
}

// Requires: this process has the index's lock.
void Instance::StartCommitter() {
  const wal::LogEnd end = replica_->CatchUp(watch_->Read(), wal::Scanner::kWholeLog).value();
  committer_ = std::make_unique<Committer>(*shared_, replica_, end, options_, committed_);
  RemoveUnfinishedStore(folder_);
}

void Instance::InTurn(const std::function<void(Committer&)>& work) {
  const FileLock turn = LockIndexFolder(shared_->folder.held(), FileLock::kExclusive);
  if (unlogged_ || watch_->removed()) {
    Fail(Code::kInUse, "{} is in use: another process has changed it", shared_->folder.path());
  }
  const Status worked = Guard([&] {
    write_mutex_.AssumeHeld();
    StartCommitter();
    if (committer_->follows_a_failure())
      CheckpointWriter(Exclusively(*committer_), CheckpointNeed::kNone);
    work(*committer_);
  });
  const Status finished = committer_ ? Guard([&] {
    write_mutex_.AssumeHeld();
    committer_->Finish();
  })
                                     : Status();
  if (!finished.ok()) replica_->Distrust(finished);
  committer_.reset();
  shared_->store.StopWriting();
  Check(worked);
  Check(finished);
}

// No other process can commit during a turn, so a thread of its own would gain upkeep nothing.
void Instance::UpkeepInTurn(Committer& committer, const std::function<void(Upkeep&)>& work) {
  Upkeep upkeep(Exclusively(committer), options_, shared_->wear);
  work(upkeep);
}

bool Instance::TryWriteNext(const Batch& batch) {
  bool written = false;
  BetweenCommits([&](SharedState& shared, Replica& /*replica*/) {
    write_mutex_.AssumeHeld();
    const auto sequence = [&] {
      write_mutex_.AssumeHeld();
      return replica_->graph().info().sequence;
    };
    const uint64_t known = sequence();
    if (watch_->MayBeBehind() && watch_->Read().acknowledged > known) return;

    const Status status = Guard([&] {
      write_mutex_.AssumeHeld();
      InTurn([&](Committer& committer) {
        if (sequence() != known) {
          Fail(Code::kInUse, "{} is in use: another process has committed", shared.folder.path());
        }
        CommitRequest request{&batch, false, {}};
        committer.Commit(std::array{&request});
        Check(request.status);
        write_mutex_.AssumeHeld();
        // The commit stands, whatever becomes of upkeep.
        UpkeepInTurn(committer,
                     [](Upkeep& upkeep) { static_cast<void>(Guard([&] { upkeep.RunDue({}); })); });
        committer.AnnounceAll();
      });
    });
    if (status.code() == Code::kInUse && sequence() == known) return;
    Check(status);
    written = true;
  });
  return written;
}

void Instance::WriteUnlogged(const Batch& batch) {
  BetweenCommits([&](SharedState& shared, Replica& replica) {
    Check(batch.status());
    GraphInfo largest = replica.graph().info();
    std::string payload;
    AdmitBatch(batch, shared.environment.budget, largest, payload);
    unlogged_ = true;
    replica.Apply(std::array{std::string_view(payload)});
  });
}

void Instance::Poison(const Status& cause) {
  const MutexLock lock(report_mutex_);
  if (!poisoned_.exchange(true)) poison_ = cause;
}

void Instance::CheckNotPoisoned() const {
  if (!poisoned_) return;
  const MutexLock lock(report_mutex_);
  Check(poison_);
}

bool Instance::Write(const Batch& batch, const WriteOptions& options) {
  const Clock::time_point start = Clock::now();
  CommitRequest request{&batch, options.sync, {}};
  writers_.Submit(request, [&](auto group) { CommitGroup(group); });
  Check(request.status);
  const MutexLock lock(report_mutex_);
  Observe(metrics_.commits, Nanoseconds(Clock::now() - start));
  return request.applied;
}

void Instance::CommitGroup(std::span<CommitRequest* const> group) {
  CheckpointNeed need = CheckpointNeed::kNone;
  Clock::duration time{};
  const Status status = Guard([&] {
    const MutexLock lock(write_mutex_);
    Committer& committer = OwnCommitter();
    time = committer.Commit(group);
    need = committer.checkpoint_need();
    Report();
    upkeep_->AfterWork();
  });
  if (status.ok()) return upkeep_->AfterCommit(need, time);
  for (CommitRequest* request : group) request->status = status;
}

Committer& Instance::OwnCommitter() {
  CheckOpen();
  Check(replica_->failure());
  if (!committer_) Fail(Code::kReadOnly, "{} is open read-only", shared_->folder.path());
  return *committer_;
}

void Instance::BetweenCommits(const Inspection& work) {
  const MutexLock lock(write_mutex_);
  CheckOpen();
  Check(replica_->failure());
  const Status status = Guard([&] {
    write_mutex_.AssumeHeld();
    work(*shared_, *replica_);
  });
  if (IsFailedCheck(status)) Poison(status);
  Report();
  Check(status);
}

void Instance::WithUpkeep(const std::function<void(Upkeep&)>& work) {
  if (upkeep_) return work(*upkeep_);
  BetweenCommits([&](SharedState& /*shared*/, Replica& /*replica*/) {
    write_mutex_.AssumeHeld();
    if (access_ == Access::kRead) OwnCommitter();
    InTurn([&](Committer& committer) {
      write_mutex_.AssumeHeld();
      UpkeepInTurn(committer, work);
    });
  });
}

// A writer removes its old store only after a step that needs write_mutex_. Another process may be
// at it already, so a reader first moves to the new one.
std::unique_ptr<FolderMarks> Instance::KeepStore() {
  for (;;) {
    const std::shared_ptr<const CheckpointReader> stored = replica_->graph().stored();
    auto marks = std::make_unique<FolderMarks>(stored->folder());
    marks->Hold(kWholeStoreMark);
    if (committer_ || !shared_->store.Supersedes(*stored)) return marks;
    if (unlogged_)
      Fail(Code::kInUse, "{} is in use: another process has rebuilt it", folder_.path());
    const uint64_t sequence = replica_->graph().info().sequence;
    replica_->Distrust({Code::kInUse, "the index has been rebuilt"});
    replica_->CatchUp(watch_->Read(), sequence);
  }
}

void Instance::WithStoreKept(const Inspection& work) {
  BetweenCommits([&](SharedState& shared, Replica& replica) {
    write_mutex_.AssumeHeld();
    const std::unique_ptr<FolderMarks> kept = KeepStore();
    work(shared, replica);
  });
}

// A writer copies a new checkpoint of its own. A reader cannot write one, so it copies the last,
// and adds what it has replayed to the copy.
void Instance::Backup(const std::string& path) {
  const SharedLock copying(backups_);
  std::optional<NewIndexFolder> copy;
  BetweenCommits([&](SharedState& shared, Replica& /*replica*/) {
    copy.emplace(shared.environment.files, path);
  });
  if (upkeep_) upkeep_->Checkpoint();
  std::unique_ptr<FolderMarks> kept;
  std::shared_ptr<const CheckpointReader> checkpoint;
  Meta meta;
  BetweenCommits([&](SharedState& /*shared*/, Replica& replica) {
    write_mutex_.AssumeHeld();
    kept = KeepStore();
    GraphWriter& graph = replica.graph();
    checkpoint = graph.stored();
    meta = replica.checkpoint();
    if (upkeep_ || meta.graph == graph.info()) return;
    std::exchange(checkpoint, nullptr)->CopyTo(copy->held());
    Store store(copy->held(), Store::Mode::kWrite, kMiB);
    meta = WriteCheckpoint(graph, graph.Unstored(), {meta.segment, meta.wasted_steps}, store).meta;
  });
  if (checkpoint) checkpoint->CopyTo(copy->held());
  copy->Finish(meta);
}

Counters Instance::counters() const {
  const MutexLock lock(report_mutex_);
  Counters counters = counters_;
  if (shared_) {
    shared_->sessions.Count(counters);
    counters.pages_spilled = shared_->cache.pages_spilled();
  }
  return counters;
}

Metrics Instance::metrics() const {
  const Counters totals = counters();
  MutexLock lock(report_mutex_);
  if (!shared_) Check(ClosedStatus());
  Metrics metrics = metrics_;
  metrics.queries = shared_->sessions.QueryTimes();
  const Files log_files = shared_->folder.log_files();
  const std::string log_path = shared_->folder.log_path();
  if (upkeep_) metrics.rebuild_due = shared_->wear.due();
  const bool has_other_writer = !upkeep_ && openers_->HasAnother(OpenerLocks::kWriter);
  lock.Unlock();

  if (const uint64_t look_ups = totals.cache_hits + totals.pages_read; look_ups > 0)
    metrics.cache_hit_rate = static_cast<double>(totals.cache_hits) / static_cast<double>(look_ups);
  metrics.log_size = log_files.TreeSize(log_path);
  if (upkeep_) upkeep_->Describe(metrics);
  if (has_other_writer && folder_.files().Exists(folder_ / StoreFolders::Unfinished().store))
    metrics.upkeep = UpkeepState::kRebuilding;
  return metrics;
}

IndexOptions Instance::index_options() const {
  const MutexLock lock(report_mutex_);
  return index_options_;
}

void Instance::Report() {
  if (replica_->hidden()) return;
  const GraphInfo& info = replica_->graph().info();
  position_.store(info.position, std::memory_order_release);
  sequence_.store(info.sequence, std::memory_order_release);
  const MutexLock lock(report_mutex_);
  if (const auto sync = std::exchange(committed_.last_sync, std::nullopt))
    Observe(metrics_.syncs, Nanoseconds(*sync));
  if (!upkeep_) metrics_.rebuild_due = Wear::DueAt(replica_->checkpoint());
  counters_ = committed_.counters;
  replica_->Count(counters_);
  index_options_ = info.options;
}

// By a checkpoint, or by a sync if the process is exiting. One that takes turns has promised
// neither, and only saves the next opener a replay.
void Instance::MakeDurable() {
  if (poisoned_) return;
  if (access_ == Access::kTurns && committed_.counters.commits > 0 && !Exiting()) {
    static_cast<void>(Guard([&] {
      write_mutex_.AssumeHeld();
      InTurn([](Committer& committer) {
        CheckpointWriter(Exclusively(committer), CheckpointNeed::kNone);
      });
    }));
  }
  if (!committer_) return;
  committer_->AnnounceAll();
  if (ExitRequested()) {
    committer_->SyncLog();
  } else {
    CheckpointWriter(Exclusively(*committer_), CheckpointNeed::kNone);
    RemoveNeedlessFiles(Exclusively(*committer_));
  }
  committer_->Finish();
}

void Instance::Close() {
  const MutexLock no_backups(backups_);
  if (upkeep_) upkeep_->Stop();
  const MutexLock no_writes(write_mutex_);
  if (!shared_) return;
  const Status status = Guard([&] {
    write_mutex_.AssumeHeld();
    MakeDurable();
  });
  Report();
  const MutexLock no_readers(close_guard_.lock);
  const Counters last = counters();
  const MutexLock no_reports(report_mutex_);
  counters_ = last;
  committer_.reset();
  replica_.reset();
  shared_.reset();
  openers_.reset();
  lock_.reset();
  Check(status);
}

}  // namespace rockhop
