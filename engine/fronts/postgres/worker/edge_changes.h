#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_CHANGES_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_CHANGES_H_

#include <map>

#include "engine/fronts/postgres/worker/change.h"
#include "engine/fronts/postgres/worker/edge_tables.h"

namespace rockhop::postgres {

// Gathers changes that the active snapshot sees into one batch.
//
// Invariant: the batch leaves each edge that it rechecks as the snapshot has it. Every insertion
// whose row is gone has a recheck after it. So changes may be applied twice, as after a crash.
class EdgeChanges {
 public:
  explicit EdgeChanges(bool directed) : directed_(directed) {}

  void Add(const Change& change);
  // No less than the Batch::cost() that they will have.
  size_t cost() const { return batch_.cost() + recheck_cost_; }

  // Looks up the rechecked edges, and starts again. `report` hears of the rows that the index
  // cannot hold. Nothing if the tables have another shape.
  std::optional<Batch> Take(EdgeTables& tables, const EdgeTables::Visit& report);

 private:
  struct KeyOrder {
    bool operator()(const Key& a, const Key& b) const;
    bool operator()(const KeyPair& a, const KeyPair& b) const;
  };

  KeyPair InOrder(const KeyPair& ends) const;

  bool directed_;
  Batch batch_;
  std::map<KeyPair, std::optional<Length>, KeyOrder> rechecks_;  // With the least weight found.
  size_t recheck_cost_ = 0;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_CHANGES_H_
