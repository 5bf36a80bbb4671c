// Holds an index to the whole of its edge table, whatever the triggers have seen.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_COMPARISON_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_COMPARISON_H_

#include <optional>
#include <string>

#include "engine/fronts/sqlite/catch_up.h"
#include "engine/fronts/sqlite/shared_index.h"

namespace rockhop::sqlite {

// An edge that only one of them has, or that they weigh differently. The index must be open.
std::optional<KeyPair> FindDifference(const TableView& view, const SharedIndex& index,
                                      BusyHandler& busy) ROCKHOP_REQUIRES_SHARED(index.mutex());

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_COMPARISON_H_
