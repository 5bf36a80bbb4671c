// Reads the log back, and tells a torn tail from damage.
//
// A crash can garble only bytes that were not synced, and may spare later ones among them. So an
// unreadable record is damage if a later record says that it had been synced, and otherwise the
// start of a tail that no synced commit is in.

#ifndef ROCKHOP_WAL_SCAN_H_
#define ROCKHOP_WAL_SCAN_H_

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "engine/base/files.h"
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
  SegmentStart start;   // Of the segment that it stops in.
  uint64_t offset = 0;  // After the last good record. 0 if the segment has no good header.
  uint64_t next_sequence = 1;
  uint64_t torn_bytes = 0;
  std::string damage;               // Names the file. Empty if the log simply ends here.
  uint64_t last_sequence_seen = 0;  // Behind the damage.
};

// Passes each commit from `start` on to `visit`, up to the end or the first damage. Throws
// Code::kMemoryBudget at a record of more than `max_payload` bytes. Changes nothing.
LogEnd Scan(const Files& files, const std::string& folder, const SegmentStart& start,
            size_t max_payload, const std::function<void(const Commit&)>& visit);

}  // namespace rockhop::wal

#endif  // ROCKHOP_WAL_SCAN_H_
