// Whether this user and this transaction may have an index's answers. The checks throw.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_ADMISSION_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_ADMISSION_H_

#include "engine/fronts/postgres/shared/shape.h"

namespace rockhop::postgres {

// A standby can only from version 16 on.
void CheckCanFollowHere();

// The user must be able to select every row of the tables.
bool MayRead(const Definition& definition);
void CheckMayRead(const Definition& definition);
void CheckOwnership(const Definition& definition);

// The index never has a row before its commit, and is not there before its own.
void CheckCommitted(const Definition& definition);
void CheckNoOwnWrites(const Definition& definition, const Shape& shape);

// Under SERIALIZABLE, makes the server treat the query as a scan of the tables.
void DeclareRead(const Definition& definition, const Shape& shape);

// Where the transaction keeps one snapshot, that must see all that the index has.
void CheckNotPastSnapshot(const Definition& definition, uint64_t newest_xid);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_ADMISSION_H_
