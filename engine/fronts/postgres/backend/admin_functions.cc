// The SQL functions that make, drop and describe an index.

#include <filesystem>
#include <set>

#include "engine/fronts/postgres/backend/admission.h"
#include "engine/fronts/postgres/backend/after_commit.h"
#include "engine/fronts/postgres/backend/live_index.h"
#include "engine/fronts/postgres/shared/filter.h"
#include "engine/fronts/postgres/shared/index_limit.h"
#include "engine/fronts/postgres/shared/message_encoding.h"
#include "engine/fronts/postgres/shared/preparation.h"
#include "engine/fronts/postgres/shared/registry.h"
#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {
namespace {

constexpr size_t kLongestName = NAMEDATALEN - 1;

Datum Required(NullableDatum value, const char* name) {
  if (value.isnull) Refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "{} must not be NULL", name);
  return value.value;
}

uint64_t RandomNumber() {
  uint64_t number = 0;
  if (!pg_strong_random(&number, sizeof number))
    Refuse(ERRCODE_INTERNAL_ERROR, "could not draw a random number");
  return number & INT64_MAX;
}

Definition FromArguments(std::span<const NullableDatum> arguments,
                         std::span<const NullableDatum> tables) {
  Definition definition{.name = ToString(Required(arguments[0], "name")),
                        .id = {MyDatabaseId, RandomNumber()},
                        .source = ToString(Required(arguments[2], "source")),
                        .target = ToString(Required(arguments[3], "target")),
                        .directed = DatumGetBool(Required(arguments[5], "directed"))};
  if (!arguments[4].isnull) definition.weight = ToString(arguments[4].value);
  if (arguments.size() > 6 && !arguments[6].isnull)
    definition.filter = ToString(arguments[6].value);
  std::set<Oid> distinct;
  for (const NullableDatum table : tables)
    distinct.insert(DatumGetObjectId(Required(table, "a table")));
  definition.tables.assign(distinct.begin(), distinct.end());
  if (definition.name.empty() || definition.name.size() > kLongestName)
    Refuse(ERRCODE_INVALID_NAME, "an index's name must have 1 to {} bytes", kLongestName);
  if (tables.empty()) Refuse(ERRCODE_INVALID_PARAMETER_VALUE, "an index needs a table");
  if (definition.source == definition.target)
    Refuse(ERRCODE_INVALID_PARAMETER_VALUE, "source and target are the same column");
  return definition;
}

void CheckNameIsFree(const std::string& name) {
  const std::optional<Definition> taken = FindDefinition(name);
  if (taken && taken->HasItsTables())
    Refuse(ERRCODE_DUPLICATE_OBJECT, "the Rockhop index \"{}\" already exists", name);
}

void Drop(const Definition& definition) {
  RemoveDefinition(definition);
  RemoveAfterCommit(definition.id);
}

// Those whose table has been dropped, and whose workers have not yet noticed.
std::vector<Definition> Orphans() {
  std::vector<Definition> definitions = ReadDefinitions();
  std::erase_if(definitions, std::mem_fn(&Definition::HasItsTables));
  return definitions;
}

// Each table must read it the same way.
std::string CheckedFilterOfAll(const std::vector<Oid>& tables, const std::string& filter) {
  std::string checked = CheckedFilter(tables[0], filter);
  for (const Oid table : std::span(tables).subspan(1)) {
    if (CheckedFilter(table, filter) != checked)
      Refuse(ERRCODE_DATATYPE_MISMATCH, "the tables differ in the types of the filter's columns");
  }
  return checked;
}

Datum Create(Definition definition) {
  CheckNotStandby();
  Call([] { PreventCommandIfReadOnly("rockhop.create_index()"); });
  CheckOwnership(definition);
  CheckNameIsFree(definition.name);
  if (definition.filter)
    definition.filter = CheckedFilterOfAll(definition.tables, *definition.filter);
  Call(CheckLogicalDecodingRequirements);
  for (const Definition& orphan : Orphans()) RemoveAfterCommit(orphan.id);
  CheckRoomForIndex(CountIndexesAfterCommit());
  PrepareTables(definition, ReadShape(definition));
  LockDefinitions();
  CheckNameIsFree(definition.name);
  for (const Definition& orphan : Orphans()) Drop(orphan);
  AddDefinition(definition);
  LoadAfterCommit(definition.id);
  return 0;
}

const char* NameOf(State state) {
  switch (state) {
    case State::kStarting:
      return "starting";
    case State::kLoading:
      return "loading";
    case State::kFollowing:
      return "following";
    case State::kFailed:
      return "failed";
  }
  return "";
}

// Files may go meanwhile.
int64_t FolderBytes(const std::string& folder) {
  int64_t bytes = 0;
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator file(folder, error), end;
       !error && file != end; file.increment(error)) {
    std::error_code no_size;
    const uintmax_t size = file->file_size(no_size);
    if (!no_size) bytes += static_cast<int64_t>(size);
  }
  return bytes;
}

}  // namespace

ROCKHOP_SQL_FUNCTION(rockhop_sql_create_index) {
  const std::span arguments(fcinfo->args, fcinfo->nargs);
  return Create(FromArguments(arguments, arguments.subspan(1, 1)));
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_create_index_on_tables) {
  const std::span arguments(fcinfo->args, fcinfo->nargs);
  return Create(FromArguments(arguments, Elements(Required(arguments[1], "tables"))));
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_drop_index) {
  const std::string name = ToString(fcinfo->args[0].value);
  Call([] { PreventCommandIfReadOnly("rockhop.drop_index()"); });
  CheckOwnership(RequireDefinition(name));
  LockDefinitions();
  const Definition definition = RequireDefinition(name);
  CheckOwnership(definition);
  // A load would hold its lock on the table until it ends.
  if (const Registry registry(LW_SHARED); const Entry* entry = registry.Find(definition.id)) {
    if (entry->worker != 0 && entry->standing.state == State::kLoading)
      kill(entry->worker, SIGTERM);
  }
  Drop(definition);
  UndoUnneededPreparations(WithDescendants(definition.tables));
  return 0;
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_metrics) {
  const std::string name = ToString(fcinfo->args[0].value);
  const std::shared_ptr<LiveIndex> index = LiveIndex::Find(name);
  Metrics metrics;
  index->Query([&](Db& db) { metrics = Check(db.GetMetrics()); });
  if (const Registry registry(LW_SHARED); const Entry* entry = registry.Find(index->id()))
    entry->worker_metrics.CopyTo(metrics);
  return ToText(ToPrometheus(metrics, name));
}

// An error can quote a row, so it is only for those who may read them all.
ROCKHOP_SQL_FUNCTION(rockhop_sql_status) {
  const std::optional<Definition> defined = FindDefinition(ToString(fcinfo->args[0].value));
  if (!defined || !defined->HasItsTables()) PG_RETURN_NULL();
  const Definition& definition = *defined;
  std::optional<Entry> entry;
  if (const Registry registry(LW_SHARED); const Entry* found = registry.Find(definition.id))
    entry = *found;

  const char* state = RecoveryInProgress() ? "standby" : "not loaded";
  NullableDatum lag = kNull;
  NullableDatum worker = kNull;
  NullableDatum error = kNull;
  if (entry) {
    state = NameOf(entry->standing.state);
    const XLogRecPtr followed = entry->standing.followed;
    if (!XLogRecPtrIsInvalid(followed)) lag = {UInt64GetDatum(EndOfWal() - followed)};
    if (entry->worker != 0) worker = {Int32GetDatum(entry->worker)};
    if (entry->error[0] != '\0' && MayRead(definition))
      error = {ToText(ToClientMessage(entry->error))};
  }
  TupleDesc columns = nullptr;
  Call([&] {
    get_call_result_type(fcinfo, nullptr, &columns);
    BlessTupleDesc(columns);
  });
  return ToRow(columns, {{ToText(state)},
                         {Int64GetDatum(FolderBytes(definition.id.Folder()))},
                         lag,
                         error,
                         worker,
                         {ToText(definition.id.Name())}});
}

}  // namespace rockhop::postgres
