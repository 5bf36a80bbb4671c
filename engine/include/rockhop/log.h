// Tools for the log of an index that is not open.

#ifndef ROCKHOP_LOG_H_
#define ROCKHOP_LOG_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "rockhop/export.h"
#include "rockhop/status.h"

namespace rockhop {

struct LogRecord {
  std::string file;
  uint64_t offset = 0;
  uint64_t sequence = 0;
  uint64_t bytes = 0;
  uint64_t changes = 0;
  std::optional<uint64_t> position;
};

struct LogReport {
  uint64_t checkpoint_sequence = 0;  // Commits up to this one need no log.
  uint64_t last_sequence = 0;        // The last commit before the end, or before the damage.
  uint64_t torn_bytes = 0;
  std::string damage;  // Empty if the log is sound.
};

// Calls `visit` for each commit that opening would replay. Changes nothing.
ROCKHOP_EXPORT Result<LogReport> InspectLog(const std::string& path,
                                            const std::function<void(const LogRecord&)>& visit);

struct RepairReport {
  LogReport log;                       // As it was found. Commits up to its last_sequence are kept.
  uint64_t last_sequence_seen = 0;     // The latest commit still readable behind the damage, or 0.
  uint64_t bytes_given_up = 0;         // Of the files that were set aside.
  std::vector<std::string> set_aside;  // Where the damaged files are now.
};

// Makes an index with a damaged log open again, by giving up every commit from the damage on.
// A sound log is left alone.
ROCKHOP_EXPORT Result<RepairReport> RepairLog(const std::string& path);

}  // namespace rockhop

#endif  // ROCKHOP_LOG_H_
