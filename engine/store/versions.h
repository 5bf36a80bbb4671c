// The states that queries run on. A query holds the version of the last whole commit, whatever the
// writer does meanwhile, and an old version goes when its last query ends. That query frees only
// a few of its pages. Later ones do the same, and the writer frees all that are left.
//
// While no query is running, the writer may shut queries out and so change pages where they lie.
// It lets them in again as soon as one is waiting.

#ifndef ROCKHOP_ENGINE_STORE_VERSIONS_H_
#define ROCKHOP_ENGINE_STORE_VERSIONS_H_

#include <atomic>
#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>

#include "engine/store/graph_state.h"
#include "engine/store/page_cache.h"
#include "rockhop/status.h"

namespace rockhop {

// The caller's pin must be left.
class Versions {
 public:
  struct Version {
    GraphState state;
    PageHistory::Era era;
    int users = 0;
  };
  using Handle = std::list<Version>::iterator;

  explicit Versions(PageCache& cache) : cache_(cache) {}

  // The last version. It calls `poll`, which may throw, every few milliseconds if it must wait.
  Handle Acquire(const std::function<void()>& poll);
  // One more use of a version that is in use.
  Handle Share(Handle version);
  void Release(Handle version);

  // For the writer.

  // Fails if a query is running or waiting.
  bool TryShutOut();
  bool wanted() const { return waiting_.load(std::memory_order_relaxed) > 0; }
  void LetIn();
  // Makes `state` the last version, and lets queries in.
  void Publish(const GraphState& state);
  // Makes Acquire throw this until the next Publish.
  void Refuse(const Status& failure);

 private:
  void OpenDoor();
  void FinishSweep();
  void Retire(Handle version, std::unique_lock<std::mutex>& lock);

  PageCache& cache_;
  std::mutex mutex_;
  std::condition_variable let_in_;
  std::list<Version> versions_;  // Oldest first.
  int running_ = 0;
  std::atomic<int> waiting_ = 0;
  bool shut_out_ = false;
  Status failure_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_VERSIONS_H_
