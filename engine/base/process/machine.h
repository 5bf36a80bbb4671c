// What the process may use, and how to spread work over it.

#ifndef ROCKHOP_ENGINE_BASE_PROCESS_MACHINE_H_
#define ROCKHOP_ENGINE_BASE_PROCESS_MACHINE_H_

#include <cstddef>
#include <cstdint>
#include <functional>

namespace rockhop {

// Both respect the process's control groups, and its affinity or address-space limit.
int UsableCores();
uint64_t UsableMemory();
// The memory budget of a job that was given none.
inline uint64_t DefaultMemoryBudget() { return UsableMemory() / 4; }

// Runs work(0) ... work(count - 1) at once, the first on the calling thread. Waits for all of
// them, and rethrows the first exception.
void RunInParallel(size_t count, const std::function<void(size_t)>& work);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_PROCESS_MACHINE_H_
