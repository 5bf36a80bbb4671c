// What workers, their launcher and the connections tell each other in shared memory.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REGISTRY_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REGISTRY_H_

#include <algorithm>
#include <span>
#include <vector>

#include "engine/fronts/postgres/channel/channel.h"
#include "engine/fronts/postgres/shared/boundary.h"
#include "engine/fronts/postgres/shared/index_id.h"
#include "engine/fronts/postgres/shared/write_clock.h"

namespace rockhop::postgres {

enum class State { kStarting, kLoading, kFollowing, kFailed };

// Which commits an index has.
struct Coverage {
  uint64_t shape = 0;     // The fingerprint of its tables.
  ClockReading clock;     // It has every commit that this covers,
  TimestampTz as_of = 0;  // and every one that had ended by this time.
  XLogRecPtr followed = InvalidXLogRecPtr;
};

struct Standing {
  State state = State::kStarting;
  // Changes before the index is closed, or holds part of a transaction. A connection distrusts an
  // answer during which it changed.
  uint64_t generation = 0;
  pid_t worker = 0;  // The one that has taken the index on.
  Coverage coverage;
  uint64_t newest_xid = 0;  // It has no commit after this one. That is raised first.
};

// A Refusal as shared memory can hold it.
struct StoredRefusal {
  bool empty() const { return message[0] == '\0'; }
  void Set(const Refusal& refusal);

  int sqlstate = 0;
  char message[512] = {};
};

// How an index's last load has ended. With neither of these, it was stopped.
struct LoadOutcome {
  std::optional<Coverage> coverage;
  StoredRefusal error;
};

// In bytes.
struct MemoryClaim {
  uint64_t useful = 0;  // More would do the index no good.
  uint64_t budget = 0;  // What it is open with, or is being loaded with.
};

// An index.
struct Entry {
  IndexId id;  // Its database is invalid while the entry is free.
  Standing standing;
  StoredRefusal error;  // Empty after a round that has left the index fit for queries.
  bool load_is_queued = false;
  pid_t loader = 0;
  LoadOutcome load;
  MemoryClaim memory;
  bool dropped = false;  // The launcher is to remove the folder and this entry.
  bool damaged = false;  // A connection has asked for a load.

  // Tickets. A round begins by raising `taken` to `asked`, and ends by raising `answered` as far.
  uint64_t asked = 0;
  uint64_t taken = 0;
  uint64_t answered = 0;

  bool is_live() const { return id != IndexId() && !dropped; }
  void RaiseNewestXid(uint64_t xid) { standing.newest_xid = std::max(standing.newest_xid, xid); }
  // Gives the error to those who have asked up to `ticket`.
  void Fail(const Refusal& refusal, uint64_t ticket);
};

// A database that has indexes.
struct WorkerEntry {
  Oid database = InvalidOid;  // Invalid while the entry is free.
  pid_t process = 0;
  Latch* latch = nullptr;
  IndexId busy_with;  // While the worker reads the tables of one index, and would soon give up.
  int failures = 0;   // Of workers, since a round last ended.
  Bell offers;        // A connection rings it when it has offered a channel. It needs no lock.
};

// Holds the lock on all of it. Nothing may call the server meanwhile.
class Registry {
 public:
  static void Install();
  static size_t MostIndexes();

  explicit Registry(LWLockMode mode = LW_EXCLUSIVE);
  Registry(const Registry&) = delete;
  ~Registry();

  // Some of either may be free. They never move.
  std::span<Entry> entries() const;
  std::span<WorkerEntry> workers() const;

  Entry* Find(const IndexId& id) const;
  WorkerEntry* FindWorker(Oid database) const;
  // Also gives its database a worker's entry. Null if there is no room.
  Entry* FindOrAdd(const IndexId& id) const;

  // Shuts queries out until the worker has ended a round for the index.
  void BeginGeneration(Entry& entry, State state) const;
  void SetLauncher(Latch* latch) const;
  void WakeLauncher() const;
  // Or the launcher, if the database has no worker.
  void WakeWorker(Oid database) const;

  // These need no lock.

  static std::span<Channel> Channels();
  // Call it after a change that others may be waiting for.
  static void Announce();
  // From one to the other, the next announcement sets this process's latch.
  static void Listen();
  static void StopListening();
};

// Copies of those of one database.
std::vector<Entry> EntriesOf(Oid database);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REGISTRY_H_
