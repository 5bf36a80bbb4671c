// Appends commits to the log.
//
// Invariant: a segment is durable before anything points to it, whether the seal of the segment
// before or a checkpoint. So a segment that is pointed to and absent is lost history, and one that
// nothing points to holds no commit.

#ifndef ROCKHOP_WAL_WRITER_H_
#define ROCKHOP_WAL_WRITER_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "engine/base/io/files.h"
#include "wal/format.h"
#include "wal/scan.h"

namespace rockhop::wal {

// Durably makes an empty segment.
void CreateSegment(const Files& files, const std::string& folder, const SegmentStart& start);

// Removes the segments that a checkpoint has made needless. It may run beside a Writer.
void DropSegmentsBefore(const Files& files, const std::string& folder, uint64_t segment);

// For one thread at a time. After any call has thrown, it must not be used again.
class Writer {
 public:
  // Goes on from the end of a scan, having cut off what lies behind it.
  Writer(Files files, std::string folder, const LogEnd& end, uint64_t segment_bytes);

  uint64_t last_sequence() const { return next_sequence_ - 1; }

  // After a Flush.
  LogEnd end() const { return {start_, file_->size(), next_sequence_}; }

  // Buffers one commit.
  void Add(std::string_view payload);
  // Writes the buffered commits in one call, and returns their size.
  size_t Flush(bool sync);
  // Syncs the log and goes on in a new segment, which it returns.
  SegmentStart Roll();

 private:
  void Sync();

  Files files_;
  std::string folder_;
  uint64_t segment_bytes_;
  SegmentStart start_;
  std::unique_ptr<AppendFile> file_;
  std::string buffer_;
  uint64_t next_sequence_;
  uint64_t synced_ = 0;
};

}  // namespace rockhop::wal

#endif  // ROCKHOP_WAL_WRITER_H_
