// The bytes of the log: segment headers and record frames. docs/format.md describes them.

#ifndef ROCKHOP_WAL_FORMAT_H_
#define ROCKHOP_WAL_FORMAT_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace rockhop::wal {

inline constexpr uint32_t kVersion = 1;
inline constexpr size_t kSegmentHeaderBytes = 40;
inline constexpr size_t kFrameBytes = 32;

// A place in an index's history where a segment begins.
struct SegmentStart {
  uint64_t identity = 0;  // Of the index.
  uint64_t segment = 1;
  uint64_t sequence = 1;  // Of the segment's first commit.

  // Ties a record's checksums to its index and segment.
  uint64_t seed() const { return identity + segment; }
};

std::string SegmentPath(const std::string& folder, uint64_t segment);
std::optional<uint64_t> SegmentNumber(std::string_view name);

std::string EncodeSegmentHeader(const SegmentStart& start);
// Why `bytes` is not the header that `expected` calls for, or nothing if it is.
std::optional<std::string> CheckSegmentHeader(std::string_view bytes, const SegmentStart& expected);

enum class RecordType : uint32_t {
  kCommit = 1,
  kSeal = 2,  // The last record of a segment. It vouches that the next segment exists.
};

struct Frame {
  RecordType type = RecordType::kCommit;
  uint32_t payload_bytes = 0;
  uint64_t sequence = 0;  // A seal carries that of the next commit.
  uint64_t synced = 0;    // The last sequence that was on disk when this record was written.
  uint32_t payload_checksum = 0;
};

void AppendRecord(std::string& out, uint64_t seed, RecordType type, uint64_t sequence,
                  uint64_t synced, std::string_view payload);
// The frame at the start of `bytes`, if it is whole and its checksum holds.
std::optional<Frame> DecodeFrame(std::string_view bytes, uint64_t seed);
bool PayloadMatches(const Frame& frame, std::string_view payload, uint64_t seed);

}  // namespace rockhop::wal

#endif  // ROCKHOP_WAL_FORMAT_H_
