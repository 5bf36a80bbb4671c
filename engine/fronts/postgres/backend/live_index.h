// An index as one connection reads it. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_LIVE_INDEX_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_LIVE_INDEX_H_

#include <functional>
#include <memory>

#include "engine/fronts/postgres/backend/remote_index.h"
#include "engine/fronts/postgres/shared/shape.h"

namespace rockhop::postgres {

class LiveIndex {
 public:
  // Checks that the user may read it, and locks its tables as a SELECT does. The connection keeps
  // it between calls.
  static std::shared_ptr<LiveIndex> Find(const std::string& name);
  static void WatchTransactions();

  explicit LiveIndex(std::string name) : name_(std::move(name)) {}

  KeyFamily family() const { return shape_.family; }

  // Runs `ask`, perhaps more than once, on an index that has all that the statement's snapshot
  // sees, or that is as recent as rockhop.max_staleness asks.
  void Query(const std::function<void(RemoteIndex&)>& ask);

 private:
  // Two snapshots of one transaction that agree in these see the same commits.
  struct SnapshotMark {
    TransactionId xmax = InvalidTransactionId;
    size_t running = 0;
    bool may_be_stale = false;

    friend bool operator==(const SnapshotMark&, const SnapshotMark&) = default;
  };

  // While these stay the same, the tables stay locked, and the user's rights need no new check.
  struct Command {
    TimestampTz statement = 0;
    SubTransactionId subtransaction = 0;
    CommandId number = 0;
    Oid user = InvalidOid;

    static Command Current();
    friend bool operator==(const Command&, const Command&) = default;
  };

  static void OnTransactionEnd(XactEvent event, void* argument);

  void Resolve();
  void LockTables() const;
  Standing Look() const;
  ClockReading NeededCommits();
  Standing CatchUp();

  const std::string name_;
  std::optional<uint64_t> catalog_changes_;
  Definition definition_;
  Shape shape_;

  // Of the last query in this transaction.
  std::optional<Command> admitted_;
  std::optional<SnapshotMark> mark_;
  ClockReading needed_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_LIVE_INDEX_H_
