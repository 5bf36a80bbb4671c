#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_TABLE_FUNCTIONS_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_TABLE_FUNCTIONS_H_

#include "engine/fronts/sqlite/sql.h"

namespace rockhop::sqlite {

// Adds rockhop_paths, rockhop_within, rockhop_nearest and rockhop_matrix, which are table-valued,
// and rockhop_count_paths. Returns a result code.
int AddTableFunctions(sqlite3* db);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_TABLE_FUNCTIONS_H_
