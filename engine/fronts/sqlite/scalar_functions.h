// The SQL functions that give one value, other than the plain distance and path.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_SCALAR_FUNCTIONS_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_SCALAR_FUNCTIONS_H_

#include "engine/fronts/sqlite/sql.h"

namespace rockhop::sqlite {

// Returns a result code.
int AddScalarFunctions(sqlite3* db);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_SCALAR_FUNCTIONS_H_
