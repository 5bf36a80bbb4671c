// The Db that users hold. It takes the locks, and turns exceptions into statuses.
//
// Locks are taken in this order: write_mutex_, backup_mutex_, the gate's lock.

#include "engine/db/database.h"

#include <atomic>
#include <mutex>

#include "engine/base/machine.h"
#include "engine/db/committer.h"
#include "engine/db/inspect.h"
#include "engine/db/reader.h"
#include "engine/db/verify.h"
#include "wal/group_commit.h"

namespace rockhop {
namespace {

class Database final : public InspectableDb {
 public:
  Database(const std::string& path, const Options& options, const Environment& environment)
      : read_only_(options.read_only),
        threads_(environment.threads),
        max_batch_cost_(environment.budget.batch),
        core_(std::make_unique<Core>(path, options.read_only, environment)),
        committer_(std::make_unique<Committer>(*core_, gate_, options)),
        recovery_(committer_->recovery()) {
    Report();
  }

  ~Database() override { static_cast<void>(Close()); }

  Result<Answer> Distance(const Key& source, const Key& target,
                          const QueryOptions& options) override {
    return Guard([&] { return Reader(gate_, core_, options).Between(source, target); });
  }

  Result<std::vector<Answer>> Distances(std::span<const KeyPair> pairs,
                                        const QueryOptions& options) override {
    return Guard([&] {
      constexpr size_t kShare = 128;
      std::vector<Answer> answers(pairs.size());
      std::atomic<size_t> next = 0;
      RunInParallel(std::clamp<size_t>(pairs.size() / kShare, 1, threads_), [&](size_t /*part*/) {
        try {
          for (size_t first; (first = next.fetch_add(kShare)) < pairs.size();) {
            for (const size_t end = std::min(pairs.size(), first + kShare); first < end;) {
              first += Reader(gate_, core_, options)
                           .Between(pairs.subspan(first, end - first),
                                    std::span(answers).subspan(first));
            }
          }
        } catch (...) {
          next = pairs.size();
          throw;
        }
      });
      return answers;
    });
  }

  Result<std::vector<Answer>> DistancesFrom(const Key& source, std::span<const Key> targets,
                                            const QueryOptions& options) override {
    return Guard([&] {
      std::vector<Answer> answers(targets.size());
      for (size_t done = 0; done < targets.size();) {
        done += Reader(gate_, core_, options)
                    .From(source, targets.subspan(done), std::span(answers).subspan(done));
      }
      return answers;
    });
  }

  Result<Path> ShortestPath(const Key& source, const Key& target,
                            const QueryOptions& options) override {
    return Guard([&] { return Reader(gate_, core_, options).ShortestPath(source, target); });
  }
  Result<bool> Contains(const Key& key) override {
    return Guard([&] { return Reader(gate_, core_, {}).Contains(key); });
  }
  Result<Bounds> DistanceBounds(const Key& source, const Key& target) override {
    return Guard([&] { return Reader(gate_, core_, {}).DistanceBounds(source, target); });
  }
  Result<std::vector<Neighbour>> Neighbours(const Key& key, Follow follow) override {
    return Guard([&] { return Reader(gate_, core_, {}).Neighbours(key, follow); });
  }
  Result<uint64_t> Degree(const Key& key, Follow follow) override {
    return Guard([&] { return Reader(gate_, core_, {}).Degree(key, follow); });
  }

  Result<bool> Write(const Batch& batch, const WriteOptions& options) override {
    CommitRequest request{&batch, options.sync, {}};
    const Status queued =
        Guard([&] { writers_.Submit(request, [&](auto group) { Commit(group); }); });
    if (!queued.ok()) return queued;
    if (!request.status.ok()) return request.status;
    return request.applied;
  }

  size_t MaxBatchCost() const override { return max_batch_cost_; }
  uint64_t Position() const override { return position_; }

  Status Rebuild(const std::optional<LandmarkOptions>& landmarks,
                 const ProgressCallback& progress) override {
    return Exclusively([&] {
      const std::lock_guard no_backup(backup_mutex_);
      Reporter reporter(progress);
      committer_->Rebuild(landmarks, reporter);
    });
  }

  Status Checkpoint() override {
    return Exclusively([&] {
      const std::lock_guard no_backup(backup_mutex_);
      committer_->WriteCheckpoint();
    });
  }

  Status Backup(const std::string& path) override {
    std::unique_lock copying(backup_mutex_, std::defer_lock);
    Meta meta;
    const Status checkpoint = Exclusively([&] {
      copying.lock();
      meta = committer_->WriteCheckpoint();
    });
    return Guard([&] {
      Check(checkpoint);
      NewIndexFolder copy(core_->environment.files, path);
      core_->store.CopyTo(path);
      copy.Finish(meta);
    });
  }

  Status Verify(const ProgressCallback& progress) override {
    return Exclusively([&] {
      Reporter reporter(progress);
      committer_->VerifyLog();
      VerifyGraph(committer_->graph(), core_->environment, core_->space, reporter);
    });
  }

  Status Inspect(const std::function<void(PagedGraph&)>& look) override {
    return Exclusively([&] { look(committer_->graph()); });
  }

  Status Export(EdgeSink& sink) override {
    return Inspect([&](PagedGraph& graph) { ExportGraph(graph, sink); });
  }

  Result<Stats> GetStats() override {
    Stats stats;
    const Status status = Exclusively([&] {
      stats = DescribeGraph(committer_->graph());
      stats.disk_bytes = core_->environment.files.TreeSize(core_->folder.path());
      stats.format_version = kFormatVersion;
    });
    if (!status.ok()) return status;
    return stats;
  }

  Counters GetCounters() const override {
    const std::lock_guard lock(report_mutex_);
    Counters counters = counters_;
    if (core_) {
      core_->sessions.Count(counters);
      counters.pages_spilled = core_->state.cache.pages_spilled();
    }
    return counters;
  }

  Recovery GetRecovery() const override { return recovery_; }

  IndexOptions GetIndexOptions() const override {
    const std::lock_guard lock(report_mutex_);
    return index_options_;
  }

  Status Close() override {
    const std::scoped_lock no_writes(write_mutex_);
    const std::scoped_lock no_backup(backup_mutex_);
    if (!core_) return {};
    Status status = read_only_ ? Status() : Guard([&] { committer_->WriteCheckpoint(); });
    Report();
    const std::lock_guard no_readers(gate_.lock);
    const Counters last = GetCounters();
    const std::lock_guard no_reports(report_mutex_);
    counters_ = last;
    gate_.unreadable = {Code::kInvalidArgument, "the index is closed"};
    committer_.reset();
    core_.reset();
    return status;
  }

 private:
  // Runs `work` while no commit does.
  template <class Work>
  Status Exclusively(Work work) {
    const std::lock_guard lock(write_mutex_);
    if (!gate_.unreadable.ok()) return gate_.unreadable;
    Status status = Guard(work);
    Report();
    return status;
  }

  void Commit(std::span<CommitRequest* const> group) {
    const Status status = Exclusively([&] {
      committer_->Commit(group);
      if (!committer_->UpkeepDue()) return;
      // A checkpoint can wait for a backup's end; commits should not.
      std::unique_lock no_backup(backup_mutex_, std::try_to_lock);
      if (!no_backup && committer_->UpkeepUrgent()) no_backup.lock();
      if (no_backup) committer_->Upkeep();
    });
    for (CommitRequest* request : group) {
      if (!status.ok()) request->status = status;
    }
  }

  // Copies what other threads may ask for without waiting for a commit.
  void Report() {
    position_ = core_->state.info.position;
    const std::lock_guard lock(report_mutex_);
    counters_ = committer_->counters();
    index_options_ = core_->state.info.options;
  }

  const bool read_only_;
  const size_t threads_;
  const size_t max_batch_cost_;
  Gate gate_;
  std::unique_ptr<Core> core_;
  std::unique_ptr<Committer> committer_;
  const Recovery recovery_;
  wal::GroupCommit<CommitRequest> writers_;
  std::mutex write_mutex_;
  std::mutex backup_mutex_;  // Held while the store must stay at its checkpoint.

  std::atomic<uint64_t> position_{0};
  mutable std::mutex report_mutex_;
  Counters counters_;
  IndexOptions index_options_;
};

}  // namespace

std::unique_ptr<InspectableDb> OpenIndex(const std::string& path, const Options& options,
                                         const Environment& environment) {
  return std::make_unique<Database>(path, options, environment);
}

Result<std::unique_ptr<Db>> Db::Open(const std::string& path, const Options& options) {
  return Guard(
      [&]() -> std::unique_ptr<Db> { return OpenIndex(path, options, Environment(options)); });
}

const char* Version() { return ROCKHOP_VERSION; }

}  // namespace rockhop
