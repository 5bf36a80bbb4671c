#include "wal/format.h"

#include "engine/base/coding.h"
#include "engine/base/text.h"

namespace rockhop::wal {
namespace {

constexpr std::string_view kMagic = "ROCKHOPL";
constexpr std::string_view kSuffix = ".wal";

uint32_t Checksum(std::string_view bytes, uint64_t seed) {
  return static_cast<uint32_t>(Hash(bytes, seed));
}

// Whether the first `size` bytes end in the checksum of the rest of them.
bool Sealed(std::string_view bytes, size_t size, uint64_t seed) {
  return bytes.size() >= size &&
         LoadFixed<uint32_t>(&bytes[size - 4]) == Checksum(bytes.substr(0, size - 4), seed);
}

}  // namespace

std::string SegmentPath(const std::string& folder, uint64_t segment) {
  return fmt::format("{}/{:08}{}", folder, segment, kSuffix);
}

std::optional<uint64_t> SegmentNumber(std::string_view name) {
  if (!name.ends_with(kSuffix)) return std::nullopt;
  return ParseUnsigned(name.substr(0, name.size() - kSuffix.size()));
}

std::string EncodeSegmentHeader(const SegmentStart& start) {
  std::string out(kMagic);
  PutFixed(out, kVersion);
  PutFixed(out, start.identity);
  PutFixed(out, start.segment);
  PutFixed(out, start.sequence);
  PutFixed(out, Checksum(out, 0));
  return out;
}

std::optional<std::string> CheckSegmentHeader(std::string_view bytes,
                                              const SegmentStart& expected) {
  if (!bytes.starts_with(kMagic) || !Sealed(bytes, kSegmentHeaderBytes, 0)) {
    return "the segment's header is damaged";
  }
  Decoder in(bytes.substr(kMagic.size()), "a segment header");
  if (const auto version = in.Fixed<uint32_t>(); version != kVersion) {
    return fmt::format("the segment has format version {}, not {}", version, kVersion);
  }
  if (in.Fixed<uint64_t>() != expected.identity) return "the segment belongs to another index";
  if (in.Fixed<uint64_t>() != expected.segment || in.Fixed<uint64_t>() != expected.sequence) {
    return "the segment is from another place in the log";
  }
  return std::nullopt;
}

void AppendRecord(std::string& out, uint64_t seed, RecordType type, uint64_t sequence,
                  uint64_t synced, std::string_view payload) {
  const size_t start = out.size();
  PutFixed(out, type);
  PutFixed(out, static_cast<uint32_t>(payload.size()));
  PutFixed(out, sequence);
  PutFixed(out, synced);
  PutFixed(out, Checksum(payload, seed));
  PutFixed(out, Checksum(std::string_view(out).substr(start), seed));
  out.append(payload);
}

std::optional<Frame> DecodeFrame(std::string_view bytes, uint64_t seed) {
  if (bytes.size() < kFrameBytes) return std::nullopt;
  const auto type = LoadFixed<RecordType>(bytes.data());
  if (type != RecordType::kCommit && type != RecordType::kSeal) return std::nullopt;
  if (!Sealed(bytes, kFrameBytes, seed)) return std::nullopt;
  return Frame{type, LoadFixed<uint32_t>(&bytes[4]), LoadFixed<uint64_t>(&bytes[8]),
               LoadFixed<uint64_t>(&bytes[16]), LoadFixed<uint32_t>(&bytes[24])};
}

bool PayloadMatches(const Frame& frame, std::string_view payload, uint64_t seed) {
  return payload.size() == frame.payload_bytes && Checksum(payload, seed) == frame.payload_checksum;
}

}  // namespace rockhop::wal
