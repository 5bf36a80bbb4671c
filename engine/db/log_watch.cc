#include "engine/db/log_watch.h"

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
  board_ = std::make_unique<NewsBoard>(folder.held(), folder.identity(), false);
  if (!board_->present()) return;
  removals_ = Read().removals;
  mapped_ = board_.get();
}

std::optional<wal::LogEnd> LogWatch::Start(Replica& replica, const Attendance& attendance) {
  const bool has_writer = board_->present() && attendance.HasAnother(Attendance::kWriter);
  const News news = Read();
  std::optional<wal::LogEnd> end =
      replica.CatchUp(news, has_writer ? news.acknowledged : wal::Scanner::kWholeLog);
  caught_up_at_ = news.count;
  return end;
}

// An index of format version 1 has no news until a writer of this release opens it. Till then, the
// size of its log tells.
void LogWatch::CatchUp(Replica& replica, const IndexFolder& folder,
                       const std::function<void()>& poll) {
  if (!board_->present()) {
    if (replica.failure().ok() && LogIsAsItWas(folder, replica.place())) return;
    caught_up_at_ = UINT64_MAX;
    Map(folder);
  }
  if (!MayBeBehind()) return;
  const News news = Read();
  const bool told = board_->present() && news.acknowledged > 0;
  replica.CatchUp(news, told ? news.acknowledged : wal::Scanner::kWholeLog, poll);
  caught_up_at_ = news.count;
}

}  // namespace rockhop
