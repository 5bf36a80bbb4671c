#ifndef ROCKHOP_ENGINE_DB_FOLLOW_LOG_WATCH_H_
#define ROCKHOP_ENGINE_DB_FOLLOW_LOG_WATCH_H_

#include <atomic>
#include <memory>

#include "engine/db/follow/commit_counters.h"
#include "engine/db/follow/replica.h"

namespace rockhop {

// Keeps a replica up with the writers in other processes. For one thread at a time, but for
// MayBeBehind and removed.
class LogWatch {
 public:
  explicit LogWatch(const IndexFolder& folder);

  CommitCounters Read() const { return counter_file_->Read(); }
  bool has_counter_file() const { return mapped_ != nullptr; }
  // It takes one load, once the index has a file of news.
  bool MayBeBehind() const {
    const CommitCounterFile* const counter_file = mapped_;
    return counter_file == nullptr || counter_file->count() != caught_up_at_;
  }
  // Whether there has been an attempt to destroy or to overwrite the index since it was opened.
  bool removed() const {
    const CommitCounterFile* const counter_file = mapped_;
    return counter_file != nullptr && counter_file->Read().removals != removals_;
  }

  // On opening. Without a live writer it replays the whole log, and returns where that ends.
  std::optional<wal::LogEnd> Start(Replica& replica, const OpenerLocks& openers);
  // Replays what has been acknowledged since.
  void CatchUp(Replica& replica, const IndexFolder& folder, const std::function<void()>& poll);

 private:
  void Map(const IndexFolder& folder);

  std::unique_ptr<CommitCounterFile> counter_file_;
  std::atomic<const CommitCounterFile*> mapped_ = nullptr;
  std::atomic<uint64_t> caught_up_at_ = UINT64_MAX;
  uint64_t removals_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLLOW_LOG_WATCH_H_
