#include "engine/db/session_pool.h"

#include <algorithm>
#include <chrono>

#include "engine/base/waiting.h"

namespace rockhop {
void CountReads(const PagedGraph& graph, Counters& counters) {
  counters.cache_hits += graph.pages().look_ups() - graph.pages().misses();
  counters.pages_read += graph.pages().pages_read();
}

SessionPool::SessionPool(PageCache& cache, Account& account, int threads)
    : cache_(cache),
      account_(account),
      threads_(threads),
      most_(std::clamp<size_t>(account.limit() / (2 * kMiB), 4, std::max<size_t>(64, threads))) {}

Session& SessionPool::Acquire(const std::function<void()>& poll) {
  std::unique_lock lock(mutex_);
  while (idle_.empty() && sessions_.size() >= most_) {
    released_.wait_for(lock, kPollInterval);
    if (!idle_.empty()) break;
    lock.unlock();
    poll();
    lock.lock();
  }
  if (idle_.empty()) {
    // Idle sessions keep at most three quarters of the account, and the first ones keep the most.
    const size_t sharers = sessions_.size() < threads_ ? std::min(threads_, most_) : most_;
    const size_t keep_bytes = std::min(32 * kMiB, account_.limit() / 8 / sharers);
    idle_.reserve(sessions_.size() + 1);
    return *sessions_.emplace_back(std::make_unique<Session>(cache_, account_, keep_bytes));
  }
  Session* session = idle_.back();
  idle_.pop_back();
  return *session;
}

void SessionPool::Release(Session& session) {
  session.graph.End();
  session.query.Trim();
  {
    const std::lock_guard lock(mutex_);
    session.reported = {};
    CountReads(session.graph, session.reported);
    session.reported.vertices_expanded = session.query.expanded();
    idle_.push_back(&session);
  }
  released_.notify_one();
}

SessionPool::Overdraft::Overdraft(SessionPool& pool, const std::function<void()>& poll)
    : pool_(pool),
      turn_(LockPolling(pool.overdraft_mutex_, poll)),
      loan_(pool.cache_, pool.cache_.ring_bytes() / 2, PageCache::Loan::kWhatIsSpare) {
  pool.account_.SetOverdraft(loan_.bytes());
}

void SessionPool::Count(Counters& counters) const {
  const std::lock_guard lock(mutex_);
  for (const auto& session : sessions_) {
    counters.cache_hits += session->reported.cache_hits;
    counters.pages_read += session->reported.pages_read;
    counters.vertices_expanded += session->reported.vertices_expanded;
  }
}

}  // namespace rockhop
