#include "engine/db/follow/log_watch.h"

namespace rockhop {
namespace {

// Whether the segment that a replica has read to its end is still that long, or has gone with the
// whole index.
bool LogIsAsItWas(const IndexFolder& folder, const wal::LogEnd& place) {
  const Files& files = folder.log_files();
  const Result<uint64_t> size =
      Guard([&] { return files.Size(wal::SegmentPath(folder.log_path(), place.start.segment)); });
  if (size.ok()) return *size == place.offset;
  const Result<bool> gone = Guard([&] { return files.List(folder.log_path()).empty(); });
  return !gone.ok() || *gone;
}

}  // namespace

LogWatch::LogWatch(const IndexFolder& folder) { Map(folder); }

void LogWatch::Map(const IndexFolder& folder) {
  counter_file_ = std::make_unique<CommitCounterFile>(folder.held(), folder.identity(), false);
  if (!counter_file_->present()) return;
  removals_ = Read().removals;
  mapped_ = counter_file_.get();
}

std::optional<wal::LogEnd> LogWatch::Start(Replica& replica, const OpenerLocks& openers) {
  const bool has_writer = counter_file_->present() && openers.HasAnother(OpenerLocks::kWriter);
  const CommitCounters posted = Read();
  std::optional<wal::LogEnd> end =
      replica.CatchUp(posted, has_writer ? posted.acknowledged : wal::Scanner::kWholeLog);
  caught_up_at_ = posted.count;
  return end;
}

// An index of format version 1 has no news until a writer of this release opens it. Till then, the
// size of its log tells.
void LogWatch::CatchUp(Replica& replica, const IndexFolder& folder,
                       const std::function<void()>& poll) {
  if (!counter_file_->present()) {
    if (replica.failure().ok() && LogIsAsItWas(folder, replica.place())) return;
    caught_up_at_ = UINT64_MAX;
    Map(folder);
  }
  if (!MayBeBehind()) return;
  const CommitCounters posted = Read();
  const bool told = counter_file_->present() && posted.acknowledged > 0;
  replica.CatchUp(posted, told ? posted.acknowledged : wal::Scanner::kWholeLog, poll);
  caught_up_at_ = posted.count;
}

}  // namespace rockhop
