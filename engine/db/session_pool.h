// The scratch space of queries, kept between them and bounded however many threads ask.

#ifndef ROCKHOP_ENGINE_DB_SESSION_POOL_H_
#define ROCKHOP_ENGINE_DB_SESSION_POOL_H_

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/store/paged_graph.h"
#include "index/query.h"
#include "rockhop/reports.h"

namespace rockhop {

struct Session {
  Session(PageCache& cache, Account& account, size_t keep_bytes)
      : graph(cache, PageAccess::kForQueries), query(graph, account, keep_bytes) {}

  PagedGraph graph;
  Query<PagedGraph> query;
  Counters reported;  // As of its last release.
};

// Adds what `graph` has done to `counters`.
void CountReads(const PagedGraph& graph, Counters& counters);

class SessionPool {
 public:
  SessionPool(PageCache& cache, Account& account, int threads);

  Account& account() { return account_; }
  // Calls `poll`, which may throw, every few milliseconds while all sessions are taken.
  Session& Acquire(const std::function<void()>& poll);
  void Release(Session& session);
  void Count(Counters& counters) const;

  // Lets one query at a time go beyond the account, with memory borrowed from the cache. The
  // caller's graph must be ended, here and at the end of the scope.
  class Overdraft {
   public:
    Overdraft(SessionPool& pool, const std::function<void()>& poll);
    ~Overdraft() { pool_.account_.SetOverdraft(0); }

    size_t bytes() const { return loan_.bytes(); }

   private:
    SessionPool& pool_;
    std::unique_lock<std::timed_mutex> turn_;
    PageCache::Loan loan_;
  };

 private:
  PageCache& cache_;
  Account& account_;
  size_t threads_;
  size_t most_;
  std::timed_mutex overdraft_mutex_;
  mutable std::mutex mutex_;
  std::condition_variable released_;
  std::vector<std::unique_ptr<Session>> sessions_;
  std::vector<Session*> idle_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_SESSION_POOL_H_
