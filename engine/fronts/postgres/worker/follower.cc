#include "engine/fronts/postgres/worker/follower.h"

#include <filesystem>
#include <thread>

#include "engine/fronts/postgres/shared/message_encoding.h"
#include "engine/fronts/postgres/shared/preparation.h"
#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/shared/slot.h"
#include "engine/fronts/postgres/shared/write_clock.h"
#include "engine/fronts/postgres/worker/edge_changes.h"
#include "engine/fronts/postgres/worker/provenance_file.h"

namespace rockhop::postgres {
namespace {

constexpr std::chrono::seconds kTimeBetweenConfirmations{1};
// A change costs about as much as loading so many edges.
constexpr uint64_t kEdgesPerChange = 4;
constexpr uint64_t kFewChanges = 10'000;

// Lets the server's interrupts through a call of the library, which may report on any thread.
class InterruptibleLoad {
 public:
  template <class Work>
  Status Run(Work work) {
    if (std::this_thread::get_id() != thread_) return {};
    try {
      work();
      return {};
    } catch (...) {
      thrown_ = std::current_exception();
      return {Code::kCancelled, "the load was stopped"};
    }
  }

  void Rethrow() const {
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  const std::thread::id thread_ = std::this_thread::get_id();
  std::exception_ptr thrown_;
};

}  // namespace

Follower::Follower(const IndexId& id, Entry& entry) : id_(id), entry_(entry) {
  InTransaction([&] {
    tables_.emplace(id);
    const std::optional<XLogRecPtr> confirmed = AcquireSlot(id);
    if (!confirmed || !Resume(*confirmed)) Discard();
    if (!confirmed) CreateSlot(id);
    decoder_.emplace(db_ ? db_->Position() : InvalidXLogRecPtr);
  });
  InTransaction(NotePreparedTransactions);
}

bool Follower::Resume(XLogRecPtr confirmed) {
  const std::optional<ProvenanceFile> stamp = ReadStamp(id_);
  if (!stamp || stamp->shape != tables_->shape().fingerprint) return false;
  const Status opened = Guard([&] { Open(); });
  if (opened.code() == Code::kNotFound || opened.code() == Code::kCorruption) return false;
  Check(opened);
  stamped_ = true;
  const XLogRecPtr position = db_->Position();
  return position >= confirmed && position >= stamp->least_position && position <= EndOfWal();
}

void Follower::Open() {
  Options options{WorkerResources()};
  options.query_during_commits = false;
  options.drop_lone_vertices = true;
  db_ = Check(Db::Open(id_.IndexPath(), options));
  edges_ = Check(db_->GetStats()).edges;
}

void Follower::Discard() {
  Registry().BeginGeneration(entry_, State::kLoading);
  db_.reset();
  RemoveStamp(id_);
  stamped_ = false;
  std::filesystem::remove_all(id_.IndexPath());
  std::filesystem::create_directories(id_.Folder());
  due_.Clear();
  bad_.Clear();
}

void Follower::Round(uint64_t ticket) {
  bool damaged = stamped_ && !HasStamp(id_);
  if (const Registry registry; std::exchange(entry_.damaged, false)) damaged = true;
  if (damaged) Discard();

  WalSnapshot moment{};
  for (bool done = false; !done;) {
    if (!db_) PrepareForLoad();
    InTransaction([&] {
      moment = WalSnapshot::Take();
      done = Follow(moment);
      Call(PopActiveSnapshot);
    });
    if (!done) Discard();
  }
  if (!stamped_ && bad_.empty()) {
    Confirm(moment);
    WriteStamp(id_, {tables_->shape().fingerprint, moment.end});
    stamped_ = true;
  }
  Publish(moment, ticket);
  if (Position(moment) > confirmed_ && Clock::now() >= next_confirmation_) Confirm(moment);
}

// Each step is a transaction of its own, so that the exclusive locks of the first two are not held
// while a B-tree is built.
void Follower::PrepareForLoad() {
  const auto step = [&](const auto& work) {
    InTransaction([&] {
      tables_->Refresh();
      Call([] { PushActiveSnapshot(GetTransactionSnapshot()); });
      work();
      Call(PopActiveSnapshot);
    });
  };
  step([] { UndoUnneededPreparations(); });
  step([&] { PrepareIdleIdentities(tables_->shape()); });
  step([&] { PrepareIdleBtrees(tables_->definition(), tables_->shape()); });
}

// The shape is checked after the moment is taken, so that it knows every table that has a change
// before then.
bool Follower::Follow(const WalSnapshot& moment) {
  if (tables_->Refresh()) return false;
  newest_due_ = InvalidTransactionId;
  has_unknown_ = false;
  const Decoder::Sink route = [&](const Change& change) { Route(change, moment); };
  early_.Drain(route);
  decoder_->Read(moment, tables_->shape(), route);
  if (!db_) return Load(moment);
  if (has_unknown_ || due_.size() > kFewChanges + edges_ / kEdgesPerChange) return false;
  return due_.empty() || Apply(moment);
}

void Follower::Route(const Change& change, const WalSnapshot& moment) {
  if (!moment.Sees(change.xid)) {
    if (early_.empty()) first_early_ = change.commit;
    early_.Add(change);
    return;
  }
  if (!db_) return;  // The load will see it.
  if (change.kind == Change::kUnknown) has_unknown_ = true;
  if (!has_unknown_) due_.Add(change);
  if (!TransactionIdIsValid(newest_due_) || TransactionIdFollows(change.xid, newest_due_))
    newest_due_ = change.xid;
}

bool Follower::Load(const WalSnapshot& moment) {
  RaiseNewestXid(moment.snapshot->xmax - 1);
  InterruptibleLoad load;
  LoadOptions options{WorkerResources()};
  options.directed = tables_->definition().directed;
  options.weighted = tables_->shape().weighted();
  options.position = Position(moment);
  options.progress = [&](const Progress& /*progress*/) {
    return load.Run(CheckForInterrupts).ok();
  };
  bool whole = false;
  const auto read = [&](EdgeSink& sink) {
    whole = tables_->ReadAll([&](const KeyPair& ends, const Result<Length>& weight) {
      if (!weight.ok()) return NoteBadRow(ends, weight.status());
      Check(sink.AddEdge(ends.source, ends.target, *weight));
    });
  };
  const Result<LoadSummary> loaded = Db::Load(
      id_.IndexPath(), [&](EdgeSink& sink) { return load.Run([&] { read(sink); }); }, options);
  load.Rethrow();
  Check(loaded.status());
  if (!whole) return false;
  Open();
  Report(LOG, fmt::format("Rockhop index \"{}\": loaded {} edges in {:.1f} s",
                          tables_->definition().name, loaded->edges, loaded->seconds));
  return true;
}

bool Follower::Apply(const WalSnapshot& moment) {
  RaiseNewestXid(newest_due_);
  bad_.Drain([&](const Change& recheck) { due_.Add(recheck); });
  EdgeChanges changes(tables_->definition().directed);
  bool same_shape = true;
  const auto commit = [&](XLogRecPtr position) {
    std::optional<Batch> batch =
        changes.Take(*tables_, [&](const KeyPair& ends, const Result<Length>& weight) {
          NoteBadRow(ends, weight.status());
        });
    same_shape = batch.has_value();
    if (!batch) return;
    // The index would skip a batch whose position is not new.
    if (position > db_->Position()) batch->SetPosition(position);
    Commit(*batch, false);
  };
  due_.Drain([&](const Change& change) {
    if (!same_shape) return;
    changes.Add(change);
    if (changes.cost() < db_->MaxBatchCost() / 2) return;
    Registry().BeginGeneration(entry_, State::kLoading);
    commit(InvalidXLogRecPtr);
  });
  if (same_shape) commit(Position(moment));
  return same_shape;
}

void Follower::NoteBadRow(const KeyPair& ends, const Status& cause) {
  if (bad_.empty()) {
    first_bad_ = ToDatabaseMessage(cause.message());
    Registry().BeginGeneration(entry_, State::kLoading);
  }
  if (std::exchange(stamped_, false)) RemoveStamp(id_);
  bad_.Add({Change::kRecheck, ends});
}

void Follower::RaiseNewestXid(TransactionId xid) {
  const uint64_t wide = WideXid(xid);
  const Registry registry;
  entry_.standing.newest_xid = std::max(entry_.standing.newest_xid, wide);
}

XLogRecPtr Follower::Position(const WalSnapshot& moment) const {
  return early_.empty() ? moment.end : first_early_;
}

void Follower::Commit(const Batch& batch, bool sync) {
  const Result<bool> written = db_->Write(batch, {.sync = sync});
  if (written.status().code() == Code::kCorruption) RemoveStamp(id_);
  Check(written.status());
}

void Follower::Publish(const WalSnapshot& moment, uint64_t ticket) {
  const Refusal bad_row{ERRCODE_DATA_EXCEPTION, bad_.empty() ? "" : first_bad_};
  const Result<Metrics> metrics = db_->GetMetrics();
  {
    const Registry registry;
    if (metrics.ok()) entry_.worker_metrics = WorkerMetrics::Of(*metrics);
    entry_.SetError(bad_row);
    entry_.failures = 0;
    entry_.answered = ticket;
    Standing& standing = entry_.standing;
    if (bad_.empty()) standing.state = entry_.damaged ? State::kLoading : State::kFollowing;
    standing.shape = tables_->shape().fingerprint;
    standing.write_clock = moment.write_clock;
    standing.as_of = moment.time;
    standing.followed = moment.end;
  }
  Registry::Announce();
}

// It moves the position also while the tables are idle, so that the server can drop its WAL.
void Follower::Confirm(const WalSnapshot& moment) {
  const XLogRecPtr position = Position(moment);
  Commit(Batch().SetPosition(position), true);
  Call([&] { LogicalConfirmReceivedLocation(position); });
  confirmed_ = position;
  next_confirmation_ = Clock::now() + kTimeBetweenConfirmations;
}

}  // namespace rockhop::postgres
