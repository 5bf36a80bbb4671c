// Keeps one index equal to its tables.
//
// Invariant: after a round, the index is what the round's snapshot sees. The WAL says which edges
// have changed, and the snapshot which of those commits count yet. The index's position is the
// place in the WAL before which it has every commit, and the slot never passes the durable one.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_FOLLOWER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_FOLLOWER_H_

#include <chrono>
#include <memory>

#include "engine/fronts/postgres/shared/registry.h"
#include "engine/fronts/postgres/worker/backlog.h"
#include "engine/fronts/postgres/worker/decoder.h"
#include "engine/fronts/postgres/worker/edge_tables.h"

namespace rockhop::postgres {

// For the index's worker, outside any transaction. Everything throws, and nothing is of use after.
class Follower {
 public:
  // Goes on with the stored index if that can be trusted, and makes the slot if it is missing.
  Follower(const IndexId& id, Entry& entry);

  // Brings the index up to a new snapshot, and answers those who had asked up to `ticket`.
  void Round(uint64_t ticket);

 private:
  using Clock = std::chrono::steady_clock;

  bool Resume(XLogRecPtr confirmed);
  void Open();
  void Discard();
  void PrepareForLoad();

  // These return false if the tables must be loaded, under a newer snapshot.
  bool Follow(const WalSnapshot& moment);
  bool Load(const WalSnapshot& moment);
  bool Apply(const WalSnapshot& moment);

  void Route(const Change& change, const WalSnapshot& moment);
  void NoteBadRow(const KeyPair& ends, const Status& cause);
  void RaiseNewestXid(TransactionId xid);
  XLogRecPtr Position(const WalSnapshot& moment) const;
  void Commit(const Batch& batch, bool sync);
  void Publish(const WalSnapshot& moment, uint64_t ticket);
  void Confirm(const WalSnapshot& moment);

  const IndexId id_;
  Entry& entry_;
  std::optional<EdgeTables> tables_;
  std::optional<Decoder> decoder_;
  std::unique_ptr<Db> db_;  // Null while the tables must be loaded.
  uint64_t edges_ = 0;      // When it was opened.
  bool stamped_ = false;
  XLogRecPtr confirmed_ = InvalidXLogRecPtr;
  Clock::time_point next_confirmation_;

  Backlog due_;  // The round's snapshot sees them.
  TransactionId newest_due_ = InvalidTransactionId;
  bool has_unknown_ = false;
  Backlog early_;  // It does not.
  XLogRecPtr first_early_ = InvalidXLogRecPtr;
  Backlog bad_;  // Rechecks of the edges that have a bad row. The index has no stamp meanwhile.
  std::string first_bad_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_FOLLOWER_H_
