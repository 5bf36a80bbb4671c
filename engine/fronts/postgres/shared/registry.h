// What workers, their launcher and the connections tell each other in shared memory.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REGISTRY_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REGISTRY_H_

#include <span>
#include <vector>

#include "engine/fronts/postgres/shared/boundary.h"
#include "engine/fronts/postgres/shared/index_id.h"
#include "engine/fronts/postgres/shared/worker_metrics.h"

namespace rockhop::postgres {

enum class State { kStarting, kLoading, kFollowing, kFailed };

// What an index's files hold.
struct Standing {
  State state = State::kStarting;
  // Changes before the files are replaced or hold part of a transaction. A reader opens them again,
  // and distrusts an answer during which it changed.
  uint64_t generation = 0;
  uint64_t shape = 0;        // Its fingerprint.
  uint64_t write_clock = 0;  // They have every commit that was stamped by then,
  TimestampTz as_of = 0;     // and every one that had ended by this time.
  uint64_t newest_xid = 0;   // They have none after this one. It is raised first.
  XLogRecPtr followed = InvalidXLogRecPtr;
};

struct Entry {
  IndexId id;  // Its database is invalid while the entry is free.
  Standing standing;
  WorkerMetrics worker_metrics;  // As of its last round.
  pid_t worker = 0;
  Latch* worker_latch = nullptr;
  bool dropped = false;  // The launcher is to remove the slot, the folder and this entry.
  bool damaged = false;  // A reader has asked for a load.

  // A round that begins after `asked` was raised ends by raising `answered` as far.
  uint64_t asked = 0;
  uint64_t answered = 0;

  int failures = 0;  // Of workers, since a round last ended.
  int sqlstate = 0;
  char error[512] = {};  // Empty after a round that has left the index fit for queries.

  bool is_live() const { return id != IndexId() && !dropped; }
  void SetError(const Refusal& refusal);
};

// The right to have one index open in one connection.
struct ReaderSlot {
  pid_t holder = 0;
  pid_t heir = 0;  // Waits for it.
  IndexId id;
  bool recalled = false;  // Its files are gone.
  TimestampTz last_use = 0;
};

// Holds the lock on all of it. Nothing may call the server meanwhile.
class Registry {
 public:
  static void Install();

  explicit Registry(LWLockMode mode = LW_EXCLUSIVE);
  Registry(const Registry&) = delete;
  ~Registry();

  std::span<Entry> entries() const;
  std::span<ReaderSlot> permits() const;
  Entry* Find(const IndexId& id) const;
  // Refuses if all are taken.
  Entry& FindOrAdd(const IndexId& id) const;

  // Shuts readers out until the worker's round ends, and asks them to let go of the files.
  void BeginGeneration(Entry& entry, State state) const;
  void SetLauncher(Latch* latch) const;
  void WakeLauncher() const;

  // These need no lock.

  // Call it after a change that others may be waiting for.
  static void Announce();
  // From one to the other, the next announcement sets this process's latch.
  static void Listen();
  static void StopListening();
};

// Copies of those of one database.
std::vector<Entry> EntriesOf(Oid database);

// Makes an idle connection end a transaction, at which it gives up the permits that others want.
void Nudge(pid_t connection);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REGISTRY_H_
