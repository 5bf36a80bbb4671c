#include "engine/db/instance.h"

#include <array>

#include "engine/base/waiting.h"
#include "engine/db/checkpoint.h"
#include "engine/db/new_folder.h"

namespace rockhop {

Instance::Instance(const HeldFolder& folder, Access access, const Options& options,
                   const Environment& environment)
    : folder_(folder), access_(access), options_(options) {
  if (access == Access::kWrite) lock_.emplace(folder, ".", FileLock::kExclusive, kOneWriter);
  shared_ = std::make_unique<SharedState>(folder, access == Access::kRead, environment);
  identity_ = shared_->folder.identity();
  attendance_.emplace(folder);
  if (access != Access::kWrite) attendance_->Join(Attendance::kReader);
  watch_.emplace(shared_->folder);
  replica_ = std::make_unique<Replica>(*shared_, watch_->Read(), access == Access::kRead);
  const bool warm_first = options.warm && access == Access::kWrite;
  if (warm_first) replica_->Warm();
  const std::optional<wal::LogEnd> end = watch_->Start(*replica_, *attendance_);
  if (end) {
    recovery_ = replica_->replayed();
    recovery_.torn_bytes = end->torn_bytes;
  }
  if (options.warm && !warm_first) replica_->Warm();
  replica_->graph().ExpectQueries(options.query_during_commits);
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
  const std::function<void()> poll = [&] { CheckInterrupt(gate_, options); };
  const std::unique_lock lock = LockPolling(write_mutex_, poll);
  CheckOpen();
  if (aside_) return;
  const Status status = Guard([&] { watch_->CatchUp(*replica_, shared_->folder, poll); });
  Report();
  Check(status);
}

// With the index's lock.
void Instance::StartCommitter() {
  const wal::LogEnd end = replica_->CatchUp(watch_->Read(), wal::Scanner::kWholeLog).value();
  committer_ = std::make_unique<Committer>(*shared_, *replica_, end, options_, committed_);
}

void Instance::InTurn(const std::function<void(Committer&)>& work) {
  const FileLock turn = LockIndexFolder(shared_->folder.held(), FileLock::kExclusive);
  if (aside_ || watch_->removed()) {
    Fail(Code::kInUse, "{} is in use: another process has changed it", shared_->folder.path());
  }
  const Status worked = Guard([&] {
    StartCommitter();
    if (committer_->follows_a_failure()) committer_->WriteCheckpoint();
    work(*committer_);
  });
  const Status finished = committer_ ? Guard([&] { committer_->Finish(); }) : Status();
  if (!finished.ok()) replica_->Distrust(finished);
  committer_.reset();
  shared_->store.StopWriting();
  Check(worked);
  Check(finished);
}

void Instance::WriteNext(const Batch& batch) {
  BetweenCommits([&](SharedState& shared, Replica& replica) {
    const auto sequence = [&] { return replica.graph().info().sequence; };
    const uint64_t known = sequence();
    if (watch_->MayBeBehind() && watch_->Read().acknowledged > known) return ApplyAside(batch);

    const Status status = Guard([&] {
      InTurn([&](Committer& committer) {
        if (sequence() != known) {
          Fail(Code::kInUse, "{} is in use: another process has committed", shared.folder.path());
        }
        CommitRequest request{&batch, false, {}};
        committer.Commit(std::array{&request});
        Check(request.status);
      });
    });
    if (status.code() == Code::kInUse && sequence() == known) return ApplyAside(batch);
    Check(status);
  });
}

void Instance::WriteAside(const Batch& batch) {
  BetweenCommits([&](SharedState& /*shared*/, Replica& /*replica*/) { ApplyAside(batch); });
}

void Instance::ApplyAside(const Batch& batch) {
  Check(batch.status());
  GraphInfo largest = replica_->graph().info();
  std::string payload;
  AdmitBatch(batch, shared_->environment.budget, largest, payload);
  aside_ = true;
  replica_->Apply(std::array{std::string_view(payload)});
}

bool Instance::Write(const Batch& batch, const WriteOptions& options) {
  CommitRequest request{&batch, options.sync, {}};
  writers_.Submit(request, [&](auto group) { CommitGroup(group); });
  Check(request.status);
  return request.applied;
}

void Instance::CommitGroup(std::span<CommitRequest* const> group) {
  const Status status =
      Guard([&] { AsWriter([&](Committer& committer) { committer.Commit(group); }); });
  if (status.ok()) return;
  for (CommitRequest* request : group) request->status = status;
}

void Instance::BetweenCommits(const std::function<void(SharedState&, Replica&)>& work) {
  const std::lock_guard lock(write_mutex_);
  CheckOpen();
  Check(replica_->failure());
  const Status status = Guard([&] { work(*shared_, *replica_); });
  Report();
  Check(status);
}

void Instance::AsWriter(const std::function<void(Committer&)>& work) {
  BetweenCommits([&](SharedState& shared, Replica& /*replica*/) {
    if (access_ == Access::kTurns) return InTurn(work);
    if (!committer_) Fail(Code::kReadOnly, "{} is open read-only", shared.folder.path());
    work(*committer_);
  });
}

// A writer copies a new checkpoint of its own. A reader cannot write one, so it copies the last,
// and adds what it has replayed to the copy.
void Instance::Backup(const std::string& path) {
  const std::shared_lock copying(backups_);
  std::optional<NewIndexFolder> copy;
  std::shared_ptr<const Snapshot> snapshot;
  Meta meta;
  BetweenCommits([&](SharedState& shared, Replica& replica) {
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
  const std::lock_guard lock(report_mutex_);
  Counters counters = counters_;
  if (shared_) {
    shared_->sessions.Count(counters);
    counters.pages_spilled = shared_->cache.pages_spilled();
  }
  return counters;
}

IndexOptions Instance::index_options() const {
  const std::lock_guard lock(report_mutex_);
  return index_options_;
}

void Instance::Report() {
  const GraphInfo& info = replica_->graph().info();
  position_ = info.position;
  const std::lock_guard lock(report_mutex_);
  counters_ = committed_;
  replica_->Count(counters_);
  index_options_ = info.options;
}

// By a checkpoint, or by a sync if the process is exiting. One that takes turns has promised
// neither, and only saves the next opener a replay.
void Instance::MakeDurable() {
  if (access_ == Access::kTurns && committed_.commits > 0 && !Exiting()) {
    static_cast<void>(
        Guard([&] { InTurn([](Committer& committer) { committer.WriteCheckpoint(); }); }));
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
  const std::lock_guard no_backups(backups_);
  const std::lock_guard no_writes(write_mutex_);
  if (!shared_) return;
  const Status status = Guard([&] { MakeDurable(); });
  Report();
  const std::lock_guard no_readers(gate_.lock);
  const Counters last = counters();
  const std::lock_guard no_reports(report_mutex_);
  counters_ = last;
  committer_.reset();
  replica_.reset();
  shared_.reset();
  attendance_.reset();
  lock_.reset();
  Check(status);
}

}  // namespace rockhop
