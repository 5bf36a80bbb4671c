// Places in the server's history: in its WAL, and among its transactions.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WAL_SNAPSHOT_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WAL_SNAPSHOT_H_

#include "engine/fronts/postgres/shared/boundary.h"

namespace rockhop::postgres {

// Where the last record of the WAL ends. It may not be flushed yet.
XLogRecPtr EndOfWal();
// With its epoch. `xid` must be recent.
uint64_t WideXid(TransactionId xid);

// Invariant: `snapshot` is later than `write_clock` and `time`, and each commit that it sees is
// in the flushed WAL before `end`. It may not see all commits that are there.
struct WalSnapshot {
  // Makes the snapshot the active one, which the caller must pop.
  static WalSnapshot Take();

  bool Sees(TransactionId xid) const;

  uint64_t write_clock;
  TimestampTz time;
  ::Snapshot snapshot;
  uint64_t catalog_changes;  // Those that were known before `end` was read.
  XLogRecPtr end;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WAL_SNAPSHOT_H_
