#include "engine/fronts/postgres/worker/wal_snapshot.h"

#include "engine/base/timing.h"
#include "engine/fronts/postgres/shared/definitions.h"
#include "engine/fronts/postgres/shared/write_clock.h"

namespace rockhop::postgres {

// If the last record has filled its page, the next one's place is behind a header that nobody has
// written.
XLogRecPtr EndOfWal() {
  if (RecoveryInProgress()) return GetXLogReplayRecPtr(nullptr);
  const XLogRecPtr next = GetXLogInsertRecPtr();
  if (XLogSegmentOffset(next, wal_segment_size) == SizeOfXLogLongPHD)
    return next - SizeOfXLogLongPHD;
  if (next % XLOG_BLCKSZ == SizeOfXLogShortPHD) return next - SizeOfXLogShortPHD;
  return next;
}

bool WalReaches(XLogRecPtr place) {
  constexpr std::chrono::seconds kLongestStandstill{3};
  constexpr std::chrono::milliseconds kTimeBetweenLooks{10};
  XLogRecPtr end = EndOfWal();
  Clock::time_point deadline = Clock::now() + kLongestStandstill;
  while (end < place && RecoveryInProgress() && Clock::now() < deadline) {
    Rest(kTimeBetweenLooks);
    const XLogRecPtr before = std::exchange(end, EndOfWal());
    if (end != before) deadline = Clock::now() + kLongestStandstill;
  }
  return end >= place;
}

TimeLineID CurrentTimeline() {
  if (!RecoveryInProgress()) return GetWALInsertionTimeLine();
  TimeLineID timeline = 0;
  GetXLogReplayRecPtr(&timeline);
  return timeline;
}

// A standby does not tell transactions from subtransactions, and lists all as the latter.
std::span<const TransactionId> RunningXids(::Snapshot snapshot) {
  if (snapshot->takenDuringRecovery)
    return {snapshot->subxip, static_cast<size_t>(snapshot->subxcnt)};
  return {snapshot->xip, snapshot->xcnt};
}

uint64_t WideXid(TransactionId xid) {
  const uint64_t next = U64FromFullTransactionId(ReadNextFullTransactionId());
  const uint32_t age = static_cast<uint32_t>(next) - xid;
  return next - age;
}

WalSnapshot WalSnapshot::Take() {
  WalSnapshot moment{};
  moment.clock = ReadWriteClock();
  moment.time = GetCurrentTimestamp();
  Call([] { PushActiveSnapshot(GetLatestSnapshot()); });
  moment.snapshot = GetActiveSnapshot();
  moment.catalog_changes = CatalogChanges();
  const bool is_primary = !RecoveryInProgress();
  moment.end = EndOfWal();
  // Under synchronous_commit = off, a commit is seen before it is flushed.
  if (is_primary) Call([&] { XLogFlush(moment.end); });
  return moment;
}

bool WalSnapshot::Sees(TransactionId xid) const {
  return !Call([&] { return XidInMVCCSnapshot(xid, snapshot); });
}

}  // namespace rockhop::postgres
