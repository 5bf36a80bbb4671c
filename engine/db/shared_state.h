// What the queries and the commits of an open index share.

#ifndef ROCKHOP_ENGINE_DB_SHARED_STATE_H_
#define ROCKHOP_ENGINE_DB_SHARED_STATE_H_

#include <string>

#include "engine/db/environment.h"
#include "engine/db/folder/folder.h"
#include "engine/db/read/held_version.h"
#include "engine/db/read/session_pool.h"
#include "engine/db/state_lock.h"
#include "engine/db/upkeep/wear.h"
#include "engine/storage/rocks/store.h"
#include "engine/storage/versions/versions.h"

namespace rockhop {

// It has no version until a Replica has read the checkpoint.
struct SharedState {
  SharedState(const HeldFolder& index, bool read_only, const Environment& settings)
      : environment(settings),
        folder(index),
        space(settings.ChooseScratch(index, !read_only)),
        store(index, Store::Mode::kRead, settings.budget.block_cache),
        cache(settings.budget.pages, settings.budget.pages + settings.budget.reader_pages,
              settings.budget.least_ring, space),
        versions(cache),
        streams(std::make_shared<StreamBase>(versions, settings.budget.queries)),
        sessions(cache, streams->queries, settings.threads) {}
  SharedState(const SharedState&) = delete;
  ~SharedState() { streams->Close(); }

  const Environment environment;
  IndexFolder folder;
  const ScratchSpace space;
  Store store;
  PageCache cache;
  Versions versions;
  const std::shared_ptr<StreamBase> streams;
  SessionPool sessions;
  Wear wear;
};

// Keeps a SharedState open while queries run, and outlives it.
struct CloseGuard {
  StateLock lock;
  std::atomic<bool> closing = false;  // A callback has closed the index, so calls should end.
  const uint64_t forks = ForkCount();
};

inline Status ClosedStatus() { return {Code::kInvalidArgument, "the index is closed"}; }

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_SHARED_STATE_H_
