// The arguments of the SQL functions. One that was left out is null. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_ARGUMENTS_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_ARGUMENTS_H_

#include <optional>
#include <span>
#include <vector>

#include "engine/fronts/sqlite/follower.h"

namespace rockhop::sqlite {

// Those after the name of the table.
using QuestionArguments = std::span<sqlite3_value* const>;

bool IsGiven(sqlite3_value* value);
std::optional<uint64_t> ToCount(sqlite3_value* value, const char* what);
// Of a JSON array, without its NULLs.
std::vector<Key> ToKeys(sqlite3* db, sqlite3_value* array);

// The last arguments of a question about routes: avoid, max_degree and avoid_edges.
inline constexpr int kConditionArguments = 3;
Conditions ToConditions(sqlite3* db, QuestionArguments arguments);

// Runs ask(db, options) on an index that has what the connection sees.
template <class Ask>
void Query(Follower& follower, QueryOptions options, Ask ask) {
  follower.Query([&](Db& db, BusyHandler& busy) {
    options.cancelled = [&] { return busy.Interrupted(); };
    ask(db, options);
  });
}

inline bool IsWeighted(const Follower& follower) { return !follower.definition().weight.empty(); }

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_ARGUMENTS_H_
