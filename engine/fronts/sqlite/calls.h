// What the callbacks that SQLite makes have in common.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_CALLS_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_CALLS_H_

#include <memory>
#include <vector>

#include "engine/base/error.h"
#include "engine/fronts/sqlite/sql.h"

namespace rockhop::sqlite {

using Value = std::unique_ptr<sqlite3_value, void (*)(sqlite3_value*)>;

inline int ToResultCode(Code code) {
  if (code == Code::kInUse) return SQLITE_BUSY;
  return code == Code::kCancelled ? SQLITE_INTERRUPT : SQLITE_ERROR;
}

// Returns the result code for `work`, and sets `*message` if it throws.
template <class Work>
int Call(char** message, Work work) {
  const Status status = Guard(work);
  if (status.ok()) return SQLITE_OK;
  sqlite3_free(*message);
  *message = sqlite3_mprintf("rockhop: %s", status.message().c_str());
  return ToResultCode(status.code());
}

// The same for a scalar function.
template <class Work>
void Call(sqlite3_context* context, Work work) {
  const Status status = Guard(work);
  if (status.ok()) return;
  sqlite3_result_error(context, status.message().c_str(), -1);
  sqlite3_result_error_code(context, ToResultCode(status.code()));
}

// A function reaches a table's Follower by selecting from the table, so that SQLite finds it by its
// own rules. It binds a `Follower**` of this type as the source, and the table fills that in.
inline constexpr const char* kFollowerRequest = "rockhop follower";

std::string ToJson(const std::vector<Key>& keys);
void ResultKey(sqlite3_context* context, const Key& key);
void ResultText(sqlite3_context* context, const std::string& text);
// An integer, or with weights a real.
void ResultLength(sqlite3_context* context, Length length, bool weighted);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_CALLS_H_
