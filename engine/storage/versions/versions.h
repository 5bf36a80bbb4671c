// The states that queries run on. A query holds the version of the last whole commit, whatever the
// writer does meanwhile, and an old version goes when its last query ends. That query frees only
// a few of its pages. Later ones do the same, and each commit frees more than it adds.
//
// While no query is running, the writer may shut queries out and so change pages where they lie.
// It lets them in again as soon as one is waiting.

#ifndef ROCKHOP_ENGINE_STORAGE_VERSIONS_VERSIONS_H_
#define ROCKHOP_ENGINE_STORAGE_VERSIONS_VERSIONS_H_

#include <atomic>
#include <functional>
#include <list>

#include "engine/base/mutex.h"
#include "engine/storage/cache/cache_writer.h"
#include "engine/storage/cache/page_cache.h"
#include "rockhop/status.h"

namespace rockhop {

// What the layer above knows of a version, beside its pages.
struct VersionState {};

// Requires: the caller's pin is left.
class Versions {
 public:
  struct Version {
    std::shared_ptr<const VersionState> state;
    PageHistory::Era era;
    int users = 0;
  };
  using Handle = std::list<Version>::iterator;

  // Counts as a running query, for a thread that uses the cache without holding a version.
  // Requires: no commit is under way when it is made.
  class Guest {
   public:
    explicit Guest(Versions& versions);
    Guest(const Guest&) = delete;
    ~Guest();

   private:
    Versions& versions_;
  };

  explicit Versions(PageCache& cache) : cache_(cache) {}

  // The last version. It calls `poll`, which may throw, every few milliseconds if it must wait.
  Handle Acquire(const std::function<void()>& poll);
  // One more use of a version that is in use.
  Handle Share(Handle version);
  void Release(Handle version);

  // For the writer.

  // Fails if a query is running or waiting, or old pages are left to free.
  bool TryShutOut();
  bool wanted() const { return waiting_.load(std::memory_order_relaxed) > 0; }
  void LetIn();
  // Makes `state` the last version, and lets queries in.
  void Publish(std::shared_ptr<const VersionState> state, size_t changed_pages);
  // Makes Acquire throw this until the next Publish.
  void Refuse(const Status& failure);

 private:
  void OpenDoor() ROCKHOP_REQUIRES(mutex_);
  void CollectGarbage(size_t pages);
  std::list<Version> Unlink(Handle version) ROCKHOP_REQUIRES(mutex_);
  void Retire(std::list<Version> unlinked);

  CacheWriter cache_;
  Mutex mutex_;
  ConditionVariable let_in_;
  std::list<Version> versions_ ROCKHOP_GUARDED_BY(mutex_);  // Oldest first.
  int running_ ROCKHOP_GUARDED_BY(mutex_) = 0;
  std::atomic<int> waiting_ = 0;
  bool shut_out_ ROCKHOP_GUARDED_BY(mutex_) = false;
  Status failure_ ROCKHOP_GUARDED_BY(mutex_);
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_VERSIONS_VERSIONS_H_
