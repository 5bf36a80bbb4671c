#include "engine/fronts/postgres/worker/decoder.h"

#include "engine/fronts/postgres/shared/slot.h"
#include "engine/fronts/postgres/worker/edge_row.h"

namespace rockhop::postgres {
namespace {

bool decoding_is_allowed = false;

EdgeRow ReadRow(HeapTuple row, Relation relation, const Member& member) {
  EdgeRow values{kNull, kNull, kNull};
  Call([&] {
    for (int role = 0; role < kRoles; ++role) {
      if (member.columns[role] == InvalidAttrNumber) continue;
      values[role].value =
          ColumnOf(row, member.columns[role], RelationGetDescr(relation), &values[role].isnull);
    }
  });
  return values;
}

// An update does not log again a value that is stored out of line and has stayed the same.
bool IsLeftOut(NullableDatum value, Oid type) {
  const bool can_be_long = FamilyOf(type) == KeyFamily::kText || type == NUMERICOID;
  return can_be_long && !value.isnull && VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(value.value));
}

// Not so for a row from before the table was altered.
bool HasTypes(Relation relation, const Member& member, const Shape& shape) {
  for (int role = 0; role < kRoles; ++role) {
    const AttrNumber column = member.columns[role];
    if (column == InvalidAttrNumber) continue;
    if (column > RelationGetNumberOfAttributes(relation)) return false;
    const Oid type = TupleDescAttr(RelationGetDescr(relation), column - 1)->atttypid;
    if (type != shape.types[role] && StoredType(type) != shape.types[role]) return false;
  }
  return true;
}

bool HaveOneWeight(const EdgeRow& a, const EdgeRow& b, const Shape& shape) {
  const Result<Length> first = WeightOf(a, shape);
  const Result<Length> second = WeightOf(b, shape);
  return first.ok() && second.ok() && *first == *second;
}

template <class Pass>
void Recheck(const EdgeRow& row, const Shape& shape, Pass pass) {
  if (const std::optional<KeyPair> ends = EndsOf(row, shape)) pass({Change::kRecheck, *ends});
}

template <class Pass>
void Insert(const EdgeRow& row, const Shape& shape, Pass pass) {
  if (shape.filtered)
    return Recheck(row, shape, pass);  // Only a query of the table runs the filter.
  const std::optional<KeyPair> ends = EndsOf(row, shape);
  if (!ends) return;
  const Result<Length> weight = CheckedWeight(*ends, row, shape);
  if (weight.ok()) {
    pass({Change::kInsert, *ends, *weight});
  } else {
    pass({Change::kRecheck, *ends});
  }
}

// `before` has the replica identity. It is missing if that has not changed and is not FULL.
template <class Pass>
void Update(const std::optional<EdgeRow>& before, EdgeRow after, const Shape& shape, Pass pass) {
  for (int role = 0; role < kRoles; ++role) {
    if (!IsLeftOut(after[role], shape.types[role])) continue;
    if (role != kWeightRole && !before) return pass({Change::kUnknown});
    after[role] = before ? (*before)[role] : kNull;
  }
  if (!before) {
    if (shape.weighted() || shape.filtered) Recheck(after, shape, pass);
    return;
  }
  const bool same_ends = AreSame(EndsOf(*before, shape), EndsOf(after, shape));
  if (same_ends && !shape.filtered && HaveOneWeight(*before, after, shape)) return;
  Recheck(*before, shape, pass);
  if (!same_ends) Recheck(after, shape, pass);
}

}  // namespace

Decoder::Decoder(XLogRecPtr start) {
  XLogReaderRoutine wal = LocalWal();
  Call([&] {
    CheckLogicalDecodingRequirements();
    MemoryContext callers = MemoryContextSwitchTo(TopMemoryContext);
    context_ = CreateDecodingContext(start, NIL, false, &wal, nullptr, nullptr, nullptr);
    context_->output_plugin_private = this;
    XLogBeginRead(context_->reader, MyReplicationSlot->data.restart_lsn);
    MemoryContextSwitchTo(callers);
  });
}

// Decoding fills the caches of the catalogs as they were, and all else as they are. The two differ
// only from a change of the catalogs until decoding has passed it.
void Decoder::Read(const WalSnapshot& moment, const Shape& shape, const Sink& sink) {
  XLogReaderState* const reader = context_->reader;
  if (reader->EndRecPtr >= moment.end) return;
  shape_ = &shape;
  sink_ = &sink;
  if (CatalogChanges() != settled_catalog_changes_) ForgetCatalogs();
  Call([&] {
    ResourceOwner owner = CurrentResourceOwner;
    MemoryContext callers = CurrentMemoryContext;
    while (reader->EndRecPtr < moment.end) {
      MemoryContextSwitchTo(context_->context);  // The reader may enlarge its buffers.
      char* error = nullptr;
      const XLogRecord* const record = XLogReadRecord(reader, &error);
      if (error != nullptr) ereport(ERROR, errmsg("could not read the WAL: %s", error));
      MemoryContextSwitchTo(callers);
      if (record != nullptr) LogicalDecodingProcessRecord(context_, reader);
      CurrentResourceOwner = owner;
      CHECK_FOR_INTERRUPTS();
    }
    MemoryContextSwitchTo(callers);
  });
  if (CatalogChanges() != settled_catalog_changes_) ForgetCatalogs();
  settled_catalog_changes_ = moment.catalog_changes;
}

void Decoder::Pass(const ReorderBufferTXN& transaction, Change change) const {
  change.xid = transaction.xid;
  change.commit = transaction.final_lsn;
  (*sink_)(change);
}

void Decoder::OnChange(const ReorderBufferTXN& transaction, Relation relation,
                       const ReorderBufferChange& change) const {
  const Member* const member = shape_->Find(RelationGetRelid(relation));
  if (member == nullptr) return;
  const auto pass = [&](const Change& meaning) { Pass(transaction, meaning); };
  if (!HasTypes(relation, *member, *shape_)) return pass({Change::kUnknown});
  std::optional<EdgeRow> before;
  std::optional<EdgeRow> after;
  if (HeapTuple row = RowOf(change.data.tp.oldtuple)) before = ReadRow(row, relation, *member);
  if (HeapTuple row = RowOf(change.data.tp.newtuple)) after = ReadRow(row, relation, *member);

  if (change.action == REORDER_BUFFER_CHANGE_INSERT && after) return Insert(*after, *shape_, pass);
  if (!LogsEnds(relation, *member)) return pass({Change::kUnknown});
  if (after) return Update(before, *after, *shape_, pass);
  if (before) return Recheck(*before, *shape_, pass);
  pass({Change::kUnknown});
}

void Decoder::OnTruncate(const ReorderBufferTXN& transaction, Relation relation) const {
  if (shape_->Find(RelationGetRelid(relation)) != nullptr) Pass(transaction, {Change::kUnknown});
}

void Decoder::AllowInThisProcess() {
  decoding_is_allowed = true;
  // Newer minor releases list the plug-ins that a slot may have.
  constexpr char kPlugins[] = "output_plugin_libraries";
  Call([&] {
    if (GetConfigOption(kPlugins, true, false) != nullptr)
      SetConfigOption(kPlugins, kPluginName, PGC_SUSET, PGC_S_OVERRIDE);
  });
}

void Decoder::SetCallbacks(OutputPluginCallbacks& callbacks) {
  using Context = LogicalDecodingContext;
  if (!decoding_is_allowed)
    Refuse(ERRCODE_FEATURE_NOT_SUPPORTED, "only Rockhop's own workers can decode with it");
  callbacks.begin_cb = [](Context*, ReorderBufferTXN*) {};
  callbacks.commit_cb = [](Context*, ReorderBufferTXN*, XLogRecPtr) {};
  callbacks.change_cb = [](Context* context, ReorderBufferTXN* transaction, Relation relation,
                           ReorderBufferChange* change) {
    const auto* const decoder = static_cast<Decoder*>(context->output_plugin_private);
    Enter([&] { WithScratchMemory([&] { decoder->OnChange(*transaction, relation, *change); }); });
  };
  callbacks.truncate_cb = [](Context* context, ReorderBufferTXN* transaction, int count,
                             Relation* relations, ReorderBufferChange* /*change*/) {
    const auto* const decoder = static_cast<Decoder*>(context->output_plugin_private);
    for (int i = 0; i < count; ++i) Enter([&] { decoder->OnTruncate(*transaction, relations[i]); });
  };
}

}  // namespace rockhop::postgres
