// What a row of an edge table means.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_ROW_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_ROW_H_

#include "engine/base/text.h"
#include "engine/fronts/postgres/shared/shape.h"
#include "engine/fronts/sql/edge_rules.h"

namespace rockhop::postgres {

using EdgeRow = std::array<NullableDatum, kRoles>;

// A row with a NULL end is no edge.
inline std::optional<KeyPair> EndsOf(const EdgeRow& row, const Shape& shape) {
  if (row[kSourceRole].isnull || row[kTargetRole].isnull) return std::nullopt;
  return KeyPair{ToKey(row[kSourceRole].value, shape.types[kSourceRole]),
                 ToKey(row[kTargetRole].value, shape.types[kTargetRole])};
}

inline bool AreSame(const std::optional<KeyPair>& a, const std::optional<KeyPair>& b) {
  if (!a || !b) return !a && !b;
  return a->source == b->source && a->target == b->target;
}

inline Result<Length> WeightOf(const EdgeRow& row, const Shape& shape) {
  if (!shape.weighted()) return Length::Units(1);
  return ToWeight(row[kWeightRole], shape.types[kWeightRole]);
}

// Or why the index cannot hold the row.
inline Result<Length> CheckedWeight(const KeyPair& ends, const EdgeRow& row, const Shape& shape) {
  return sql::CheckRow(ends, WeightOf(row, shape));
}

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_ROW_H_
