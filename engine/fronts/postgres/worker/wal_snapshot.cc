#include "engine/fronts/postgres/worker/wal_snapshot.h"

#include "engine/fronts/postgres/shared/definitions.h"
#include "engine/fronts/postgres/shared/write_clock.h"

namespace rockhop::postgres {

// If the last record has filled its page, the next one's place is behind a header that nobody has
// written.
XLogRecPtr EndOfWal() {
  const XLogRecPtr next = GetXLogInsertRecPtr();
  if (XLogSegmentOffset(next, wal_segment_size) == SizeOfXLogLongPHD)
    return next - SizeOfXLogLongPHD;
  if (next % XLOG_BLCKSZ == SizeOfXLogShortPHD) return next - SizeOfXLogShortPHD;
  return next;
}

uint64_t WideXid(TransactionId xid) {
  const uint64_t next = U64FromFullTransactionId(ReadNextFullTransactionId());
  const uint32_t age = static_cast<uint32_t>(next) - xid;
  return next - age;
}

WalSnapshot WalSnapshot::Take() {
  WalSnapshot moment{};
  moment.write_clock = ReadWriteClock();
  moment.time = GetCurrentTimestamp();
  Call([] { PushActiveSnapshot(GetLatestSnapshot()); });
  moment.snapshot = GetActiveSnapshot();
  moment.catalog_changes = CatalogChanges();
  moment.end = EndOfWal();
  // Under synchronous_commit = off, a commit is seen before it is flushed.
  Call([&] { XLogFlush(moment.end); });
  return moment;
}

bool WalSnapshot::Sees(TransactionId xid) const {
  return !Call([&] { return XidInMVCCSnapshot(xid, snapshot); });
}

}  // namespace rockhop::postgres
