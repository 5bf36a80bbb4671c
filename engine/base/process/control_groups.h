// The limits that Linux's control groups, of version 1 or 2, put on this process.

#ifndef ROCKHOP_ENGINE_BASE_PROCESS_CONTROL_GROUPS_H_
#define ROCKHOP_ENGINE_BASE_PROCESS_CONTROL_GROUPS_H_

#include <cstdint>
#include <string>

namespace rockhop {

// The tightest of those on the process's own groups and on their ancestors.
struct GroupLimits {
  uint64_t memory = UINT64_MAX;
  uint64_t cores = UINT64_MAX;  // Rounded up.
};

// `process` is the folder with the process's `cgroup` and `mountinfo` files.
GroupLimits ReadGroupLimits(const std::string& process = "/proc/self");

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_PROCESS_CONTROL_GROUPS_H_
