// An index as one process has it open, and the locks that let threads share it. Everything throws.
//
// Locks are taken in this order: backups_, those of upkeep_, write_mutex_, the close guard's lock.

#ifndef ROCKHOP_ENGINE_DB_INSTANCE_H_
#define ROCKHOP_ENGINE_DB_INSTANCE_H_

#include <atomic>
#include <functional>
#include <memory>

#include "engine/base/mutex.h"
#include "engine/db/database.h"
#include "engine/db/follow/log_watch.h"
#include "engine/db/read/reader.h"
#include "engine/db/upkeep/upkeep.h"
#include "engine/db/write/committer.h"
#include "wal/group_commit.h"

namespace rockhop {

enum class Access {
  kRead,   // It follows the writer before each call.
  kWrite,  // It has the index's lock for as long as it is open.
  kTurns,  // It follows when it is told to, and has the lock for a turn at a time.
};

class Instance {
 public:
  Instance(const HeldFolder& folder, Access access, const Options& options,
           const Environment& environment);
  ~Instance();

  // Brings a reader up to the last acknowledged commit.
  void Refresh(const QueryOptions& options) {
    if (access_ == Access::kRead && watch_->MayBeBehind()) CatchUp(options);
  }
  Reader Read(const QueryOptions& options, const HeldVersion* version = nullptr) {
    return {close_guard_, shared_, options, version};
  }
  // Returns whether the batch was applied.
  bool Write(const Batch& batch, const WriteOptions& options);
  // Both run `work` while no commit does. In the second, it may open the store's files by name.
  using Inspection = std::function<void(SharedState&, Replica&)>;
  void BetweenCommits(const Inspection& work);
  void WithStoreKept(const Inspection& work);
  // Requires a writer, or takes a turn.
  void WithUpkeep(const std::function<void(Upkeep&)>& work);
  bool is_reader() const { return access_ == Access::kRead; }
  void Backup(const std::string& path);

  // For Access::kTurns. See SharedDb.
  void CatchUp(const QueryOptions& options);
  bool TryWriteNext(const Batch& batch);
  void WriteUnlogged(const Batch& batch);
  Standing standing() const { return {unlogged_, watch_->removed()}; }

  // After a failed assertion. Every later call fails, and closing writes nothing.
  void Poison(const Status& cause);
  void CheckNotPoisoned() const;

  // False if nobody has tried to destroy or to overwrite the index. It takes no system call.
  bool MayBeRemoved() const { return !watch_->has_counter_file() || watch_->removed(); }

  const HeldFolder& folder() const { return folder_; }
  uint64_t identity() const { return identity_; }
  Revision revision() const { return {identity_, sequence_}; }
  uint64_t position() const { return position_; }
  const Recovery& recovery() const { return recovery_; }
  Counters counters() const;
  Metrics metrics() const;
  IndexOptions index_options() const;

  // Asks running queries to stop. A signal handler may call it.
  void BeginClosing() { close_guard_.closing = true; }
  bool closing() const { return close_guard_.closing; }
  void Close();

 private:
  void CommitGroup(std::span<CommitRequest* const> group);
  void CheckOpen() const ROCKHOP_REQUIRES(write_mutex_);
  Committer& OwnCommitter() ROCKHOP_REQUIRES(write_mutex_);
  void StartCommitter() ROCKHOP_REQUIRES(write_mutex_);
  void StartUpkeep();
  void InTurn(const std::function<void(Committer&)>& work) ROCKHOP_REQUIRES(write_mutex_);
  void UpkeepInTurn(Committer& committer, const std::function<void(Upkeep&)>& work)
      ROCKHOP_REQUIRES(write_mutex_);
  std::unique_ptr<FolderMarks> KeepStore() ROCKHOP_REQUIRES(write_mutex_);
  void MakeDurable() ROCKHOP_REQUIRES(write_mutex_);
  void Report() ROCKHOP_REQUIRES(write_mutex_);

  const HeldFolder folder_;
  const Access access_;
  const Options options_;
  CloseGuard close_guard_;
  std::optional<FileLock> lock_;
  std::unique_ptr<SharedState> shared_;
  std::optional<OpenerLocks> openers_;
  std::optional<LogWatch> watch_;
  std::unique_ptr<Replica> replica_ ROCKHOP_GUARDED_BY(write_mutex_);
  std::unique_ptr<Committer> committer_ ROCKHOP_GUARDED_BY(write_mutex_);  // While it has the lock.
  std::optional<Upkeep> upkeep_;                                           // Of Access::kWrite.
  CommitTotals committed_ ROCKHOP_GUARDED_BY(write_mutex_);
  Recovery recovery_;
  uint64_t identity_ = 0;
  std::atomic<bool> unlogged_ = false;
  wal::GroupCommit<CommitRequest> writers_;
  FairMutex write_mutex_;  // So that a busy writer lets upkeep in.
  SharedMutex backups_;    // Shared by those that are copying.

  // Copies for threads that should not wait for a commit.
  std::atomic<uint64_t> position_{0};
  std::atomic<uint64_t> sequence_{0};
  mutable Mutex report_mutex_;
  Counters counters_ ROCKHOP_GUARDED_BY(report_mutex_);
  Metrics metrics_ ROCKHOP_GUARDED_BY(report_mutex_);  // The parts that commits keep.
  IndexOptions index_options_ ROCKHOP_GUARDED_BY(report_mutex_);
  Status poison_ ROCKHOP_GUARDED_BY(report_mutex_);
  std::atomic<bool> poisoned_ = false;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_INSTANCE_H_
