// The WAL has the ends of a deleted row only if the table's replica identity includes them. Rockhop
// sets it to FULL where it must, notes that in rockhop.changed_identities, and sets it back.
//
// Invariant: neither change makes an UPDATE or a DELETE fail that worked before. A publication can
// forbid FULL, by a list of columns, and can come to need it. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REPLICA_IDENTITY_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REPLICA_IDENTITY_H_

#include <vector>

#include "engine/fronts/postgres/shared/shape.h"

namespace rockhop::postgres {

// Both require an ACCESS EXCLUSIVE lock on the table.
// Returns false, having changed nothing, if a publication forbids it.
bool SetFullIdentity(Oid table);
// Does nothing unless the identity is one that Rockhop has set. The table may be gone.
void RestoreIdentity(Oid table);

std::vector<Oid> TablesWithChangedIdentity();

// Says that the table's owner has chosen its identity, which is so no longer Rockhop's to restore.
void ForgetChangedIdentity(Oid table);

// For an indexed table whose publications may just have changed. If they now forbid the identity
// that Rockhop has set, it sets that back. It warns of that, and of any other that they forbid.
void YieldIdentityToPublications(Oid table);

// What the owner of a table can do whose publication forbids FULL.
inline constexpr char kIdentityAdvice[] =
    "give it a primary key, or a REPLICA IDENTITY USING INDEX, that includes both ends of its "
    "edges, and publish those columns";

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_REPLICA_IDENTITY_H_
