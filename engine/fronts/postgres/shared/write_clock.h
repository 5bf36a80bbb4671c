// Tells a query which commits it must wait for: those that wrote to its tables.
//
// Invariant: a snapshot that is taken after the clock has shown t sees every commit that was
// stamped with t or less. A commit marks its tables before any snapshot can see it, and stamps them
// once all do. A prepared transaction is stamped by whoever first finds that it has ended.
//
// A standby's commits come from the WAL, and nobody marks their tables. There a query waits for all
// of them, by the server's own count of the transactions that have ended.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WRITE_CLOCK_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WRITE_CLOCK_H_

#include "engine/fronts/postgres/shared/shape.h"

namespace rockhop::postgres {

// Which commits a snapshot sees at least, or a query needs.
struct ClockReading {
  bool Covers(const ClockReading& needed) const {
    return by_count ? ended_transactions >= needed.ended_transactions : time >= needed.time;
  }

  uint64_t time = 0;
  uint64_t ended_transactions = 0;
  bool by_count = false;  // The time cannot be relied on.
};

// For the postmaster.
size_t WriteClockBytes();
void AttachWriteClock();
void WatchWrites();

// The rest throw.

ClockReading ReadWriteClock();

// A reading that covers each commit to these tables that an earlier snapshot sees.
ClockReading LastWriteTo(const Shape& shape);

// Nobody has noted the tables of a transaction that was prepared before the server started, or was
// promoted. A worker calls this in a transaction before its first round on a primary, and they then
// count as writing to all.
void NotePreparedTransactions();

// Call it for each utility statement. The tables come from the statistics, which may be off a
// while.
void NoteWhetherWritesAreCounted();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WRITE_CLOCK_H_
