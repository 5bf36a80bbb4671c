// Follows all indexes of one database with one slot, and has their queries answered.
//
// Invariant: the slot never passes the durable position of an index that a restart would go on
// with, nor a commit that is not yet visible.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DATABASE_FOLLOWER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DATABASE_FOLLOWER_H_

#include <list>

#include "engine/base/timing.h"
#include "engine/fronts/postgres/serving/query_server.h"
#include "engine/fronts/postgres/worker/follower.h"

namespace rockhop::postgres {

// For the database's worker, outside any transaction. Everything throws, and nothing is of use
// after.
class DatabaseFollower {
 public:
  explicit DatabaseFollower(WorkerEntry& worker);
  DatabaseFollower(const DatabaseFollower&) = delete;
  ~DatabaseFollower() { StopAnswering(); }

  // Takes up the slot and the stored indexes, or makes the slot. Returns false if there is no
  // index.
  bool Begin();
  // Brings the indexes up to a new snapshot, and answers those who had asked before.
  void Round();
  // Whether anyone has asked since the last round began.
  bool IsAsked() const;

  // Connections will ask the next worker.
  void StopAnswering();

 private:
  void TakeOnNewIndexes();
  void LetGoOfDroppedIndexes();
  void CatchUp();
  void AdvanceSlot();
  void StartLoads();

  WorkerEntry& worker_;
  ServedIndexes served_;
  std::list<Follower> followers_;
  std::unique_ptr<Decoder> decoder_;
  bool knows_prepared_transactions_ = false;
  Clock::time_point next_sync_;
  QueryServer server_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DATABASE_FOLLOWER_H_
