#ifndef ROCKHOP_GENERATE_H_
#define ROCKHOP_GENERATE_H_

#include <cstdint>

#include "rockhop/edges.h"
#include "rockhop/export.h"

namespace rockhop {

struct GenerateOptions {
  uint64_t vertices = 0;  // The keys are 0 to vertices - 1.
  uint64_t edges = 0;     // At least vertices - 1. A few are loops or repeats.
  // From 1 to 8. 1 gives no hubs, 1.7 weak ones and 2.5 strong ones: degrees follow a power law
  // with exponent 1 + skew / (skew - 1).
  double skew = 2;
  uint64_t seed = 1;
};

// Streams a connected random graph, of any size in constant memory.
ROCKHOP_EXPORT Status GenerateEdges(const GenerateOptions& options, EdgeSink& sink);

}  // namespace rockhop

#endif  // ROCKHOP_GENERATE_H_
