// The SQL functions that make, drop and describe an index.

#include <set>

#include "engine/fronts/postgres/backend/admission.h"
#include "engine/fronts/postgres/backend/after_commit.h"
#include "engine/fronts/postgres/backend/live_index.h"
#include "engine/fronts/postgres/shared/filter.h"
#include "engine/fronts/postgres/shared/index_limit.h"
#include "engine/fronts/postgres/shared/message_encoding.h"
#include "engine/fronts/postgres/shared/preparation.h"
#include "engine/fronts/postgres/shared/registry.h"
#include "engine/fronts/postgres/shared/slot.h"
#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {
namespace {

constexpr size_t kLongestName = NAMEDATALEN - 1;
constexpr size_t kFilterArgument = 6;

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
  if (arguments.size() > kFilterArgument && !arguments[kFilterArgument].isnull)
    definition.filter = ToString(arguments[kFilterArgument].value);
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

// A function with a filter is an overload of one without, whose rights count for both.
void CheckMayCall(const char* signature) {
  const bool may_call = Call([&] {
    return DatumGetBool(OidFunctionCall2(F_HAS_FUNCTION_PRIVILEGE_TEXT_TEXT,
                                         CStringGetTextDatum(signature),
                                         CStringGetTextDatum("EXECUTE")));
  });
  if (!may_call)
    Refuse(ERRCODE_INSUFFICIENT_PRIVILEGE, "permission denied for function {}", signature);
}

}  // namespace

ROCKHOP_SQL_FUNCTION(rockhop_sql_create_index) {
  const std::span arguments(fcinfo->args, fcinfo->nargs);
  if (arguments.size() > kFilterArgument)
    CheckMayCall("rockhop.create_index(text, regclass, text, text, text, boolean)");
  return Create(FromArguments(arguments, arguments.subspan(1, 1)));
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_create_index_on_tables) {
  const std::span arguments(fcinfo->args, fcinfo->nargs);
  if (arguments.size() > kFilterArgument)
    CheckMayCall("rockhop.create_index_on_tables(text, regclass[], text, text, text, boolean)");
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
    if (entry->loader != 0) kill(entry->loader, SIGTERM);
  }
  Drop(definition);
  UndoUnneededPreparations(WithDescendants(definition.tables));
  return 0;
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_metrics) {
  const std::string name = ToString(fcinfo->args[0].value);
  std::string text;
  LiveIndex::Find(name)->Query(
      [&](RemoteIndex& index) { text = Check(index.PrometheusText(name)); });
  return ToText(text);
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_memory) {
  const std::optional<Definition> definition = FindDefinition(ToString(fcinfo->args[0].value));
  if (!definition) PG_RETURN_NULL();
  const Registry registry(LW_SHARED);
  const Entry* const entry = registry.Find(definition->id);
  return UInt64GetDatum(entry != nullptr ? entry->memory.budget : 0);
}

// An error can quote a row, so it is only for those who may read them all.
ROCKHOP_SQL_FUNCTION(rockhop_sql_status) {
  const std::optional<Definition> defined = FindDefinition(ToString(fcinfo->args[0].value));
  if (!defined || !defined->HasItsTables()) PG_RETURN_NULL();
  const Definition& definition = *defined;
  std::optional<Entry> entry;
  if (const Registry registry(LW_SHARED); const Entry* found = registry.Find(definition.id))
    entry = *found;

  const char* state = !kStandbysCanDecode && RecoveryInProgress() ? "standby" : "not loaded";
  NullableDatum lag = kNull;
  NullableDatum worker = kNull;
  NullableDatum error = kNull;
  if (entry) {
    state = NameOf(entry->standing.state);
    const XLogRecPtr followed = entry->standing.coverage.followed;
    if (!XLogRecPtrIsInvalid(followed))
      lag = {UInt64GetDatum(std::max(EndOfWal(), followed) - followed)};
    if (entry->standing.worker != 0) worker = {Int32GetDatum(entry->standing.worker)};
    if (!entry->error.empty() && MayRead(definition))
      error = {ToText(ToClientMessage(entry->error.message))};
  }
  const std::vector<IndexId> slots = SlotsOf(MyDatabaseId);
  TupleDesc columns = nullptr;
  Call([&] {
    get_call_result_type(fcinfo, nullptr, &columns);
    BlessTupleDesc(columns);
  });
  return ToRow(columns, {{ToText(state)},
                         {UInt64GetDatum(definition.id.FolderBytes())},
                         lag,
                         error,
                         worker,
                         {ToText((slots.empty() ? definition.id : slots[0]).Name())}});
}

}  // namespace rockhop::postgres
