#include "engine/fronts/postgres/backend/live_index.h"

#include <map>

#include "engine/fronts/postgres/backend/admission.h"
#include "engine/fronts/postgres/backend/descriptors.h"
#include "engine/fronts/postgres/backend/waiting.h"
#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/shared/write_clock.h"

namespace rockhop::postgres {
namespace {

// It is never destroyed, since shared memory is gone by the time that statics are.
auto& KnownIndexes() {
  static auto* const known = new std::map<std::string, std::shared_ptr<LiveIndex>>();
  return *known;
}

bool MayBeStale() { return MaxStaleness().count() > 0; }

// A commit that the files lack has ended since they were made.
bool IsRecentEnough(const Standing& standing) {
  return MayBeStale() && !TimestampDifferenceExceeds(standing.as_of, GetCurrentTimestamp(),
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

OpenIndex::OpenIndex(const IndexId& id, uint64_t its_generation)
    : permit(id), generation(its_generation) {
  Options options{ReaderResources()};
  options.read_only = true;
  db = Check(Db::Open(id.IndexPath(), options));
}

std::shared_ptr<LiveIndex> LiveIndex::Find(const std::string& name) {
  CheckNotStandby();
  std::shared_ptr<LiveIndex>& known = KnownIndexes()[name];
  if (!known) known = std::make_shared<LiveIndex>(name);
  known->Resolve();
  return known;
}

void LiveIndex::WatchTransactions() {
  Call([] { RegisterXactCallback(OnTransactionEnd, nullptr); });
}

void LiveIndex::OnTransactionEnd(XactEvent event, void* /*argument*/) {
  if (event != XACT_EVENT_COMMIT && event != XACT_EVENT_ABORT && event != XACT_EVENT_PREPARE)
    return;
  std::erase_if(KnownIndexes(), [](const auto& known) {
    LiveIndex& index = *known.second;
    const bool was_used = std::exchange(index.mark_, {}).has_value();
    return !index.open_ || !index.open_->permit.MayKeep(was_used);
  });
  if (!IsWorker()) AccountForDescriptors();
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
uint64_t LiveIndex::NeededWriteClock() {
  SnapshotMark mark{.may_be_stale = MayBeStale()};
  if (ActiveSnapshotSet()) {
    mark.xmax = GetActiveSnapshot()->xmax;
    mark.running = GetActiveSnapshot()->xcnt;
  }
  if (mark != mark_ || !ActiveSnapshotSet()) {
    if (!MayBeStale()) DeclareRead(definition_, shape_);
    MakeRoomForDescriptors();
    needed_write_clock_ = LastWriteTo(shape_);
    mark_ = mark;
  }
  return needed_write_clock_;
}

// Returns the generation that has caught up.
uint64_t LiveIndex::CatchUp() {
  const uint64_t needed = NeededWriteClock();
  for (std::optional<uint64_t> awaited_shape;;) {
    CheckCommitted(definition_);
    if (!MayBeStale()) CheckNoOwnWrites(definition_, shape_);
    const Standing standing = Look();
    if (standing.state == State::kFollowing &&
        (standing.write_clock >= needed || IsRecentEnough(standing))) {
      if (standing.shape == shape_.fingerprint) return standing.generation;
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
      if (entry->error[0] != '\0')
        Refuse(entry->sqlstate, "the Rockhop index \"{}\" cannot answer: {}", name_, entry->error);
    }
  }
}

void LiveIndex::Open(uint64_t generation) {
  open_.reset();
  if (!HeldPermit::AnyIsFree() || HoldsManyDescriptors()) {
    for (const auto& other : KnownIndexes()) other.second->open_.reset();
  }
  MakeRoomForDescriptors();
  open_ = std::make_shared<OpenIndex>(definition_.id, generation);
}

std::shared_ptr<OpenIndex> LiveIndex::Query(const std::function<void(Db&)>& ask) {
  for (bool reloaded = false;;) {
    const uint64_t generation = CatchUp();
    Status status;
    try {
      if (!open_ || open_->generation != generation) Open(generation);
      ask(*open_->db);
    } catch (const Error& error) {
      status = error.status();
    }
    AccountForDescriptors();
    CheckForInterrupts();
    const Standing standing = Look();
    if (standing.generation != generation) continue;
    if (IsDamage(status) && !std::exchange(reloaded, true)) {
      Report(LOG,
             fmt::format("Rockhop index \"{}\": {}; loading it again", name_, status.message()));
      AskForLoad(definition_.id, generation);
      continue;
    }
    if (status.code() == Code::kIoError) open_.reset();
    Check(status);
    if (!MayBeStale()) CheckNotPastSnapshot(definition_, standing.newest_xid);
    return open_;
  }
}

}  // namespace rockhop::postgres
