#include "engine/fronts/postgres/worker/follower.h"

#include "engine/fronts/postgres/shared/message_encoding.h"
#include "engine/fronts/postgres/shared/preparation.h"
#include "engine/fronts/postgres/worker/edge_changes.h"
#include "engine/fronts/postgres/worker/loader.h"

namespace rockhop::postgres {
namespace {

constexpr std::chrono::seconds kTimeBetweenLooksAtFiles{1};
// A change costs about as much as loading so many edges.
constexpr uint64_t kEdgesPerChange = 4;
constexpr uint64_t kFewChanges = 10'000;
// The other indexes wait meanwhile. It is long enough for a connection that holds the lock, and is
// waiting for this index, to see the deadlock.
constexpr char kLongestLockWait[] = "30ms";

}  // namespace

// A loader may be left from an earlier worker.
Follower::Follower(Entry& entry, WorkerEntry& worker, ServedIndexes& served)
    : entry_(entry), worker_(worker), id_(entry.id), stored_(entry, served) {
  const Registry registry;
  registry.BeginGeneration(entry_, State::kStarting);
  if (entry_.loader != 0) kill(entry_.loader, SIGTERM);
}

bool Follower::Attempt(const std::function<void()>& work) {
  const std::optional<Refusal> failure = TryInSubtransaction([&] {
    try {
      work();
    } catch (const IndexIsGone&) {
      stage_ = Stage::kGone;
      Refuse(ERRCODE_UNDEFINED_OBJECT, "its table has been dropped");
    }
  });
  if (failure) NoteFailure(*failure);
  return !failure;
}

bool Follower::AttemptWithoutWaiting(const std::function<void()>& work) {
  const auto set_busy_with = [&](const IndexId& id) {
    const Registry registry;
    worker_.busy_with = id;
  };
  set_busy_with(id_);
  const bool done = Attempt([&] {
    const int settings_level = Call(NewGUCNestLevel);
    Call([] {
      set_config_option("lock_timeout", kLongestLockWait, PGC_USERSET, PGC_S_OVERRIDE,
                        GUC_ACTION_SAVE, /*changeVal=*/true, ERROR, /*is_reload=*/false);
    });
    work();
    CheckForInterrupts();  // The timeout may have struck just as a lock was granted.
    Call([&] { AtEOXact_GUC(/*isCommit=*/true, settings_level); });
  });
  set_busy_with({});
  return done;
}

// Queries do not hear of a first failure of the files, which opening them again often mends.
void Follower::NoteFailure(const Refusal& failure) {
  if (stage_ == Stage::kGone) return;
  if (failure.sqlstate == ERRCODE_LOCK_NOT_AVAILABLE) return retry_.StandBack();
  retry_.NoteFailure();
  Report(LOG, fmt::format("Rockhop index {}: {}", id_.Name(), failure.message));
  const bool is_loaded = stage_ == Stage::kLoaded;
  const bool is_damaged = failure.sqlstate == ERRCODE_INDEX_CORRUPTED;
  const bool may_mend = is_loaded && tables_ && !stored_.is_open() && retry_.failures() == 1;
  const bool keeps_failing = retry_.failures() >= RetryClock::kFailuresThatCostTheWal;
  if (!is_loaded || !tables_ || is_damaged || keeps_failing) Discard();
  if (!may_mend) FailQueries(failure, ticket_);
}

void Follower::FailQueries(const Refusal& failure, uint64_t ticket) {
  {
    const Registry registry;
    entry_.Fail(failure, ticket);
    is_awaited_ = entry_.answered < ticket_;
  }
  Registry::Announce();
}

void Follower::Resume(XLogRecPtr confirmed) {
  ReadShape(confirmed);
  if (!tables_) return;
  if (!stored_.Resume(tables_->shape().fingerprint, confirmed)) return Discard();
  stage_ = Stage::kLoaded;
  collected_from_ = stored_.least_position();
  Attempt([&] { LookAfterFiles(); });
  if (stored_.is_open()) collected_from_ = stored_.position();
}

void Follower::Discard() {
  if (stage_ != Stage::kGone) stage_ = Stage::kUnloaded;
  loader_.Stop();
  stored_.Discard();
  unpublished_load_.reset();
  followed_ = InvalidXLogRecPtr;
  due_.Clear();
  newest_due_ = InvalidTransactionId;
  has_unknown_ = false;
  bad_.Clear();
  must_recheck_bad_ = false;
}

void Follower::BeforeSnapshot() {
  bool is_damaged = false;
  {
    const Registry registry;
    ticket_ = entry_.taken = entry_.asked;
    is_awaited_ = entry_.answered < ticket_;
    is_damaged = std::exchange(entry_.damaged, false);
  }
  if (is_damaged) Discard();
  if (stage_ == Stage::kLoading && !loader_.IsRunning()) TakeLoad();
  if (stage_ != Stage::kLoaded) return;
  const bool is_due = stored_.is_open() ? Clock::now() >= next_look_at_files_ : MayTry();
  if (is_due) Attempt([&] { LookAfterFiles(); });
}

void Follower::LookAfterFiles() {
  next_look_at_files_ = Clock::now() + kTimeBetweenLooksAtFiles;
  if (stored_.HasLostStamp()) return Discard();
  if (stored_.is_open() && stored_.ClaimsNewBudget()) stored_.Close();
  if (!stored_.is_open() && !stored_.Reopen()) Discard();
}

void Follower::TakeLoad() {
  LoadOutcome outcome;
  {
    const Registry registry(LW_SHARED);
    outcome = entry_.load;
  }
  if (!outcome.error.empty()) {
    Report(LOG, fmt::format("Rockhop index {}: {}", id_.Name(), outcome.error.message));
    Discard();
    retry_.NoteFailure();
    return FailQueries({outcome.error.sqlstate, outcome.error.message}, load_ticket_);
  }
  if (!outcome.coverage || outcome.coverage->shape != tables_->shape().fingerprint) {
    Discard();
    return retry_.Pause();
  }
  const bool opened = Attempt([&] {
    TakeBadRows(id_, [&](const KeyPair& ends) { bad_.Add({Change::kRecheck, ends}); });
    if (!stored_.OpenAfterLoad()) Refuse(ERRCODE_IO_ERROR, "its files are gone");
  });
  if (!opened) return;
  stage_ = Stage::kLoaded;
  must_recheck_bad_ = !bad_.empty();
  if (bad_.empty()) unpublished_load_ = outcome.coverage;
  retry_.NoteSuccess();
}

// Tables that cannot be followed are read again when a catalog changes, or a query asks.
void Follower::ReadShape(XLogRecPtr decoded) {
  const uint64_t catalog_changes = CatalogChanges();
  const bool has_changed = catalog_changes != catalog_changes_;
  catalog_changes_ = catalog_changes;
  if (!has_changed && (tables_ || !MayTry())) return;
  Attempt([&] {
    const bool is_first = !tables_ && XLogRecPtrIsInvalid(collected_from_);
    if (!RefreshTables()) return;
    collected_from_ = decoded;
    early_.Clear();
    retry_.NoteSuccess();
    if (!is_first) Discard();
  });
}

// Returns whether the shape is new. If it fails, the follower has no tables.
bool Follower::RefreshTables() {
  if (!tables_) {
    tables_ = std::make_unique<EdgeTables>(id_);
    return true;
  }
  std::unique_ptr<EdgeTables> tables = std::move(tables_);
  const bool is_new = tables->Refresh();
  tables_ = std::move(tables);
  return is_new;
}

// The shape is read after the snapshot is taken, so that it knows every table that has a change
// before then.
std::optional<Decoder::Subscriber> Follower::Subscribe(const WalSnapshot& moment,
                                                       XLogRecPtr decoded) {
  if (stage_ != Stage::kGone) ReadShape(decoded);
  if (!tables_) return std::nullopt;
  const auto route = [this, &moment](const Change& change) { Route(change, moment); };
  if (!early_.empty()) early_.Drain(route);
  return Decoder::Subscriber{&tables_->shape(), route};
}

void Follower::Route(const Change& change, const WalSnapshot& moment) {
  if (change.commit < collected_from_) return;
  if (!moment.Sees(change.xid)) return early_.Add(change);
  if (stage_ == Stage::kUnloaded) return;  // The load will see it.
  if (change.kind == Change::kUnknown) has_unknown_ = true;
  if (!has_unknown_) due_.Add(change);
  if (!TransactionIdIsValid(newest_due_) || TransactionIdFollows(change.xid, newest_due_))
    newest_due_ = change.xid;
}

bool Follower::NeedsLoad() const {
  return has_unknown_ || due_.size() > kFewChanges + stored_.edges() / kEdgesPerChange;
}

// Changes may come faster than loads. Queries then still get each load for a moment.
void Follower::GiveUpForLoad() {
  if (!unpublished_load_) return Discard();
  Publish(*unpublished_load_, load_ticket_);
  retry_.StandBack();
}

void Follower::CatchUp(const WalSnapshot& moment, XLogRecPtr position) {
  if (stage_ != Stage::kLoaded || !stored_.is_open() || !MayTry()) return;
  if (NeedsLoad()) return GiveUpForLoad();
  if (!due_.empty() || must_recheck_bad_) {
    bool has_same_shape = false;
    if (!AttemptWithoutWaiting([&] { has_same_shape = Apply(position); })) return;
    if (!has_same_shape) {
      tables_.reset();
      return Discard();
    }
  }
  if (!stored_.is_stamped() && bad_.empty()) {
    if (!Attempt([&] { stored_.Stamp({tables_->shape().fingerprint, moment.end}, position); }))
      return;
  }
  followed_ = position;
  Publish(moment.CoverageOf(tables_->shape()), ticket_);
  retry_.NoteSuccess();
}

// The changes stay until all are applied, since they may be applied twice. Returns false if the
// tables have another shape.
bool Follower::Apply(XLogRecPtr position) {
  unpublished_load_.reset();
  if (TransactionIdIsValid(newest_due_)) {
    const uint64_t newest_xid = WideXid(newest_due_);
    const Registry registry;
    entry_.RaiseNewestXid(newest_xid);
  }
  bad_.ForEach([&](const Change& recheck) { due_.Add(recheck); });
  bad_.Clear();
  must_recheck_bad_ = false;
  EdgeChanges changes(tables_->definition().directed);
  bool has_same_shape = true;
  const auto commit = [&](XLogRecPtr reached) {
    std::optional<Batch> batch =
        changes.Take(*tables_, [&](const KeyPair& ends, const Result<Length>& weight) {
          NoteBadRow(ends, weight.status());
        });
    has_same_shape = batch.has_value();
    if (batch) stored_.Commit(std::move(*batch), reached);
  };
  due_.ForEach([&](const Change& change) {
    if (!has_same_shape) return;
    changes.Add(change);
    if (changes.cost() < stored_.MaxBatchCost() / 2) return;
    Registry().BeginGeneration(entry_, State::kLoading);
    commit(InvalidXLogRecPtr);
  });
  if (has_same_shape) commit(position);
  due_.Clear();
  newest_due_ = InvalidTransactionId;
  return has_same_shape;
}

void Follower::NoteBadRow(const KeyPair& ends, const Status& cause) {
  if (bad_.empty()) {
    first_bad_ = ToDatabaseMessage(cause.message());
    Registry().BeginGeneration(entry_, State::kLoading);
  }
  if (stored_.is_stamped()) stored_.Unstamp();
  bad_.Add({Change::kRecheck, ends});
}

void Follower::Publish(const Coverage& coverage, uint64_t ticket) {
  const Registry registry;
  entry_.standing.coverage = coverage;
  unpublished_load_.reset();
  if (!bad_.empty()) return entry_.Fail({ERRCODE_DATA_EXCEPTION, first_bad_}, ticket);
  entry_.error.message[0] = '\0';
  entry_.answered = std::max(entry_.answered, ticket);
  entry_.standing.state = entry_.damaged ? State::kLoading : State::kFollowing;
}

std::optional<XLogRecPtr> Follower::SlotLimit() const {
  if (!stored_.is_stamped()) return std::nullopt;
  return stored_.durable_position();
}

bool Follower::CanSync() const {
  return stored_.is_stamped() && stored_.is_open() && followed_ > stored_.durable_position();
}

void Follower::Sync() {
  Attempt([&] { stored_.Sync(followed_); });
}

bool Follower::WantsLoad(XLogRecPtr position) {
  const bool is_queued = stage_ == Stage::kUnloaded && tables_ && MayTry();
  SetLoadIsQueued(is_queued);
  if (!is_queued) return false;
  const bool has_loader = loader_.IsRunning();
  const Registry registry(LW_SHARED);
  return position >= collected_from_ && !has_loader && entry_.loader == 0;
}

// Returns its generation.
uint64_t Follower::BeginLoad() {
  const Registry registry;
  registry.BeginGeneration(entry_, State::kLoading);
  entry_.load = {};
  return entry_.standing.generation;
}

bool Follower::StartLoad() {
  if (!loader_.Start("loader", {id_, BeginLoad()})) return false;
  NoteLoadHasBegun();
  return true;
}

void Follower::LoadHere() {
  BeginLoad();
  NoteLoadHasBegun();
  LoadTables(entry_);
  SetLatch(MyLatch);
}

void Follower::NoteLoadHasBegun() {
  stage_ = Stage::kLoading;
  load_ticket_ = ticket_;
  SetLoadIsQueued(false);
}

// Only the worker writes the flag, so it reads it without the lock.
void Follower::SetLoadIsQueued(bool is_queued) {
  if (entry_.load_is_queued == is_queued) return;
  const Registry registry;
  entry_.load_is_queued = is_queued;
}

// If the definition cannot be removed, the next create_index does it.
void Follower::RetireIfGone() {
  if (stage_ != Stage::kGone) return;
  InTransaction([&] {
    Discard();
    if (RecoveryInProgress()) return;
    AttemptWithoutWaiting([&] {
      LockDefinitions();
      if (const std::optional<Definition> definition = FindDefinition(id_))
        RemoveDefinition(*definition);
      Call([] { PushActiveSnapshot(GetTransactionSnapshot()); });
      UndoUnneededPreparations();
      Call(PopActiveSnapshot);
    });
  });
  const Registry registry;
  entry_.dropped = true;
}

}  // namespace rockhop::postgres
