#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_OWNER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_OWNER_H_

#include "engine/fronts/postgres/shared/boundary.h"

namespace rockhop::postgres {

// Runs `work` with the rights of the owner of `table`, which must be locked, and with all of its
// rows in view. Planning a statement can run the owner's functions, so a worker does none as
// itself. After a failure, it is the end of the transaction that restores the user.
template <class Work>
void AsOwnerOf(Oid table, Work work) {
  Oid user = InvalidOid;
  int restrictions = 0;
  const int settings_level = Call([&] {
    Relation relation = table_open(table, NoLock);
    const Oid owner = relation->rd_rel->relowner;
    table_close(relation, NoLock);
    GetUserIdAndSecContext(&user, &restrictions);
    SetUserIdAndSecContext(owner, restrictions | SECURITY_LOCAL_USERID_CHANGE |
                                      SECURITY_RESTRICTED_OPERATION | SECURITY_NOFORCE_RLS);
    return NewGUCNestLevel();
  });
  work();
  Call([&] {
    AtEOXact_GUC(false, settings_level);
    SetUserIdAndSecContext(user, restrictions);
  });
}

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_OWNER_H_
