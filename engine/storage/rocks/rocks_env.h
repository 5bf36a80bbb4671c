#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_ENV_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_ENV_H_

#include <rocksdb/env.h>
#include <rocksdb/threadpool.h>

#include <memory>

#include "engine/base/mutex.h"

namespace rockhop {

// RocksDB's default environment, with a thread of its own for compactions. The default one's
// threads belong to the process, cannot be stopped, and are missing in a forked child.
class RocksEnv final : public rocksdb::EnvWrapper {
 public:
  explicit RocksEnv(const std::shared_ptr<rocksdb::FileSystem>& system);
  ~RocksEnv() override { StopThread(); }

  // Call it once the database is closed. The next job starts the thread again.
  void StopThread();

  const char* Name() const override { return "RockhopEnv"; }
  void Schedule(void (*job)(void*), void* argument, Priority priority, void* tag,
                void (*on_cancel)(void*)) override;
  // Jobs are never taken back. Those that start while the database is closing end at once.
  int UnSchedule(void* /*tag*/, Priority /*priority*/) override { return 0; }
  int GetBackgroundThreads(Priority priority) override { return priority == LOW ? 1 : 0; }
  void SetBackgroundThreads(int /*count*/, Priority /*priority*/) override {}
  void IncBackgroundThreadsIfNeeded(int /*count*/, Priority /*priority*/) override {}
  void SleepForMicroseconds(int micros) override;

 private:
  Mutex mutex_;
  std::unique_ptr<rocksdb::ThreadPool> pool_ ROCKHOP_GUARDED_BY(mutex_);
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_ENV_H_
