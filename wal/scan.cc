#include "wal/scan.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"

namespace rockhop::wal {

class Scanner::Segment {
 public:
  // What the frames anywhere in a range say: the latest commit, and the latest synced one.
  struct Evidence {
    uint64_t written = 0;
    uint64_t synced = 0;
  };

  Segment(const Files& files, const std::string& path, uint64_t seed)
      : file_(files, path), seed_(seed) {}

  // The file may have changed since it was last read.
  void Forget() { std::string().swap(buffer_); }

  // Up to `count` bytes, valid until the next call. It reads further ahead the longer it goes on.
  std::string_view Bytes(uint64_t offset, size_t count) {
    constexpr size_t kLeastRead = 512;
    constexpr size_t kMostAhead = 256 * kKiB;
    if (offset < begin_ || offset + count > begin_ + buffer_.size()) {
      begin_ = offset;
      const size_t ahead = std::clamp(8 * buffer_.size(), kLeastRead, kMostAhead);
      file_.Read(offset, std::max(count, ahead), buffer_);
    }
    return std::string_view(buffer_).substr(offset - begin_, count);
  }

  std::optional<Frame> FrameAt(uint64_t offset) {
    return DecodeFrame(Bytes(offset, kFrameBytes), seed_);
  }

  Evidence Search(uint64_t offset, uint64_t end) {
    Evidence evidence;
    for (; offset + kFrameBytes <= end; ++offset) {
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

Scanner::Scanner(Files files, std::string folder, const LogEnd& from)
    : files_(std::move(files)),
      folder_(std::move(folder)),
      place_{from.start, from.offset, from.next_sequence} {
  Open();
}

Scanner::~Scanner() = default;

void Scanner::Open() {
  segment_.reset();
  const Status opened =
      Guard([&] { segment_ = std::make_unique<Segment>(files_, Path(), place_.start.seed()); });
  if (!opened.ok() && files_.Exists(Path())) Check(opened);
}

bool Scanner::Read(uint64_t last, size_t max_payload, const Visit& visit) {
  if (!segment_) Open();
  if (segment_) segment_->Forget();
  while (place_.next_sequence <= last) {
    if (!segment_) return false;
    if (place_.offset == 0) {
      if (CheckSegmentHeader(segment_->Bytes(0, kSegmentHeaderBytes), place_.start)) return false;
      place_.offset = kSegmentHeaderBytes;
    }
    const std::optional<Frame> frame = segment_->FrameAt(place_.offset);
    if (!frame || frame->sequence != place_.next_sequence) return false;
    if (frame->type == RecordType::kSeal) {
      place_ = LogEnd::At({place_.start.identity, place_.start.segment + 1, place_.next_sequence});
      Open();
      continue;
    }
    const uint64_t next = place_.offset + kFrameBytes + frame->payload_bytes;
    const bool cut_short = frame->payload_bytes > kMiB && segment_->Bytes(next - 1, 1).empty();
    if (cut_short) return false;
    if (frame->payload_bytes > max_payload) {
      Fail(Code::kMemoryBudget,
           "{}: commit {} is too large to replay in this memory budget; open the index once with "
           "the --memory that it was written with",
           Path(), frame->sequence);
    }
    const std::string_view payload =
        segment_->Bytes(place_.offset + kFrameBytes, frame->payload_bytes);
    if (!PayloadMatches(*frame, payload, place_.start.seed())) return false;
    visit({place_.start.segment, place_.offset, frame->sequence, payload});
    ++place_.next_sequence;
    place_.offset = next;
  }
  if (segment_) segment_->Forget();
  return true;
}

void Scanner::Damaged(LogEnd& end, std::string_view why) const {
  if (end.damage.empty()) end.damage = fmt::format("{}: {}", Path(), why);
}

LogEnd Scanner::Diagnose() const {
  LogEnd end = place_;
  if (!segment_ || !files_.Exists(Path())) {
    Damaged(end, "the log segment is missing");
  } else {
    const uint64_t size = files_.Size(Path());
    segment_->Forget();
    if (end.offset == 0) {
      const std::string_view header = segment_->Bytes(0, kSegmentHeaderBytes);
      const auto fault = CheckSegmentHeader(header, end.start);
      if (fault && !EncodeSegmentHeader(end.start).starts_with(header)) Damaged(end, *fault);
    }
    const Segment::Evidence evidence = segment_->Search(end.offset, size);
    segment_->Forget();
    end.torn_bytes = size - std::min(size, end.offset);
    end.last_sequence_seen = evidence.written;
    if (evidence.synced >= end.next_sequence) {
      Damaged(end, fmt::format("commit {} at byte {} fails its checksum", end.next_sequence,
                               end.offset));
    }
  }
  CheckLaterSegments(end);
  return end;
}

// A crash while rolling can leave the next segment, without records. Any more than that means
// that a seal was lost.
void Scanner::CheckLaterSegments(LogEnd& end) const {
  if (!files_.Exists(folder_)) return;
  for (const std::string& name : files_.List(folder_)) {
    const uint64_t number = SegmentNumber(name).value_or(0);
    if (number <= end.start.segment) continue;
    const std::string path = SegmentPath(folder_, number);
    const uint64_t size = files_.Size(path);
    if (number == end.start.segment + 1 && size <= kSegmentHeaderBytes) continue;
    Damaged(end, fmt::format("the log stops at byte {}, and yet {} follows it", end.offset, name));
    Segment later(files_, path, SegmentStart{end.start.identity, number}.seed());
    end.last_sequence_seen = std::max(end.last_sequence_seen, later.Search(0, size).written);
  }
}

}  // namespace rockhop::wal
