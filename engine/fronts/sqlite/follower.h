// Keeps an index in step with an edge table, by position.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_FOLLOWER_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_FOLLOWER_H_

#include <functional>
#include <memory>
#include <optional>
#include <shared_mutex>

#include "engine/fronts/sqlite/definition.h"
#include "rockhop/db.h"

namespace rockhop::sqlite {

// One index folder, open once for all the connections of this process.
struct SharedIndex {
  ~SharedIndex();

  std::string folder;
  bool temporary = false;   // Its database has no file.
  std::shared_mutex mutex;  // Held exclusively to open, change or replace `db`.
  std::unique_ptr<Db> db;
};

// One connection's side. Everything throws.
class Follower {
 public:
  Follower(sqlite3* connection, Definition definition);

  const Definition& definition() const { return definition_; }

  // Installs the triggers and loads the table as this connection sees it.
  void Create();
  void Destroy();
  // Runs `query` on an index of exactly the edges that this connection sees, or refuses.
  void Query(const std::function<void(Db&)>& query);
  // "trim", "rebuild" or "verify".
  void Command(std::string_view command);

 private:
  void Synchronise(uint64_t seen);
  void CatchUp(sqlite3* reader, const Definition& table);
  bool Replay(sqlite3* reader, const Definition& table, uint64_t head);
  void Load(sqlite3* reader, const Definition& table, uint64_t head);

  sqlite3* connection_;
  Definition definition_;
  std::shared_ptr<SharedIndex> index_;
  std::optional<Statement> head_;
  int checked_schema_ = -1;  // How often head_ had been prepared again when it was last checked.
};

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_FOLLOWER_H_
