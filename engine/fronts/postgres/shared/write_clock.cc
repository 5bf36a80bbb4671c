#include "engine/fronts/postgres/shared/write_clock.h"

#include <algorithm>
#include <atomic>

#include "engine/fronts/postgres/shared/registry.h"

namespace rockhop::postgres {
namespace {

// Tables whose oids lie a multiple of this apart share a bucket, and so wait for each other.
constexpr uint32_t kBuckets = 16381;
// The bucket that stands for every table.
constexpr uint32_t kEveryTable = kBuckets;

struct Bucket {
  std::atomic<uint64_t> stamp;
  std::atomic<uint32_t> committing;
};

// The buckets that one transaction has written to.
class Written {
 public:
  std::span<const uint32_t> buckets() const { return {buckets_, count_}; }

  void Add(uint32_t bucket) {
    if (count_ == std::size(buckets_)) {
      count_ = 0;
      bucket = kEveryTable;
    }
    buckets_[count_++] = bucket;
  }

 private:
  uint32_t buckets_[64] = {};
  size_t count_ = 0;
};

struct PreparedTransaction {
  TransactionId xid = InvalidTransactionId;
  Written written;
};

// The prepared transactions follow it. The registry's lock guards them.
struct WriteClock {
  std::atomic<uint64_t> now;
  std::atomic<uint32_t> prepared;
  Bucket buckets[kBuckets + 1];
};

WriteClock* write_clock = nullptr;
ExecutorEnd_hook_type next_executor_end = nullptr;
Written committing;  // By this process.
bool writes_were_uncounted = false;

// Each connection may be about to prepare one more.
size_t MostPrepared() { return max_prepared_xacts == 0 ? 0 : max_prepared_xacts + MaxBackends; }

std::span<PreparedTransaction> PreparedSlots() {
  return {reinterpret_cast<PreparedTransaction*>(write_clock + 1), MostPrepared()};
}

// Requires: the registry's lock.
std::span<PreparedTransaction> PreparedTransactions() {
  return PreparedSlots().first(write_clock->prepared);
}

uint32_t BucketOfTable(Oid table) {
  return (uint64_t{table} + murmurhash32(MyDatabaseId)) % kBuckets;
}

Written WrittenTables() {
  Written written;
  if (!TransactionIdIsValid(GetTopTransactionIdIfAny())) return written;
  if (writes_were_uncounted || !pgstat_track_counts) written.Add(kEveryTable);
  const PgStat_SubXactStatus* const counts = Call([] { return pgstat_get_xact_stack_level(1); });
  for (const PgStat_TableXactStatus* table = counts->first; table != nullptr; table = table->next) {
    const Oid oid = TableOfCounts(*table->parent);
    if (!IsCatalogRelationOid(oid)) written.Add(BucketOfTable(oid));
  }
  return written;
}

void StampBuckets(const Written& written) {
  if (written.buckets().empty()) return;
  const uint64_t now = ++write_clock->now;
  for (const uint32_t bucket : written.buckets()) {
    std::atomic<uint64_t>& stamp = write_clock->buckets[bucket].stamp;
    uint64_t known = stamp;
    while (known < now && !stamp.compare_exchange_weak(known, now)) continue;
  }
}

void StampEndedTransactions() {
  if (write_clock->prepared == 0) return;
  std::vector<TransactionId> xids;
  {
    const Registry registry(LW_SHARED);
    for (const PreparedTransaction& prepared : PreparedTransactions()) xids.push_back(prepared.xid);
  }
  for (const TransactionId xid : xids) {
    if (Call([&] { return TransactionIdIsInProgress(xid); })) continue;
    const Registry registry;
    const std::span<PreparedTransaction> all = PreparedTransactions();
    const auto ended = std::ranges::find(all, xid, &PreparedTransaction::xid);
    if (ended == all.end()) continue;
    StampBuckets(ended->written);
    *ended = all.back();
    --write_clock->prepared;
  }
}

void AddPrepared(TransactionId xid, const Written& written) {
  if (written.buckets().empty() || MostPrepared() == 0) return;
  for (;;) {
    StampEndedTransactions();
    const Registry registry;
    if (std::ranges::count(PreparedTransactions(), xid, &PreparedTransaction::xid) > 0) return;
    if (write_clock->prepared == MostPrepared()) continue;
    PreparedSlots()[write_clock->prepared] = {xid, written};
    ++write_clock->prepared;
    return;
  }
}

// Nothing that it does after the commit can fail.
void OnWritingTransaction(XactEvent event, void* /*argument*/) {
  if (event == XACT_EVENT_PRE_PREPARE)
    Enter([] { AddPrepared(GetTopTransactionIdIfAny(), WrittenTables()); });
  if (event == XACT_EVENT_PRE_COMMIT) {
    Enter([] { committing = WrittenTables(); });
    for (const uint32_t bucket : committing.buckets()) ++write_clock->buckets[bucket].committing;
  }
  if (event != XACT_EVENT_COMMIT && event != XACT_EVENT_ABORT && event != XACT_EVENT_PREPARE)
    return;
  writes_were_uncounted = false;
  if (committing.buckets().empty()) return;
  StampBuckets(committing);
  for (const uint32_t bucket : committing.buckets()) --write_clock->buckets[bucket].committing;
  committing = {};
}

void OnExecutorEnd(QueryDesc* query) {
  NoteWhetherWritesAreCounted();
  (next_executor_end != nullptr ? next_executor_end : standard_ExecutorEnd)(query);
}

// A commit that is under way may be visible already, and is covered by the next tick.
uint64_t LastWriteToBucket(uint32_t number) {
  const Bucket& bucket = write_clock->buckets[number];
  return bucket.committing > 0 ? ++write_clock->now : bucket.stamp.load();
}

}  // namespace

size_t WriteClockBytes() {
  return sizeof(WriteClock) + MostPrepared() * sizeof(PreparedTransaction);
}

void AttachWriteClock() {
  bool found = false;
  write_clock =
      static_cast<WriteClock*>(ShmemInitStruct("rockhop write clock", WriteClockBytes(), &found));
  if (found) return;
  std::construct_at(write_clock);
  std::ranges::uninitialized_value_construct(PreparedSlots());
}

void WatchWrites() {
  next_executor_end = std::exchange(ExecutorEnd_hook, OnExecutorEnd);
  Call([] { RegisterXactCallback(OnWritingTransaction, nullptr); });
}

ClockReading ReadWriteClock() {
  return {.time = write_clock->now,
          .ended_transactions = CountEndedTransactions(),
          .by_count = RecoveryInProgress()};
}

ClockReading LastWriteTo(const Shape& shape) {
  StampEndedTransactions();
  uint64_t last = LastWriteToBucket(kEveryTable);
  for (const Member& member : shape.members)
    last = std::max(last, LastWriteToBucket(BucketOfTable(member.table)));
  return {.time = last, .ended_transactions = CountEndedTransactions()};
}

void NotePreparedTransactions() {
  if (MostPrepared() == 0) return;
  Written everything;
  everything.Add(kEveryTable);
  Call([] {
    PushActiveSnapshot(GetTransactionSnapshot());
    SPI_connect();
    SPI_execute("SELECT transaction FROM pg_catalog.pg_prepared_xact()", /*read_only=*/true, 0);
  });
  for (uint64_t row = 0; row < SPI_processed; ++row) {
    bool is_null = false;
    AddPrepared(DatumGetTransactionId(
                    ColumnOf(SPI_tuptable->vals[row], 1, SPI_tuptable->tupdesc, &is_null)),
                everything);
  }
  Call([] {
    SPI_finish();
    PopActiveSnapshot();
  });
}

void NoteWhetherWritesAreCounted() {
  if (!pgstat_track_counts) writes_were_uncounted = true;
}

}  // namespace rockhop::postgres
