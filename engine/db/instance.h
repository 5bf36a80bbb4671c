#ifndef ROCKHOP_ENGINE_DB_INSTANCE_H_
#define ROCKHOP_ENGINE_DB_INSTANCE_H_

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <shared_mutex>

#include "engine/db/committer.h"
#include "engine/db/reader.h"
#include "wal/group_commit.h"

namespace rockhop {

// An index as one process has it open, and the locks that let threads share it. Everything throws.
//
// Locks are taken in this order: backups_, write_mutex_, the gate's lock.
class Instance {
 public:
  Instance(const HeldFolder& folder, const Options& options, const Environment& environment);

  Reader Read(const QueryOptions& options) { return {gate_, shared_, options}; }
  // Returns whether the batch was applied.
  bool Write(const Batch& batch, const WriteOptions& options);
  // Runs `work` while no commit does.
  void BetweenCommits(const std::function<void(SharedState&, Committer&)>& work);
  void Backup(const std::string& path);

  uint64_t position() const { return position_; }
  const Recovery& recovery() const { return recovery_; }
  Counters counters() const;
  IndexOptions index_options() const;

  // Asks running queries to stop. A signal handler may call it.
  void BeginClosing() { gate_.closing = true; }
  bool closing() const { return gate_.closing; }
  void Close();

 private:
  void CommitGroup(std::span<CommitRequest* const> group);
  void Report();

  Gate gate_;
  std::unique_ptr<SharedState> shared_;
  std::unique_ptr<Committer> committer_;
  const Recovery recovery_;
  wal::GroupCommit<CommitRequest> writers_;
  std::mutex write_mutex_;
  std::shared_mutex backups_;  // Shared by those that are copying.

  // Copies for threads that should not wait for a commit.
  std::atomic<uint64_t> position_{0};
  mutable std::mutex report_mutex_;
  Counters counters_;
  IndexOptions index_options_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_INSTANCE_H_
