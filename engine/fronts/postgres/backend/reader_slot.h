// Bounds the memory of all connections: each needs a permit for each index that it has open.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_READER_SLOT_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_READER_SLOT_H_

#include "engine/fronts/postgres/shared/registry.h"

namespace rockhop::postgres {

class HeldPermit {
 public:
  // If none is free, it asks for those that were used least recently and waits. It throws if their
  // holders stay inside transactions, since one of them may be waiting for ours.
  explicit HeldPermit(const IndexId& id);
  HeldPermit(const HeldPermit&) = delete;
  ~HeldPermit();

  // Call it at the end of a transaction. Returns false if the permit is to be given up.
  bool MayKeep(bool was_used) const;

  static bool AnyIsFree();

 private:
  ReaderSlot* permit_ = nullptr;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_READER_SLOT_H_
