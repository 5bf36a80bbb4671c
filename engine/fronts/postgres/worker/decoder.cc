#include "engine/fronts/postgres/worker/decoder.h"

#include "engine/fronts/postgres/shared/slot.h"
#include "engine/fronts/postgres/worker/row_changes.h"

namespace rockhop::postgres {
namespace {

bool decoding_is_allowed = false;

void Pass(const Decoder::Subscriber& subscriber, const ReorderBufferTXN& transaction,
          Change change) {
  change.xid = transaction.xid;
  change.commit = transaction.final_lsn;
  subscriber.sink(change);
}

}  // namespace

Decoder::Decoder() : end_(MyReplicationSlot->data.confirmed_flush) {
  XLogReaderRoutine wal = LocalWal();
  Call([&] {
    CheckLogicalDecodingRequirements();
    MemoryContext callers = MemoryContextSwitchTo(TopMemoryContext);
    context_ =
        CreateDecodingContext(InvalidXLogRecPtr, NIL, false, &wal, nullptr, nullptr, nullptr);
    context_->output_plugin_private = this;
    XLogBeginRead(context_->reader, MyReplicationSlot->data.restart_lsn);
    MemoryContextSwitchTo(callers);
  });
}

void Decoder::Read(WalSnapshot& moment, std::span<const Subscriber> subscribers) {
  std::erase_if(unseen_, [&](const Commit& commit) { return moment.Sees(commit.xid); });
  moment_ = &moment;
  subscribers_ = subscribers;
  last_table_ = InvalidOid;
  ReadUpTo(moment.end);
  if (moment.snapshot->takenDuringRecovery && SeesUnreadCommit())
    ReadUpTo(context_->reader->EndRecPtr + 1);
  end_ = std::max(end_, context_->reader->EndRecPtr);
  moment.end = end_;
}

// A standby shows a commit a moment before it counts its record as replayed. Waiting for that
// record in any case would not do: one of another kind may be waiting for a query to end.
bool Decoder::SeesUnreadCommit() const {
  const dlist_node* const head = &context_->reorder->toplevel_by_lsn.head;
  for (const dlist_node* open = head->next; open != head; open = open->next) {
    const char* const node = reinterpret_cast<const char*>(open);
    const TransactionId xid =
        reinterpret_cast<const ReorderBufferTXN*>(node - offsetof(ReorderBufferTXN, node))->xid;
    if (moment_->Sees(xid) && Call([&] { return TransactionIdDidCommit(xid); })) return true;
  }
  return false;
}

// Decoding fills the caches of the catalogs as they were, and all else as they are. The two differ
// only from a change of the catalogs until decoding has passed it.
void Decoder::ReadUpTo(XLogRecPtr end) {
  XLogReaderState* const reader = context_->reader;
  if (reader->EndRecPtr >= end) return;
  if (CatalogChanges() != settled_catalog_changes_) ForgetCatalogs();
  Call([&] {
    ResourceOwner owner = CurrentResourceOwner;
    MemoryContext callers = CurrentMemoryContext;
    while (reader->EndRecPtr < end) {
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
  settled_catalog_changes_ = moment_->catalog_changes;
}

std::span<const Decoder::Subscriber* const> Decoder::SubscribersOf(Relation relation) {
  const Oid table = RelationGetRelid(relation);
  if (std::exchange(last_table_, table) == table) return subscribers_of_last_table_;
  subscribers_of_last_table_.clear();
  for (const Subscriber& subscriber : subscribers_) {
    if (subscriber.shape->Find(table) != nullptr) subscribers_of_last_table_.push_back(&subscriber);
  }
  return subscribers_of_last_table_;
}

void Decoder::OnChange(const ReorderBufferTXN& transaction, Relation relation,
                       const ReorderBufferChange& change) {
  for (const Subscriber* const subscriber : SubscribersOf(relation)) {
    WithScratchMemory([&] {
      InterpretRowChange(change, relation, *subscriber->shape,
                         [&](const Change& meaning) { Pass(*subscriber, transaction, meaning); });
    });
  }
}

void Decoder::OnTruncate(const ReorderBufferTXN& transaction, Relation relation) {
  for (const Subscriber* const subscriber : SubscribersOf(relation))
    Pass(*subscriber, transaction, {Change::kUnknown});
}

void Decoder::OnCommit(const ReorderBufferTXN& transaction) {
  if (!moment_->Sees(transaction.xid)) unseen_.push_back({transaction.xid, transaction.final_lsn});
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
  callbacks.commit_cb = [](Context* context, ReorderBufferTXN* transaction, XLogRecPtr) {
    auto* const decoder = static_cast<Decoder*>(context->output_plugin_private);
    Enter([&] { decoder->OnCommit(*transaction); });
  };
  callbacks.change_cb = [](Context* context, ReorderBufferTXN* transaction, Relation relation,
                           ReorderBufferChange* change) {
    auto* const decoder = static_cast<Decoder*>(context->output_plugin_private);
    Enter([&] { decoder->OnChange(*transaction, relation, *change); });
  };
  callbacks.truncate_cb = [](Context* context, ReorderBufferTXN* transaction, int count,
                             Relation* relations, ReorderBufferChange* /*change*/) {
    auto* const decoder = static_cast<Decoder*>(context->output_plugin_private);
    for (int i = 0; i < count; ++i) Enter([&] { decoder->OnTruncate(*transaction, relations[i]); });
  };
}

}  // namespace rockhop::postgres
