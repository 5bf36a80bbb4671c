// The objects that a virtual table adds to its database: the shadow table, the triggers, and an
// index on the ends. It never changes or drops an object that the user made.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_INSTALLATION_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_INSTALLATION_H_

#include "engine/fronts/sqlite/definition.h"

namespace rockhop::sqlite {

// Makes what is missing, and the triggers anew. Leaves a gap in the positions, so that any index
// from before is loaded again.
void Install(sqlite3* db, const Definition& table);
void Uninstall(sqlite3* db, const Definition& table);
// Throws unless the triggers see every change that the edge table can now have.
void CheckInstalled(sqlite3* db, const Definition& table);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_INSTALLATION_H_
