#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WORKER_METRICS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WORKER_METRICS_H_

#include "rockhop/metrics.h"

namespace rockhop::postgres {

// The metrics that only an index's writer has, in a form that shared memory can hold.
struct WorkerMetrics {
  static WorkerMetrics Of(const Metrics& metrics) {
    return {metrics.commits,          metrics.syncs,    metrics.upkeep,
            metrics.rebuild_due,      metrics.rebuilds, metrics.failed_rebuilds,
            metrics.stall_nanoseconds};
  }

  // Into those of a reader.
  void CopyTo(Metrics& metrics) const {
    metrics.commits = commits;
    metrics.syncs = syncs;
    metrics.upkeep = upkeep;
    metrics.rebuild_due = rebuild_due;
    metrics.rebuilds = rebuilds;
    metrics.failed_rebuilds = failed_rebuilds;
    metrics.stall_nanoseconds = stall_nanoseconds;
  }

  Histogram commits;
  Histogram syncs;
  UpkeepState upkeep = UpkeepState::kIdle;
  double rebuild_due = 0;
  uint64_t rebuilds = 0;
  uint64_t failed_rebuilds = 0;
  uint64_t stall_nanoseconds = 0;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_WORKER_METRICS_H_
