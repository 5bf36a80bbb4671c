#include "engine/db/read/session_pool.h"

#include <algorithm>
#include <chrono>

#include "engine/base/mutex.h"

namespace rockhop {
void CountReads(const PagedGraph& graph, Counters& counters) {
  counters.cache_hits += graph.pages().look_ups() - graph.pages().misses();
  counters.pages_read += graph.pages().pages_read();
}

SessionPool::SessionPool(PageCache& cache, MemoryTracker& tracker, int threads)
    : cache_(cache),
      tracker_(tracker),
      threads_(threads),
      most_(std::clamp<size_t>(tracker.limit() / (2 * kMiB), 4, std::max<size_t>(64, threads))) {}

Session& SessionPool::Acquire(const std::function<void()>& poll) {
  MutexLock lock(mutex_);
  while (idle_.empty() && sessions_.size() >= most_) {
    released_.WaitBriefly(mutex_);
    if (!idle_.empty()) break;
    lock.Unlock();
    poll();
    lock.Lock();
  }
  if (idle_.empty()) {
    // Idle sessions keep at most three quarters of the account, and the first ones keep the most.
    const size_t sharers = sessions_.size() < threads_ ? std::min(threads_, most_) : most_;
    const size_t keep_bytes = std::min(32 * kMiB, tracker_.limit() / 8 / sharers);
    idle_.reserve(sessions_.size() + 1);
    return *sessions_.emplace_back(std::make_unique<Session>(cache_, tracker_, keep_bytes));
  }
  Session* session = idle_.back();
  idle_.pop_back();
  return *session;
}

void SessionPool::Release(Session& session) {
  constexpr uint64_t kWorkWorthTelling = 16384;
  session.graph.End();
  session.query.Trim();
  uint64_t work = 0;
  {
    const MutexLock lock(mutex_);
    session.timer.Stop(std::exchange(session.answers, 0));
    const uint64_t expanded = session.query.expanded();
    const uint64_t pruned = session.query.pruned();
    untold_work_ += expanded - session.reported.vertices_expanded;
    untold_work_ += pruned - session.reported.vertices_pruned;
    if (untold_work_ >= kWorkWorthTelling) work = std::exchange(untold_work_, 0);
    session.reported = {};
    CountReads(session.graph, session.reported);
    session.reported.vertices_expanded = expanded;
    session.reported.vertices_pruned = pruned;
    idle_.push_back(&session);
  }
  released_.NotifyOne();
  if (work > 0 && hear_of_work_) hear_of_work_(work);
}

Histogram SessionPool::QueryTimes() const {
  const MutexLock lock(mutex_);
  Histogram times;
  for (const auto& session : sessions_) session->timer.Report(times);
  return times;
}

SessionPool::Overdraft::Overdraft(SessionPool& pool, const std::function<void()>& poll)
    : pool_(pool),
      turn_(pool.overdraft_mutex_, poll),
      loan_(pool.cache_, pool.cache_.ring_bytes() / 2, PageCache::Loan::kWhatIsSpare) {
  pool.tracker_.SetOverdraft(loan_.bytes());
}

void SessionPool::Count(Counters& counters) const {
  const MutexLock lock(mutex_);
  for (const auto& session : sessions_) {
    counters.cache_hits += session->reported.cache_hits;
    counters.pages_read += session->reported.pages_read;
    counters.vertices_expanded += session->reported.vertices_expanded;
    counters.vertices_pruned += session->reported.vertices_pruned;
  }
}

}  // namespace rockhop
