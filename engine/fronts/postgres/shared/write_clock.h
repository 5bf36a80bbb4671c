// Tells a query which commits it must wait for: those that wrote to its tables.
//
// Invariant: a snapshot that is taken after the clock has shown t sees every commit that was
// stamped with t or less. A commit marks its tables before any snapshot can see it, and stamps them
// once all do. A prepared transaction is stamped by whoever first finds that it has ended.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WRITE_CLOCK_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WRITE_CLOCK_H_

#include "engine/fronts/postgres/shared/shape.h"

namespace rockhop::postgres {

// For the postmaster.
size_t WriteClockBytes();
void AttachWriteClock();
void WatchWrites();

// The rest throw.

uint64_t ReadWriteClock();

// A time of the clock that covers each commit to these tables that an earlier snapshot sees.
uint64_t LastWriteTo(const Shape& shape);

// Nobody has noted the tables of a transaction that was prepared before the server started. A
// worker calls this in a transaction before its first round, and they then count as writing to all.
void NotePreparedTransactions();

// Call it for each utility statement. The tables come from the statistics, which may be off a
// while.
void NoteWhetherWritesAreCounted();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WRITE_CLOCK_H_
