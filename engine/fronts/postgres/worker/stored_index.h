// An index's files as its worker keeps them: open and served, or closed. Everything throws.
//
// Invariant: files that have a stamp hold every commit before their position, and that is not
// before the slot's. Files without one are loaded again by the next worker.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STORED_INDEX_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STORED_INDEX_H_

#include "engine/fronts/postgres/serving/served_index.h"
#include "engine/fronts/postgres/shared/registry.h"
#include "engine/fronts/postgres/worker/provenance_file.h"

namespace rockhop::postgres {

class StoredIndex {
 public:
  StoredIndex(Entry& entry, ServedIndexes& served)
      : entry_(entry), id_(entry.id), served_(served) {}
  StoredIndex(const StoredIndex&) = delete;
  ~StoredIndex() { served_.Withdraw(id_.number); }

  // Removes what an earlier worker of this database has left of indexes that it had replaced.
  static void RemoveRetiredFiles();

  bool is_open() const { return open_ != nullptr; }
  bool is_stamped() const { return stamp_.has_value(); }
  // A restart would go on from here. Requires: it is stamped.
  XLogRecPtr durable_position() const { return durable_position_; }

  // They have every commit before this place.
  XLogRecPtr least_position() const { return least_position_; }

  // These three return false if the files are of no use.

  // Takes up those of an earlier worker, whose slot begins at `confirmed`. They are still closed.
  bool Resume(uint64_t shape, XLogRecPtr confirmed);
  bool OpenAfterLoad();
  bool Reopen();

  // Both shut queries out.
  void Close();
  // Open streams go on with the files until they end.
  void Discard();

  void Unstamp();
  // Whether someone has removed the folder.
  bool HasLostStamp() const { return stamp_ && !HasStamp(id_); }

  // The rest require that it is open.

  uint64_t edges() const { return edges_; }  // When it was opened.
  XLogRecPtr position() const { return open_->db->Position(); }
  size_t MaxBatchCost() const { return open_->db->MaxBatchCost(); }

  // An invalid position is for a part of a transaction.
  void Commit(Batch batch, XLogRecPtr position);
  void Sync(XLogRecPtr position);
  void Stamp(const ProvenanceFile& stamp, XLogRecPtr position);

  // Whether it should be opened again, with another budget, and has shut queries out for that.
  bool ClaimsNewBudget();

 private:
  void StampOnThisTimeline(const ProvenanceFile& stamp);
  uint64_t MeasureAndClaimMemory();
  void Write(Batch& batch, XLogRecPtr position, const WriteOptions& options);

  Entry& entry_;
  const IndexId id_;
  ServedIndexes& served_;
  std::shared_ptr<ServedIndex> open_;
  uint64_t edges_ = 0;

  uint64_t budget_ = 0;
  uint64_t useful_memory_ = 0;
  bool has_changed_since_measured_ = true;

  std::optional<ProvenanceFile> stamp_;
  TimeLineID stamped_timeline_ = 0;
  XLogRecPtr durable_position_ = InvalidXLogRecPtr;
  // Files that open at a lower position have lost commits that were not synced.
  XLogRecPtr least_position_ = InvalidXLogRecPtr;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_STORED_INDEX_H_
