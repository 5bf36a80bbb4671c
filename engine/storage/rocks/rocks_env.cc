#include "engine/storage/rocks/rocks_env.h"

#include <algorithm>

#include "engine/base/mutex.h"
#include "engine/base/process/process.h"

namespace rockhop {

RocksEnv::RocksEnv(const std::shared_ptr<rocksdb::FileSystem>& system)
    : EnvWrapper(rocksdb::NewCompositeEnv(system)) {
  file_system_ = system;
}

void RocksEnv::StopThread() {
  MutexLock lock(mutex_);
  const std::unique_ptr<rocksdb::ThreadPool> pool = std::move(pool_);
  lock.Unlock();
  if (pool) pool->WaitForJobsAndJoinAllThreads();
}

void RocksEnv::Schedule(void (*job)(void*), void* argument, Priority /*priority*/, void* /*tag*/,
                        void (* /*on_cancel*/)(void*)) {
  const SignalsBlocked in_the_new_thread;
  const MutexLock lock(mutex_);
  if (!pool_) pool_.reset(rocksdb::NewThreadPool(1));
  pool_->SubmitJob([=] { job(argument); });
}

// A failed compaction sleeps for a second before a retry that never comes, and closing waits.
void RocksEnv::SleepForMicroseconds(int micros) {
  constexpr int kLongestSleep = 1000;
  EnvWrapper::SleepForMicroseconds(std::min(micros, kLongestSleep));
}

}  // namespace rockhop
