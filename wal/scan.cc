#include "wal/scan.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "engine/base/error.h"
#include "engine/base/memory.h"

namespace rockhop::wal {
namespace {

class Segment {
 public:
  Segment(const Files& files, const std::string& path, uint64_t seed)
      : file_(files, path), seed_(seed) {}

  uint64_t size() const { return file_.size(); }

  // Up to `count` bytes, valid until the next call.
  std::string_view Bytes(uint64_t offset, size_t count) {
    if (offset < begin_ || std::min(offset + count, size()) > begin_ + buffer_.size()) {
      begin_ = offset;
      file_.Read(offset, std::max(count, 256 * kKiB), buffer_);
    }
    return std::string_view(buffer_).substr(offset - begin_, count);
  }

  std::optional<Frame> FrameAt(uint64_t offset) {
    return DecodeFrame(Bytes(offset, kFrameBytes), seed_);
  }

  // What the frames anywhere from `offset` on say: the latest commit, and the latest synced one.
  struct Evidence {
    uint64_t written = 0;
    uint64_t synced = 0;
  };
  Evidence Search(uint64_t offset) {
    Evidence evidence;
    for (; offset + kFrameBytes <= size(); ++offset) {
      if (const std::optional<Frame> frame = FrameAt(offset)) {
        const uint64_t commit = frame->sequence - (frame->type == RecordType::kSeal ? 1 : 0);
        evidence = {std::max(evidence.written, commit), std::max(evidence.synced, frame->synced)};
      }
    }
    return evidence;
  }

 private:
  ReadFile file_;
  uint64_t seed_;
  std::string buffer_;
  uint64_t begin_ = 0;
};

class Scanner {
 public:
  Scanner(const Files& files, const std::string& folder, size_t max_payload,
          const std::function<void(const Commit&)>& visit)
      : files_(files), folder_(folder), max_payload_(max_payload), visit_(visit) {}

  LogEnd Run(const SegmentStart& start) {
    end_.start = start;
    end_.next_sequence = start.sequence;
    while (ReadSegment()) end_.start = {start.identity, end_.start.segment + 1, end_.next_sequence};
    CheckLaterSegments();
    return end_;
  }

 private:
  std::string Path() const { return SegmentPath(folder_, end_.start.segment); }

  void Damaged(std::string_view why) {
    if (end_.damage.empty()) end_.damage = fmt::format("{}: {}", Path(), why);
  }

  // Returns true if the segment ends in a seal.
  bool ReadSegment() {
    end_.offset = 0;
    if (!files_.Exists(Path())) {
      Damaged("the log segment is missing");
      return false;
    }
    Segment segment(files_, Path(), end_.start.seed());
    const std::string_view header = segment.Bytes(0, kSegmentHeaderBytes);
    if (const auto fault = CheckSegmentHeader(header, end_.start)) {
      if (!EncodeSegmentHeader(end_.start).starts_with(header)) Damaged(*fault);
    } else {
      end_.offset = kSegmentHeaderBytes;
      if (ReadRecords(segment)) return true;
    }
    const Segment::Evidence evidence = segment.Search(end_.offset);
    end_.torn_bytes = segment.size() - end_.offset;
    end_.last_sequence_seen = evidence.written;
    if (evidence.synced >= end_.next_sequence) {
      Damaged(
          fmt::format("commit {} at byte {} fails its checksum", end_.next_sequence, end_.offset));
    }
    return false;
  }

  bool ReadRecords(Segment& segment) {
    for (;;) {
      const std::optional<Frame> frame = segment.FrameAt(end_.offset);
      if (!frame || frame->sequence != end_.next_sequence) return false;
      if (frame->type == RecordType::kSeal) return true;
      const uint64_t next = end_.offset + kFrameBytes + frame->payload_bytes;
      if (next > segment.size()) return false;
      if (frame->payload_bytes > max_payload_) {
        Fail(Code::kMemoryBudget,
             "{}: commit {} is too large to replay in this memory budget; open the index once with "
             "the --memory that it was written with",
             Path(), frame->sequence);
      }
      const std::string_view payload =
          segment.Bytes(end_.offset + kFrameBytes, frame->payload_bytes);
      if (!PayloadMatches(*frame, payload, end_.start.seed())) return false;
      visit_({end_.start.segment, end_.offset, frame->sequence, payload});
      ++end_.next_sequence;
      end_.offset = next;
    }
  }

  // A crash while rolling can leave the next segment, without records. Any more than that means
  // that a seal was lost.
  void CheckLaterSegments() {
    if (!files_.Exists(folder_)) return;
    for (const std::string& name : files_.List(folder_)) {
      const uint64_t number = SegmentNumber(name).value_or(0);
      if (number <= end_.start.segment) continue;
      Segment later(files_, SegmentPath(folder_, number),
                    SegmentStart{end_.start.identity, number}.seed());
      if (number == end_.start.segment + 1 && later.size() <= kSegmentHeaderBytes) continue;
      Damaged(fmt::format("the log stops at byte {}, and yet {} follows it", end_.offset, name));
      end_.last_sequence_seen = std::max(end_.last_sequence_seen, later.Search(0).written);
    }
  }

  const Files& files_;
  const std::string& folder_;
  size_t max_payload_;
  const std::function<void(const Commit&)>& visit_;
  LogEnd end_;
};

}  // namespace

LogEnd Scan(const Files& files, const std::string& folder, const SegmentStart& start,
            size_t max_payload, const std::function<void(const Commit&)>& visit) {
  return Scanner(files, folder, max_payload, visit).Run(start);
}

}  // namespace rockhop::wal
