// What the rows of an edge table mean, in SQLite and in PostgreSQL alike. A row with a NULL end is
// no edge, and the least weight of an edge's rows counts.

#ifndef ROCKHOP_ENGINE_FRONTS_SQL_EDGE_RULES_H_
#define ROCKHOP_ENGINE_FRONTS_SQL_EDGE_RULES_H_

#include <algorithm>
#include <optional>

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "rockhop/batch.h"

namespace rockhop::sql {

inline Status ValidateEnds(const KeyPair& ends) {
  const Status status = ends.source.Validate();
  return status.ok() ? ends.target.Validate() : status;
}

// The weight of a row, or why the index cannot hold the row. `weight` is its value as a length.
inline Result<Length> CheckRow(const KeyPair& ends, const Result<Length>& weight) {
  const Status keys = ValidateEnds(ends);
  const Status value = weight.ok() ? weight->ValidateAsWeight() : weight.status();
  if (keys.ok() && value.ok()) return weight;
  return Status(
      Code::kInvalidArgument,
      fmt::format("the row from {} to {} has a bad {}: {}", Excerpt(ends.source.ToString()),
                  Excerpt(ends.target.ToString()), keys.ok() ? "weight" : "key",
                  keys.ok() ? value.message() : keys.message()));
}

// Counts one more row of an edge. `least` is nothing while the edge has no row.
inline void AddRow(std::optional<Length>& least, Length weight) {
  least = std::min(least.value_or(weight), weight);
}

// Whether the index may have an edge at less than its rows now give.
enum class Indexed { kNoLighter, kMayBeLighter };

// Brings an edge in line with its rows. A key that is too long was never indexed.
inline void SetEdge(Batch& batch, const KeyPair& ends, std::optional<Length> least,
                    Indexed indexed) {
  if (!ValidateEnds(ends).ok()) return;
  // An insertion alone never makes an edge heavier.
  if (!least || indexed == Indexed::kMayBeLighter) batch.RemoveEdge(ends.source, ends.target);
  if (least) batch.InsertEdge(ends.source, ends.target, *least);
}

}  // namespace rockhop::sql

#endif  // ROCKHOP_ENGINE_FRONTS_SQL_EDGE_RULES_H_
