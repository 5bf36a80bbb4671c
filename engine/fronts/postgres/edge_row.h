// What a row of an edge table means.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_EDGE_ROW_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_EDGE_ROW_H_

#include "engine/base/text.h"
#include "engine/fronts/postgres/shape.h"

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

inline Status ValidateEnds(const KeyPair& ends) {
  const Status status = ends.source.Validate();
  return status.ok() ? ends.target.Validate() : status;
}

// Or why the index cannot hold the row.
inline Result<Length> CheckedWeight(const KeyPair& ends, const EdgeRow& row, const Shape& shape) {
  const Status keys = ValidateEnds(ends);
  Result<Length> weight = WeightOf(row, shape);
  if (keys.ok() && weight.ok()) return weight;
  return Status(
      Code::kInvalidArgument,
      fmt::format("the row from {} to {} has a bad {}: {}", Excerpt(ends.source.ToString()),
                  Excerpt(ends.target.ToString()), keys.ok() ? "weight" : "key",
                  keys.ok() ? weight.status().message() : keys.message()));
}

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_EDGE_ROW_H_
