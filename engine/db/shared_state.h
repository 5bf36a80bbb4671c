// What the readers and the writer of an open index share.

#ifndef ROCKHOP_ENGINE_DB_SHARED_STATE_H_
#define ROCKHOP_ENGINE_DB_SHARED_STATE_H_

#include <optional>
#include <string>

#include "engine/db/environment.h"
#include "engine/db/folder.h"
#include "engine/db/session_pool.h"
#include "engine/db/state_lock.h"
#include "engine/store/graph_state.h"
#include "engine/store/store.h"

namespace rockhop {

// The index at its last checkpoint, until a Committer replays the log into it.
struct SharedState {
  SharedState(const HeldFolder& index, bool read_only, const Environment& settings);

  const Environment environment;
  IndexFolder folder;
  const ScratchSpace space;
  Store store;
  Meta opened;  // The checkpoint that it was opened at.
  GraphState state;
  SessionPool sessions;
};

// Guards a SharedState's state, and outlives it.
struct Gate {
  StateLock lock;
  Status unreadable;  // Why the state may not be read: it is closed, or a commit broke off.
  std::atomic<bool> closing = false;  // A callback has closed the index, so calls should end.
  const uint64_t forks = ForkCount();
};

inline Status ClosedStatus() { return {Code::kInvalidArgument, "the index is closed"}; }

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_SHARED_STATE_H_
