#include "engine/fronts/postgres/backend/database_commands.h"

#include <csignal>
#include <set>
#include <utility>

#include "engine/fronts/postgres/backend/after_commit.h"
#include "engine/fronts/postgres/backend/waiting.h"

namespace rockhop::postgres {
namespace {

object_access_hook_type next_access_hook = nullptr;

// Requires: this transaction has a lock on the database, which keeps new workers out.
void StopWorkers(Oid database) {
  std::set<pid_t> signalled;
  Await([&](const Registry& registry) {
    std::set<pid_t> running;
    if (const WorkerEntry* const worker = registry.FindWorker(database))
      running.insert(worker->process);
    for (const Entry& entry : registry.entries()) {
      if (entry.id.database == database) running.insert(entry.loader);
    }
    running.erase(0);
    for (const pid_t process : running) {
      if (signalled.insert(process).second) kill(process, SIGTERM);
    }
    return running.empty();
  });
}

// A command that needs a database to itself, and the lock that the server will take for it.
struct ExclusiveUse {
  const char* database = nullptr;
  LOCKMODE lock = AccessExclusiveLock;
};

DefElem* FindOption(const List* options, std::string_view name) {
  for (int i = 0; i < list_length(options); ++i) {
    auto* const option = static_cast<DefElem*>(list_nth(options, i));
    if (name == option->defname) return option;
  }
  return nullptr;
}

ExclusiveUse ExclusiveUseOf(const Node* statement) {
  if (IsA(statement, RenameStmt)) {
    const auto* const rename = reinterpret_cast<const RenameStmt*>(statement);
    if (rename->renameType == OBJECT_DATABASE) return {rename->subname};
  }
  if (IsA(statement, AlterDatabaseStmt)) {
    const auto* const alter = reinterpret_cast<const AlterDatabaseStmt*>(statement);
    if (FindOption(alter->options, "tablespace") != nullptr) return {alter->dbname};
  }
  if (IsA(statement, CreatedbStmt)) {
    const auto* const create = reinterpret_cast<const CreatedbStmt*>(statement);
    DefElem* const source = FindOption(create->options, "template");
    if (source == nullptr || source->arg == nullptr) return {"template1", ShareLock};
    return {Call([&] { return defGetString(source); }), ShareLock};
  }
  return {};
}

bool MayCopyAsTemplate(Oid database) {
  return Call([&] {
    HeapTuple row = SearchSysCacheCopy1(DATABASEOID, ObjectIdGetDatum(database));
    HeapTuple user = SearchSysCacheCopy1(AUTHOID, ObjectIdGetDatum(GetUserId()));
    return row != nullptr && user != nullptr &&
           reinterpret_cast<Form_pg_database>(GETSTRUCT(row))->datistemplate &&
           reinterpret_cast<Form_pg_authid>(GETSTRUCT(user))->rolcreatedb;
  });
}

void OnAccess(ObjectAccessType access, Oid catalog, Oid object, int part, void* argument) {
  if (next_access_hook != nullptr) next_access_hook(access, catalog, object, part, argument);
  if (access != OAT_DROP) return;
  if (catalog == DatabaseRelationId && object != MyDatabaseId) {
    Enter([&] {
      StopWorkers(object);
      RemoveAllAfterCommit(object);
    });
  }
  if (catalog == ExtensionRelationId && object == get_extension_oid("rockhop", true))
    Enter([] { RemoveAllAfterCommit(MyDatabaseId); });
}

}  // namespace

void StopWorkersInTheWayOf(const Node* statement) {
  const ExclusiveUse use = ExclusiveUseOf(statement);
  if (use.database == nullptr) return;
  const Oid database = Call([&] { return get_database_oid(use.database, true); });
  if (!OidIsValid(database) || EntriesOf(database).empty()) return;
  const bool owns = Call([&] { return OwnsDatabase(database); });
  const bool copies_template = IsA(statement, CreatedbStmt) && MayCopyAsTemplate(database);
  if (!owns && !copies_template) return;  // The server will refuse it.
  Call([&] { LockSharedObject(DatabaseRelationId, database, 0, use.lock); });
  StopWorkers(database);
}

void WatchDrops() { next_access_hook = std::exchange(object_access_hook, OnAccess); }

}  // namespace rockhop::postgres
