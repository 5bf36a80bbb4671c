// Keeps one index equal to its tables.
//
// Invariant: after a round that it has not sat out, the index is what the round's snapshot sees.
// The WAL says which edges have changed, and the snapshot which of those commits count yet. A load
// has a later snapshot than the round that started it, and all changes since that round are applied
// to it.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_FOLLOWER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_FOLLOWER_H_

#include <chrono>
#include <memory>

#include "engine/base/timing.h"
#include "engine/fronts/postgres/worker/background_process.h"
#include "engine/fronts/postgres/worker/backlog.h"
#include "engine/fronts/postgres/worker/decoder.h"
#include "engine/fronts/postgres/worker/edge_tables.h"
#include "engine/fronts/postgres/worker/retry_clock.h"
#include "engine/fronts/postgres/worker/stored_index.h"

namespace rockhop::postgres {

// For the worker of its database. A failure of the index is told to its queries, and tried again
// later. What is thrown ends the worker.
class Follower {
 public:
  Follower(Entry& entry, WorkerEntry& worker, ServedIndexes& served);
  Follower(const Follower&) = delete;
  ~Follower() { loader_.Stop(); }

  Entry& entry() const { return entry_; }

  // These need a transaction.

  // Goes on with the stored index if that can be trusted, with a slot that begins at `confirmed`.
  void Resume(XLogRecPtr confirmed);
  void Discard();

  // The steps of a round, in order.
  void BeforeSnapshot();
  // Nothing if it has no use for changes. `decoded` is where those begin.
  std::optional<Decoder::Subscriber> Subscribe(const WalSnapshot& moment, XLogRecPtr decoded);
  // `position` is the place in the WAL before which the snapshot sees every commit.
  void CatchUp(const WalSnapshot& moment, XLogRecPtr position);

  uint64_t backlog() const { return due_.size(); }

  // The slot must not pass this place, if there is one.
  std::optional<XLogRecPtr> SlotLimit() const;
  // Whether a sync would raise that limit.
  bool CanSync() const;
  void Sync();

  // These need none.

  bool IsLoading() const { return stage_ == Stage::kLoading; }
  // It cannot begin while a commit that it has not collected is not yet visible.
  bool WantsLoad(XLogRecPtr position);
  // In a process of its own. Returns false if the server has no room for one.
  bool StartLoad();
  void LoadHere();

  // Removes the definition of an index whose table is gone, and leaves the rest to the launcher.
  void RetireIfGone();

 private:
  enum class Stage {
    kUnloaded,
    kLoading,
    kLoaded,  // The files are closed after a failure, or open.
    kGone,
  };

  // Both return false if `work` has failed, or would have to wait for a lock.
  bool Attempt(const std::function<void()>& work);
  bool AttemptWithoutWaiting(const std::function<void()>& work);
  void NoteFailure(const Refusal& failure);
  void FailQueries(const Refusal& failure, uint64_t ticket);
  bool MayTry() const { return retry_.MayTry(is_awaited_); }

  uint64_t BeginLoad();
  void NoteLoadHasBegun();
  void SetLoadIsQueued(bool is_queued);
  void TakeLoad();
  void LookAfterFiles();
  void ReadShape(XLogRecPtr decoded);
  bool RefreshTables();
  void Route(const Change& change, const WalSnapshot& moment);
  bool NeedsLoad() const;
  void GiveUpForLoad();
  bool Apply(XLogRecPtr position);
  void NoteBadRow(const KeyPair& ends, const Status& cause);
  void Publish(const Coverage& coverage, uint64_t ticket);

  Entry& entry_;
  WorkerEntry& worker_;
  const IndexId id_;
  StoredIndex stored_;
  Stage stage_ = Stage::kUnloaded;

  std::unique_ptr<EdgeTables> tables_;  // Null while they cannot be followed.
  std::optional<uint64_t> catalog_changes_;
  XLogRecPtr collected_from_ = InvalidXLogRecPtr;  // It has no use for earlier commits.
  XLogRecPtr followed_ = InvalidXLogRecPtr;        // The position after its last round.

  uint64_t ticket_ = 0;
  bool is_awaited_ = false;
  RetryClock retry_;
  Clock::time_point next_look_at_files_;

  ChildProcess loader_;
  uint64_t load_ticket_ = 0;
  std::optional<Coverage> unpublished_load_;

  Backlog due_;  // A round's snapshot has seen them.
  TransactionId newest_due_ = InvalidTransactionId;
  bool has_unknown_ = false;
  Backlog early_;  // None has.
  Backlog bad_;    // Rechecks of the edges that have a bad row. The index has no stamp meanwhile.
  bool must_recheck_bad_ = false;
  std::string first_bad_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_FOLLOWER_H_
