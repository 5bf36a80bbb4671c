// The B-tree in which a worker looks for other rows of a deleted edge. One that Rockhop makes
// depends on the extension, which marks it as ours. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_BTREE_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_BTREE_H_

#include <string>
#include <vector>

#include "engine/fronts/postgres/shared/shape.h"

namespace rockhop::postgres {

// A B-tree refuses rows of more than a third of a page. Ours leaves out the text keys of more bytes
// than this, so that it never makes an INSERT fail.
inline constexpr size_t kLongestBtreeKey = BLCKSZ / 6 - 64;

// The condition, on columns as SQL spells them, that lets a query use such a B-tree.
std::string ShortKeysCondition(const std::string& source, const std::string& target);

bool IsBtreeOnEnds(Oid index, const Member& member);

// Such a one, be it ours or not. Invalid if there is none.
Oid FindBtree(const Member& member);

// With the current user's rights.
void CreateBtree(const Definition& definition, const Shape& shape, const Member& member);

struct OwnBtree {
  Oid index;
  Oid table;
};

// Those of this database.
std::vector<OwnBtree> OwnBtrees();

// One that an index on a partitioned parent has adopted stays, and is no longer ours.
// Requires: an ACCESS EXCLUSIVE lock on its table.
void DropBtree(const OwnBtree& btree);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_BTREE_H_
