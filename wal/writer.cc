#include "wal/writer.h"

#include <utility>

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"

namespace rockhop::wal {

void CreateSegment(const Files& files, const std::string& folder, const SegmentStart& start) {
  files.WriteSynced(SegmentPath(folder, start.segment), EncodeSegmentHeader(start));
  files.SyncFolder(folder);
}

void DropSegmentsBefore(const Files& files, const std::string& folder, uint64_t segment) {
  for (const std::string& name : files.List(folder)) {
    if (SegmentNumber(name).value_or(segment) < segment)
      files.Remove(fmt::format("{}/{}", folder, name));
  }
}

Writer::Writer(Files files, std::string folder, const LogEnd& end, uint64_t segment_bytes)
    : files_(std::move(files)),
      folder_(std::move(folder)),
      segment_bytes_(segment_bytes),
      start_(end.start),
      next_sequence_(end.next_sequence) {
  if (end.offset == 0) CreateSegment(files_, folder_, start_);
  file_ = std::make_unique<AppendFile>(files_, SegmentPath(folder_, start_.segment),
                                       std::max<uint64_t>(end.offset, kSegmentHeaderBytes));
  // What another process has left in this segment is known to be on disk only after a sync.
  synced_ = start_.sequence - 1;
  if (end.torn_bytes > 0) Sync();
}

void Writer::Add(std::string_view payload) {
  if (buffer_.empty() && file_->size() >= segment_bytes_) Roll();
  AppendRecord(buffer_, start_.seed(), RecordType::kCommit, next_sequence_++, synced_, payload);
}

size_t Writer::Flush(bool sync) {
  const size_t bytes = buffer_.size();
  if (bytes > 0) file_->Append(buffer_);
  buffer_.clear();
  if (bytes > kMiB) buffer_.shrink_to_fit();
  if (sync && synced_ < last_sequence()) Sync();
  return bytes;
}

SegmentStart Writer::Roll() {
  Flush(true);
  const SegmentStart next{start_.identity, start_.segment + 1, next_sequence_};
  CreateSegment(files_, folder_, next);
  AppendRecord(buffer_, start_.seed(), RecordType::kSeal, next_sequence_, synced_, {});
  Flush(false);
  Sync();
  file_ =
      std::make_unique<AppendFile>(files_, SegmentPath(folder_, next.segment), kSegmentHeaderBytes);
  return start_ = next;
}

void Writer::Sync() {
  file_->Sync();
  synced_ = last_sequence();
}

}  // namespace rockhop::wal
