// Reading the edge table and the shadow table as one connection sees them. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_CATCH_UP_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_CATCH_UP_H_

#include <functional>
#include <optional>

#include "engine/fronts/sqlite/definition.h"
#include "rockhop/db.h"

namespace rockhop::sqlite {

// A virtual table through its own connection, or through a second one.
struct TableView {
  sqlite3* db;
  const Definition& table;
};

// Selects the last position. Stepping it also holds one snapshot of the database until it is reset.
Statement SelectHead(const TableView& view);
uint64_t StepHead(Statement& head, const Definition& table);

// Passes on every row that is an edge, with the weight 1 if the table has none.
void ReadAllRows(const TableView& view, EdgeSink& sink);

// What makes `index` equal to the table, if it was so at its position. Nothing if the noted changes
// do not go on from there, or if loading is the better way.
std::optional<Batch> ChangesSince(const TableView& view, Db& index);

// What makes `index`, which equals the table as `later` has it, equal to it as `earlier` has it, at
// `position`. Nothing if the notes between the two are gone, or too many.
std::optional<Batch> ChangesBackTo(const TableView& earlier, uint64_t position,
                                   const TableView& later, Db& index);

// Whether the noted changes go on from the position of `index`, and leave each of its edges as it
// is.
bool NotesChangeNothing(const TableView& view, Db& index);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_CATCH_UP_H_
