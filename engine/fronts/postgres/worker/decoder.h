// Reads committed changes of the indexes' tables from the WAL, as the slot's output plug-in.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DECODER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DECODER_H_

#include <functional>

#include "engine/fronts/postgres/shared/shape.h"
#include "engine/fronts/postgres/worker/change.h"
#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {

// For a worker that has acquired its slot, and lasts as long. Everything throws, and needs a
// transaction.
class Decoder {
 public:
  // Wants the changes of some tables.
  struct Subscriber {
    const Shape* shape;
    std::function<void(const Change&)> sink;
  };

  // It begins where the slot was confirmed.
  Decoder();
  Decoder(const Decoder&) = delete;

  // Passes on the changes of each commit before the end of `moment`, in the order of the WAL. It
  // moves that end past a commit which the snapshot sees already.
  void Read(WalSnapshot& moment, std::span<const Subscriber> subscribers);

  // It has passed on every commit before this place.
  XLogRecPtr end() const { return end_; }
  // The last moment sees every commit before this one.
  XLogRecPtr seen_end() const { return unseen_.empty() ? end_ : unseen_.front().place; }

  // Lets a worker's slot have Rockhop as its plug-in. Any other use is refused.
  static void AllowInThisProcess();
  static void SetCallbacks(OutputPluginCallbacks& callbacks);

 private:
  struct Commit {
    TransactionId xid;
    XLogRecPtr place;
  };

  void ReadUpTo(XLogRecPtr end);
  bool SeesUnreadCommit() const;
  std::span<const Subscriber* const> SubscribersOf(Relation relation);

  void OnChange(const ReorderBufferTXN& transaction, Relation relation,
                const ReorderBufferChange& change);
  void OnTruncate(const ReorderBufferTXN& transaction, Relation relation);
  void OnCommit(const ReorderBufferTXN& transaction);

  LogicalDecodingContext* context_ = nullptr;
  std::optional<uint64_t> settled_catalog_changes_;
  XLogRecPtr end_ = InvalidXLogRecPtr;
  std::vector<Commit> unseen_;  // Such as those that wait for a synchronous standby.

  // During Read.
  const WalSnapshot* moment_ = nullptr;
  std::span<const Subscriber> subscribers_;
  Oid last_table_ = InvalidOid;
  std::vector<const Subscriber*> subscribers_of_last_table_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DECODER_H_
