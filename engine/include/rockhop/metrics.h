// What to watch while an index is open: the times of its calls, its cache, its log and its upkeep.

#ifndef ROCKHOP_METRICS_H_
#define ROCKHOP_METRICS_H_

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "rockhop/export.h"

namespace rockhop {

// How long some calls took. Bucket i counts those above the bound of bucket i - 1, up to its own.
struct ROCKHOP_EXPORT Histogram {
  static constexpr size_t kBuckets = 28;

  // In seconds: a microsecond, doubled for each bucket, and infinite for the last.
  static double UpperBound(size_t bucket);

  uint64_t count() const;
  // The bound of the bucket in which that share of the calls is reached, or 0 without calls.
  double Quantile(double share) const;

  std::array<uint64_t, kBuckets> buckets{};
  uint64_t nanoseconds = 0;  // Of all calls together.
};

enum class UpkeepState { kIdle = 0, kCheckpointing = 1, kRebuilding = 2 };
// "idle", "checkpointing" or "rebuilding".
ROCKHOP_EXPORT const char* NameOf(UpkeepState state);

// Times and counts are those of this Db since it was opened.
struct Metrics {
  // Each answer of a batch counts as a query. Reading the clock would slow the quickest calls, so
  // of those only a sample is timed. Every one is counted.
  Histogram queries;
  Histogram commits;  // From the call to its return, with any wait.
  Histogram syncs;    // Of the log.
  double cache_hit_rate = 1;
  uint64_t log_size = 0;  // In bytes, on disk now.
  // A reader knows of the writer's rebuilds, and not of its checkpoints.
  UpkeepState upkeep = UpkeepState::kIdle;
  // The work that a rebuild would have saved, as a share of its cost. At 1 it is due.
  double rebuild_due = 0;
  uint64_t rebuilds = 0;
  uint64_t failed_rebuilds = 0;
  std::string last_rebuild_error;
  uint64_t stall_nanoseconds =
      0;  // For which commits have been held back, so that upkeep keeps up.
};

// As one JSON object. A histogram has its count, its sum and some quantiles in seconds, and those
// of its buckets that are not empty, by their bounds.
ROCKHOP_EXPORT std::string ToJson(const Metrics& metrics);
// In Prometheus's text format, version 0.0.4. Each sample has the label `index` unless that is
// empty.
ROCKHOP_EXPORT std::string ToPrometheus(const Metrics& metrics, std::string_view index = {});

}  // namespace rockhop

#endif  // ROCKHOP_METRICS_H_
