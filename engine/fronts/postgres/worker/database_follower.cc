#include "engine/fronts/postgres/worker/database_follower.h"

#include <algorithm>

#include "engine/fronts/postgres/shared/slot.h"
#include "engine/fronts/postgres/worker/standby.h"

namespace rockhop::postgres {
namespace {

// Each load is one of the server's background workers. With two, a long one holds up no other.
constexpr ptrdiff_t kMostLoadsAtOnce = 2;
// The indexes are synced in turn, each about once a second. Many of them take longer, since queries
// that wait for a round wait for its sync too.
constexpr std::chrono::milliseconds kTimeToSyncAll{1000};
constexpr std::chrono::milliseconds kLeastTimeBetweenSyncs{100};

}  // namespace

DatabaseFollower::DatabaseFollower(WorkerEntry& worker)
    : worker_(worker), server_(Registry::Channels(), worker.offers, served_) {}

void DatabaseFollower::StopAnswering() {
  {
    const Registry registry;
    for (const Follower& follower : followers_) {
      Entry& entry = follower.entry();
      const bool has_failed = entry.standing.state == State::kFailed;
      registry.BeginGeneration(entry, has_failed ? State::kFailed : State::kStarting);
    }
  }
  server_.Stop();
}

bool DatabaseFollower::Begin() {
  TakeOnNewIndexes();
  if (followers_.empty()) return false;
  StoredIndex::RemoveRetiredFiles();
  if (RecoveryInProgress()) MarkIndexesAsTheStandbys();
  InTransaction([&] {
    if (const std::optional<XLogRecPtr> confirmed = AcquireSlot()) {
      for (Follower& follower : followers_) follower.Resume(*confirmed);
    } else {
      for (Follower& follower : followers_) follower.Discard();
      CreateSlot(followers_.front().entry().id);
    }
    decoder_ = std::make_unique<Decoder>();
  });
  return true;
}

void DatabaseFollower::TakeOnNewIndexes() {
  std::vector<Entry*> added;
  {
    const Registry registry;
    for (Entry& entry : registry.entries()) {
      if (entry.id.database != MyDatabaseId || entry.dropped || entry.standing.worker != 0)
        continue;
      entry.standing.worker = MyProcPid;
      added.push_back(&entry);
    }
  }
  for (Entry* const entry : added) followers_.emplace_back(*entry, worker_, served_);
}

void DatabaseFollower::LetGoOfDroppedIndexes() {
  for (auto follower = followers_.begin(); follower != followers_.end();) {
    follower->RetireIfGone();
    Entry& entry = follower->entry();
    if (const Registry registry(LW_SHARED); !entry.dropped) {
      ++follower;
      continue;
    }
    InTransaction([&] { follower->Discard(); });
    follower = followers_.erase(follower);
    const Registry registry;
    entry.standing.worker = 0;
    registry.WakeLauncher();
  }
}

void DatabaseFollower::Round() {
  TakeOnNewIndexes();
  if (!knows_prepared_transactions_ && !RecoveryInProgress()) {
    InTransaction(NotePreparedTransactions);
    knows_prepared_transactions_ = true;
  }
  InTransaction([&] { CatchUp(); });
  if (Clock::now() >= next_sync_) InTransaction([&] { AdvanceSlot(); });
  LetGoOfDroppedIndexes();
  StartLoads();
  const Registry registry;
  worker_.failures = 0;
}

// The indexes that have the least to do go first.
void DatabaseFollower::CatchUp() {
  for (Follower& follower : followers_) follower.BeforeSnapshot();
  WalSnapshot moment = WalSnapshot::Take();
  if (!knows_prepared_transactions_) moment.clock.by_count = true;
  Call(AcceptInvalidationMessages);
  std::vector<Decoder::Subscriber> subscribers;
  for (Follower& follower : followers_) {
    if (auto subscriber = follower.Subscribe(moment, decoder_->end()))
      subscribers.push_back(std::move(*subscriber));
  }
  decoder_->Read(moment, subscribers);
  followers_.sort([](const Follower& a, const Follower& b) { return a.backlog() < b.backlog(); });
  for (Follower& follower : followers_) {
    if (follower.backlog() > 0) Registry::Announce();
    follower.CatchUp(moment, decoder_->seen_end());
  }
  Registry::Announce();
  Call(PopActiveSnapshot);
}

// It moves also while the tables are idle, so that the server can drop its WAL.
void DatabaseFollower::AdvanceSlot() {
  Follower* last = nullptr;
  for (Follower& follower : followers_) {
    if (follower.CanSync() && (last == nullptr || follower.SlotLimit() < last->SlotLimit()))
      last = &follower;
  }
  if (last != nullptr) last->Sync();
  XLogRecPtr position = decoder_->seen_end();
  for (const Follower& follower : followers_)
    position = std::min(position, follower.SlotLimit().value_or(position));
  if (position > MyReplicationSlot->data.confirmed_flush)
    Call([&] { LogicalConfirmReceivedLocation(position); });
  const auto indexes = std::max<ptrdiff_t>(std::ssize(followers_), 1);
  next_sync_ = Clock::now() + std::max(kTimeToSyncAll / indexes, kLeastTimeBetweenSyncs);
}

void DatabaseFollower::StartLoads() {
  ptrdiff_t running = std::ranges::count_if(followers_, &Follower::IsLoading);
  for (Follower& follower : followers_) {
    if (!follower.WantsLoad(decoder_->seen_end()) || running >= kMostLoadsAtOnce) continue;
    if (follower.StartLoad()) {
      ++running;
    } else if (running == 0) {
      return follower.LoadHere();
    }
  }
}

bool DatabaseFollower::IsAsked() const {
  const Registry registry(LW_SHARED);
  return std::ranges::any_of(registry.entries(), [](const Entry& entry) {
    return entry.id.database == MyDatabaseId && !entry.dropped && entry.asked > entry.taken;
  });
}

}  // namespace rockhop::postgres
