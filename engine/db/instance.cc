#include "engine/db/instance.h"

#include <array>

#include "engine/base/mutex.h"
#include "engine/db/folder/new_folder.h"
#include "engine/db/upkeep/checkpoint.h"

namespace rockhop {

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
    committer_->WriteCheckpoint();
  }
  Report();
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
  committer_ = std::make_unique<Committer>(*shared_, *replica_, end, options_, committed_);
}

void Instance::InTurn(const std::function<void(Committer&)>& work) {
  const FileLock turn = LockIndexFolder(shared_->folder.held(), FileLock::kExclusive);
  if (unlogged_ || watch_->removed()) {
    Fail(Code::kInUse, "{} is in use: another process has changed it", shared_->folder.path());
  }
  const Status worked = Guard([&] {
    write_mutex_.AssumeHeld();
    StartCommitter();
    if (committer_->follows_a_failure()) committer_->WriteCheckpoint();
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

bool Instance::TryWriteNext(const Batch& batch) {
  bool written = false;
  BetweenCommits([&](SharedState& shared, Replica& replica) {
    write_mutex_.AssumeHeld();
    const auto sequence = [&] { return replica.graph().info().sequence; };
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
  CommitRequest request{&batch, options.sync, {}};
  writers_.Submit(request, [&](auto group) { CommitGroup(group); });
  Check(request.status);
  return request.applied;
}

void Instance::CommitGroup(std::span<CommitRequest* const> group) {
  const Status status = Guard([&] {
    const MutexLock lock(write_mutex_);
    OwnCommitter().Commit(group);
    Report();
  });
  if (status.ok()) return;
  for (CommitRequest* request : group) request->status = status;
}

Committer& Instance::OwnCommitter() {
  CheckOpen();
  Check(replica_->failure());
  if (!committer_) Fail(Code::kReadOnly, "{} is open read-only", shared_->folder.path());
  return *committer_;
}

void Instance::BetweenCommits(const std::function<void(SharedState&, Replica&)>& work) {
  const MutexLock lock(write_mutex_);
  CheckOpen();
  Check(replica_->failure());
  const Status status = Guard([&] {
    write_mutex_.AssumeHeld();
    work(*shared_, *replica_);
  });
  Report();
  Check(status);
}

void Instance::AsWriter(const std::function<void(Committer&)>& work) {
  BetweenCommits([&](SharedState& /*shared*/, Replica& /*replica*/) {
    write_mutex_.AssumeHeld();
    if (access_ == Access::kTurns) return InTurn(work);
    work(OwnCommitter());
  });
}

// A writer copies a new checkpoint of its own. A reader cannot write one, so it copies the last,
// and adds what it has replayed to the copy.
void Instance::Backup(const std::string& path) {
  const SharedLock copying(backups_);
  std::optional<NewIndexFolder> copy;
  std::shared_ptr<const CheckpointReader> snapshot;
  Meta meta;
  BetweenCommits([&](SharedState& shared, Replica& replica) {
    write_mutex_.AssumeHeld();
    copy.emplace(shared.environment.files, path);
    if (committer_) committer_->WriteCheckpoint();
    snapshot = replica.graph().stored();
    meta = replica.checkpoint();
    if (meta.graph == replica.graph().info()) return;
    std::exchange(snapshot, nullptr)->CopyTo(copy->held());
    Store store(copy->held(), Store::Mode::kWrite, kMiB);
    meta = Checkpoint(replica.graph(), store, meta, meta.segment, nullptr).meta();
  });
  if (snapshot) snapshot->CopyTo(copy->held());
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

IndexOptions Instance::index_options() const {
  const MutexLock lock(report_mutex_);
  return index_options_;
}

void Instance::Report() {
  const GraphInfo& info = replica_->graph().info();
  position_.store(info.position, std::memory_order_release);
  sequence_.store(info.sequence, std::memory_order_release);
  const MutexLock lock(report_mutex_);
  counters_ = committed_;
  replica_->Count(counters_);
  index_options_ = info.options;
}

// By a checkpoint, or by a sync if the process is exiting. One that takes turns has promised
// neither, and only saves the next opener a replay.
void Instance::MakeDurable() {
  if (poisoned_) return;
  if (access_ == Access::kTurns && committed_.commits > 0 && !Exiting()) {
    static_cast<void>(Guard([&] {
      write_mutex_.AssumeHeld();
      InTurn([](Committer& committer) { committer.WriteCheckpoint(); });
    }));
  }
  if (!committer_) return;
  if (Exiting()) {
    committer_->SyncLog();
  } else {
    committer_->WriteCheckpoint();
  }
  committer_->Finish();
}

void Instance::Close() {
  const MutexLock no_backups(backups_);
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
