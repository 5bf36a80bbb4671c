// Places in the server's history: in its WAL, and among its transactions.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WAL_SNAPSHOT_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WAL_SNAPSHOT_H_

#include <span>

#include "engine/fronts/postgres/shared/registry.h"

namespace rockhop::postgres {

// Where the last record of the WAL ends. It may not be flushed yet. On a standby, the last that has
// been replayed.
XLogRecPtr EndOfWal();
// Whether the WAL goes that far. A standby that has restarted may have to replay up to there again,
// and this waits for as long as it gets on.
bool WalReaches(XLogRecPtr place);
TimeLineID CurrentTimeline();

// With its epoch. `xid` must be recent.
uint64_t WideXid(TransactionId xid);
std::span<const TransactionId> RunningXids(::Snapshot snapshot);

// Invariant: `snapshot` is later than `clock` and `time`, and each commit that it sees is
// in the flushed WAL before `end`. It may not see all commits that are there. On a standby it may
// also see the one at `end`, which is being replayed.
struct WalSnapshot {
  // Makes the snapshot the active one, which the caller must pop.
  static WalSnapshot Take();

  bool Sees(TransactionId xid) const;
  Coverage CoverageOf(const Shape& shape) const { return {shape.fingerprint, clock, time, end}; }

  ClockReading clock;
  TimestampTz time;
  ::Snapshot snapshot;
  uint64_t catalog_changes;  // Those that were known before `end` was read.
  XLogRecPtr end;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WAL_SNAPSHOT_H_
