// The scratch space of queries, kept between them and bounded however many threads ask.

#ifndef ROCKHOP_ENGINE_DB_READ_SESSION_POOL_H_
#define ROCKHOP_ENGINE_DB_READ_SESSION_POOL_H_

#include <functional>
#include <memory>
#include <vector>

#include "engine/base/mutex.h"
#include "engine/base/timing.h"
#include "engine/db/read/searcher.h"
#include "engine/graph/paged_graph.h"
#include "rockhop/reports.h"

namespace rockhop {

struct Session {
  Session(PageCache& cache, MemoryTracker& tracker, size_t keep_bytes)
      : graph(cache, PageAccess::kForQueries), query(graph, tracker, keep_bytes) {}

  PagedGraph graph;
  Searcher query;
  CallSampler timer;     // Stopped under the pool's lock.
  uint64_t answers = 0;  // Of the call that has it.
  Counters reported;     // As of its last release.
};

// Adds what `graph` has done to `counters`.
void CountReads(const PagedGraph& graph, Counters& counters);

class SessionPool {
 public:
  SessionPool(PageCache& cache, MemoryTracker& tracker, int threads);

  MemoryTracker& tracker() { return tracker_; }
  // Calls `poll`, which may throw, every few milliseconds while all sessions are taken.
  Session& Acquire(const std::function<void()>& poll);
  void Release(Session& session);
  void Count(Counters& counters) const;
  Histogram QueryTimes() const;
  // `hear` is told now and then how many more vertices queries have expanded. Requires: no query
  // has begun.
  void TellOfWork(std::function<void(uint64_t)> hear) { hear_of_work_ = std::move(hear); }

  // Lets one query at a time go beyond the account, with memory borrowed from the cache. The
  // caller's graph must be ended, here and at the end of the scope.
  class Overdraft {
   public:
    Overdraft(SessionPool& pool, const std::function<void()>& poll);
    ~Overdraft() { pool_.tracker_.SetOverdraft(0); }

    size_t bytes() const { return loan_.bytes(); }

   private:
    SessionPool& pool_;
    MutexLock<TimedMutex> turn_;
    PageCache::Loan loan_;
  };

 private:
  PageCache& cache_;
  MemoryTracker& tracker_;
  size_t threads_;
  size_t most_;
  std::function<void(uint64_t)> hear_of_work_;
  TimedMutex overdraft_mutex_;  // Held by the one Overdraft.
  mutable Mutex mutex_;
  ConditionVariable released_;
  std::vector<std::unique_ptr<Session>> sessions_ ROCKHOP_GUARDED_BY(mutex_);
  std::vector<Session*> idle_ ROCKHOP_GUARDED_BY(mutex_);
  uint64_t untold_work_ ROCKHOP_GUARDED_BY(mutex_) = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_SESSION_POOL_H_
