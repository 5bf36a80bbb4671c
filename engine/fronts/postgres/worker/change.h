#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_CHANGE_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_CHANGE_H_

#include "engine/fronts/postgres/shared/server.h"

namespace rockhop::postgres {

// What the change of a row means for the index.
struct Change {
  enum Kind : uint8_t {
    kInsert,   // The edge is there, with this weight at most.
    kRecheck,  // Only the table can say: other rows may be the same edge.
    kUnknown,  // The WAL does not say which edges have changed.
  };

  Kind kind = kUnknown;
  KeyPair ends;
  Length weight;
  TransactionId xid = InvalidTransactionId;
  XLogRecPtr commit = InvalidXLogRecPtr;  // Where the commit's record begins.
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_CHANGE_H_
