// Reads the log back, and tells a torn tail from damage.
//
// A crash can garble only bytes that were not synced, and may spare later ones among them. So an
// unreadable record is damage if a later record says that it had been synced, and otherwise the
// start of a tail that no synced commit is in.

#ifndef ROCKHOP_WAL_SCAN_H_
#define ROCKHOP_WAL_SCAN_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/base/io/files.h"
#include "wal/format.h"

namespace rockhop::wal {

struct Commit {
  uint64_t segment;
  uint64_t offset;
  uint64_t sequence;
  std::string_view payload;
};

// Where the readable history stops.
struct LogEnd {
  static LogEnd At(const SegmentStart& start) { return {start, 0, start.sequence}; }

  SegmentStart start;   // Of the segment that it stops in.
  uint64_t offset = 0;  // After the last good record. 0 if the segment has no good header.
  uint64_t next_sequence = 1;
  uint64_t torn_bytes = 0;
  std::string damage;               // Names the file. Empty if the log simply ends here.
  uint64_t last_sequence_seen = 0;  // Behind the damage.
};

// Reads on from where it stopped, while a writer may be appending. It keeps its segment open, and
// so can finish one that has been removed. Changes nothing.
class Scanner {
 public:
  // If it throws, the commit is left for a later call.
  using Visit = std::function<void(const Commit&)>;
  static constexpr uint64_t kWholeLog = UINT64_MAX;

  Scanner(Files files, std::string folder, const LogEnd& from);
  ~Scanner();

  // After the last commit that was taken.
  const LogEnd& place() const { return place_; }

  // Passes on the commits up to the sequence `last`. Returns false if the readable log ends before.
  // Throws Code::kMemoryBudget at a record of more than `max_payload` bytes.
  bool Read(uint64_t last, size_t max_payload, const Visit& visit);
  // After Read has returned false: what lies behind. Beside a writer, what looks like damage may be
  // its work since then, so only damage that a second look finds again is real.
  LogEnd Diagnose() const;

 private:
  class Segment;

  std::string Path() const { return SegmentPath(folder_, place_.start.segment); }
  void Open();
  void CheckLaterSegments(LogEnd& end) const;
  void Damaged(LogEnd& end, std::string_view why) const;

  Files files_;
  std::string folder_;
  LogEnd place_;
  std::unique_ptr<Segment> segment_;  // Null if it is missing.
};

}  // namespace rockhop::wal

#endif  // ROCKHOP_WAL_SCAN_H_
