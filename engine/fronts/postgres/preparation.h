// What makes a table cheap to follow: a replica identity that has the ends of a deleted row, and a
// B-tree in which to look for other rows of the same edge. Without them answers are still right,
// but a deletion costs a load or a scan. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_PREPARATION_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_PREPARATION_H_

#include "engine/fronts/postgres/shape.h"

namespace rockhop::postgres {

// As the current user. It waits for locks, and refuses a replica identity that someone has chosen
// and that will not do.
void PrepareTables(const Definition& definition, const Shape& shape);

// As each table's owner. It passes over a table that is in use, or has such a replica identity.
void PrepareIdleTables(const Definition& definition, const Shape& shape);

// Drops the B-trees that were made for the tables of `dropped`, unless another index uses them.
void DropUnusedBtrees(const Definition& dropped);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_PREPARATION_H_
