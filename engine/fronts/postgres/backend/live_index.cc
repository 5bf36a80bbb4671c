#include "engine/fronts/postgres/backend/live_index.h"

#include <map>

#include "engine/fronts/postgres/backend/admission.h"
#include "engine/fronts/postgres/backend/waiting.h"
#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {
namespace {

std::map<std::string, std::shared_ptr<LiveIndex>> known_indexes;

bool MayBeStale() { return MaxStaleness().count() > 0; }

// A commit that the index lacks has ended since its last round.
bool IsRecentEnough(const Standing& standing) {
  return MayBeStale() && !TimestampDifferenceExceeds(standing.coverage.as_of, GetCurrentTimestamp(),
                                                     static_cast<int>(MaxStaleness().count()));
}

bool IsDamage(const Status& status) {
  return status.code() == Code::kNotFound || status.code() == Code::kCorruption;
}

void AskForLoad(const IndexId& id, uint64_t generation) {
  const Registry registry;
  Entry* const entry = registry.Find(id);
  if (entry == nullptr || entry->standing.generation != generation) return;
  entry->damaged = true;
  registry.BeginGeneration(*entry, State::kLoading);
}

}  // namespace

std::shared_ptr<LiveIndex> LiveIndex::Find(const std::string& name) {
  CheckCanFollowHere();
  std::shared_ptr<LiveIndex>& known = known_indexes[name];
  if (!known) known = std::make_shared<LiveIndex>(name);
  std::shared_ptr<LiveIndex> index = known;
  Call(AcceptInvalidationMessages);
  const Command command = Command::Current();
  if (index->admitted_ == command && index->catalog_changes_ == CatalogChanges()) return index;
  index->admitted_.reset();
  index->Resolve();
  index->admitted_ = command;
  return index;
}

LiveIndex::Command LiveIndex::Command::Current() {
  return {GetCurrentStatementStartTimestamp(), GetCurrentSubTransactionId(),
          GetCurrentCommandId(/*used=*/false), GetUserId()};
}

void LiveIndex::WatchTransactions() {
  Call([] { RegisterXactCallback(OnTransactionEnd, nullptr); });
}

void LiveIndex::OnTransactionEnd(XactEvent event, void* /*argument*/) {
  if (event != XACT_EVENT_COMMIT && event != XACT_EVENT_ABORT && event != XACT_EVENT_PREPARE)
    return;
  std::erase_if(known_indexes, [](const auto& known) { return !known.second->catalog_changes_; });
  for (const auto& known : known_indexes) {
    known.second->admitted_.reset();
    known.second->mark_.reset();
  }
}

void LiveIndex::LockTables() const {
  for (const Oid table : definition_.tables) Call([&] { LockRelationOid(table, AccessShareLock); });
}

// The lock may have had to wait for a change of the table, so the shape is read after it.
void LiveIndex::Resolve() {
  Call(AcceptInvalidationMessages);
  if (catalog_changes_ == CatalogChanges()) LockTables();
  if (catalog_changes_ == CatalogChanges()) return CheckMayRead(definition_);
  catalog_changes_.reset();
  const uint64_t changes = CatalogChanges();
  definition_ = RequireDefinition(name_);
  LockTables();
  if (!definition_.HasItsTables()) return Resolve();
  CheckMayRead(definition_);
  shape_ = ReadShape(definition_);
  catalog_changes_ = changes;
}

Standing LiveIndex::Look() const {
  const Registry registry(LW_SHARED);
  const Entry* const entry = registry.Find(definition_.id);
  return entry != nullptr ? entry->standing : Standing();
}

// It is counted once for a statement, so that its rows do not each wait for the latest commit.
ClockReading LiveIndex::NeededCommits() {
  SnapshotMark mark{.may_be_stale = MayBeStale()};
  if (ActiveSnapshotSet()) {
    mark.xmax = GetActiveSnapshot()->xmax;
    mark.running = RunningXids(GetActiveSnapshot()).size();
  }
  if (mark != mark_ || !ActiveSnapshotSet()) {
    if (!MayBeStale()) DeclareRead(definition_, shape_);
    needed_ = LastWriteTo(shape_);
    mark_ = mark;
  }
  return needed_;
}

Standing LiveIndex::CatchUp() {
  const ClockReading needed = NeededCommits();
  for (std::optional<uint64_t> awaited_shape;;) {
    CheckCommitted(definition_);
    if (!MayBeStale()) CheckNoOwnWrites(definition_, shape_);
    const Standing standing = Look();
    if (standing.state == State::kFollowing &&
        (standing.coverage.clock.Covers(needed) || IsRecentEnough(standing))) {
      if (standing.coverage.shape == shape_.fingerprint) return standing;
      if (awaited_shape == shape_.fingerprint && TransactionIdIsValid(GetTopTransactionIdIfAny())) {
        Refuse(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
               "this transaction has altered the table of the Rockhop index \"{}\"; commit first",
               name_);
      }
    }
    awaited_shape = shape_.fingerprint;
    const IndexId id = definition_.id;
    if (!AwaitRound(id, [&] { return !WorkerWaitsForUs(id); })) {
      Refuse(ERRCODE_T_R_DEADLOCK_DETECTED,
             "the Rockhop index \"{}\" cannot catch up until this transaction ends", name_);
    }
    Resolve();
    if (const Registry registry(LW_SHARED); const Entry* entry = registry.Find(id)) {
      const StoredRefusal& error = entry->error;
      if (!error.empty())
        Refuse(error.sqlstate, "the Rockhop index \"{}\" cannot answer: {}", name_, error.message);
    }
  }
}

void LiveIndex::Query(const std::function<void(RemoteIndex&)>& ask) {
  for (bool reloaded = false;;) {
    const Standing before = CatchUp();
    const uint64_t generation = before.generation;
    Status status;
    try {
      RemoteIndex index(before.worker, definition_.id);
      ask(index);
    } catch (const Error& error) {
      status = error.status();
    }
    CheckForInterrupts();
    const Standing standing = Look();
    if (standing.generation != generation) continue;
    if (IsDamage(status) && !std::exchange(reloaded, true)) {
      Report(LOG,
             fmt::format("Rockhop index \"{}\": {}; loading it again", name_, status.message()));
      AskForLoad(definition_.id, generation);
      continue;
    }
    Check(status);
    if (!MayBeStale()) CheckNotPastSnapshot(definition_, standing.newest_xid);
    return;
  }
}

}  // namespace rockhop::postgres
