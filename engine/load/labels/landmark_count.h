// How many landmarks pay for a core, where the user has not asked for a number.

#ifndef ROCKHOP_ENGINE_LOAD_LABELS_LANDMARK_COUNT_H_
#define ROCKHOP_ENGINE_LOAD_LABELS_LANDMARK_COUNT_H_

#include <cstddef>
#include <cstdint>

namespace rockhop {

// For a core of the vertices that are not dominated.
size_t LandmarksForCore(uint64_t vertices);

struct ContractedCore {
  uint64_t vertices;
  uint64_t arcs;  // In one direction.
  bool directed;
};

// For the core of a crawl's hierarchy, whose rows prune only while they are cached. The `memory` of
// the load stands for that of the queries.
size_t LandmarksForHierarchy(const ContractedCore& core, size_t memory);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_LABELS_LANDMARK_COUNT_H_
