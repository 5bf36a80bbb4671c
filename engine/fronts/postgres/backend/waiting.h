// How a connection waits for a worker. Everything throws, also when the query is cancelled.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_WAITING_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_WAITING_H_

#include <functional>

#include "engine/fronts/postgres/shared/registry.h"

namespace rockhop::postgres {

// Tests `done`, with the registry locked, after each announcement. While none comes it calls
// `meanwhile` every few milliseconds, and gives up and returns false if that does.
bool Await(const std::function<bool(const Registry&)>& done,
           const std::function<bool()>& meanwhile = {});

// Asks the index's worker for a round, starting one if need be, and waits for its end or for the
// index's. `meanwhile` is as above.
bool AwaitRound(const IndexId& id, const std::function<bool()>& meanwhile);

// Whether the index's worker or loader waits for this connection, at first hand or through others.
// The server cannot see that deadlock.
bool WorkerWaitsForUs(const IndexId& id);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_WAITING_H_
