#include "engine/db/instance.h"

#include "engine/db/new_folder.h"

namespace rockhop {

Instance::Instance(const HeldFolder& folder, const Options& options, const Environment& environment)
    : shared_(std::make_unique<SharedState>(folder, options.read_only, environment)),
      committer_(std::make_unique<Committer>(*shared_, gate_, options)),
      recovery_(committer_->recovery()) {
  Report();
}

bool Instance::Write(const Batch& batch, const WriteOptions& options) {
  CommitRequest request{&batch, options.sync, {}};
  writers_.Submit(request, [&](auto group) { CommitGroup(group); });
  Check(request.status);
  return request.applied;
}

void Instance::CommitGroup(std::span<CommitRequest* const> group) {
  const Status status = Guard([&] {
    BetweenCommits([&](SharedState& /*shared*/, Committer& committer) {
      committer.Commit(group);
      committer.Upkeep();
    });
  });
  if (status.ok()) return;
  for (CommitRequest* request : group) request->status = status;
}

void Instance::BetweenCommits(const std::function<void(SharedState&, Committer&)>& work) {
  const std::lock_guard lock(write_mutex_);
  Check(gate_.unreadable);
  const Status status = Guard([&] { work(*shared_, *committer_); });
  Report();
  Check(status);
}

void Instance::Backup(const std::string& path) {
  const std::shared_lock copying(backups_);
  std::shared_ptr<const Snapshot> snapshot;
  BetweenCommits([&](SharedState& shared, Committer& committer) {
    committer.WriteCheckpoint();
    snapshot = shared.state.stored;
  });
  NewIndexFolder copy(shared_->environment.files, path);
  snapshot->CopyTo(copy.held());
  copy.Finish(snapshot->ReadMeta());
}

Counters Instance::counters() const {
  const std::lock_guard lock(report_mutex_);
  Counters counters = counters_;
  if (shared_) {
    shared_->sessions.Count(counters);
    counters.pages_spilled = shared_->state.cache.pages_spilled();
  }
  return counters;
}

IndexOptions Instance::index_options() const {
  const std::lock_guard lock(report_mutex_);
  return index_options_;
}

void Instance::Report() {
  position_ = shared_->state.info.position;
  const std::lock_guard lock(report_mutex_);
  counters_ = committer_->counters();
  index_options_ = shared_->state.info.options;
}

void Instance::Close() {
  const std::lock_guard no_backups(backups_);
  const std::lock_guard no_writes(write_mutex_);
  if (!shared_) return;
  const Status status = Guard([&] { committer_->Finish(); });
  Report();
  const std::lock_guard no_readers(gate_.lock);
  const Counters last = counters();
  const std::lock_guard no_reports(report_mutex_);
  counters_ = last;
  gate_.unreadable = ClosedStatus();
  committer_.reset();
  shared_.reset();
  Check(status);
}

}  // namespace rockhop
