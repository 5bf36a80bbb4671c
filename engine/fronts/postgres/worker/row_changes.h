#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_ROW_CHANGES_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_ROW_CHANGES_H_

#include <functional>

#include "engine/fronts/postgres/shared/shape.h"
#include "engine/fronts/postgres/worker/change.h"

namespace rockhop::postgres {

using ChangeSink = std::function<void(const Change&)>;

// Says what a decoded change of a row of `relation`, which `shape` has, means for its index. That
// is nothing, one change or two. Throws.
void InterpretRowChange(const ReorderBufferChange& change, Relation relation, const Shape& shape,
                        const ChangeSink& pass);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_ROW_CHANGES_H_
