#ifndef ROCKHOP_BATCH_H_
#define ROCKHOP_BATCH_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "rockhop/export.h"
#include "rockhop/status.h"
#include "rockhop/types.h"

namespace rockhop {

// Changes that commit together or not at all, and mean what they would mean one after another.
// A bad key or weight is remembered in status(), and Db::Write refuses the whole batch.
// Not safe to change from several threads.
class ROCKHOP_EXPORT Batch {
 public:
  // Creates missing vertices. A loop adds no edge. An existing edge keeps the smaller weight.
  Batch& InsertEdge(const Key& source, const Key& target, Length weight = Length::Units(1));
  // The same, but an existing edge gets this weight, be it lighter or heavier.
  Batch& SetWeight(const Key& source, const Key& target, Length weight);
  Batch& InsertVertex(const Key& key);
  // Removing what is absent changes nothing. A vertex takes its edges with it.
  Batch& RemoveEdge(const Key& source, const Key& target);
  Batch& RemoveVertex(const Key& key);

  // Tags the batch with a number, from 1, out of the host's own log. It is stored atomically
  // with the changes, and a batch at or below the stored position is skipped.
  Batch& SetPosition(uint64_t position);

  void Clear();
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const Status& status() const { return status_; }
  // The memory that committing takes. It may not exceed Db::MaxBatchCost().
  size_t cost() const;

 private:
  friend class BatchAccess;

  std::string changes_;
  size_t size_ = 0;
  std::optional<uint64_t> position_;
  Status status_;
};

}  // namespace rockhop

#endif  // ROCKHOP_BATCH_H_
