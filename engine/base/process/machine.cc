#include "engine/base/process/machine.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <exception>
#include <thread>
#include <vector>

#include "engine/base/process/control_groups.h"
#include "engine/base/process/process.h"

namespace rockhop {

int UsableCores() {
  cpu_set_t set;
  const uint64_t cores = sched_getaffinity(0, sizeof set, &set) == 0
                             ? CPU_COUNT(&set)
                             : std::thread::hardware_concurrency();
  return std::max(1, static_cast<int>(std::min(cores, ReadGroupLimits().cores)));
}

uint64_t UsableMemory() {
  auto bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  bytes = std::min(bytes, ReadGroupLimits().memory);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min<uint64_t>(bytes, limit.rlim_cur);
  }
  return bytes;
}

void RunInParallel(size_t count, const std::function<void(size_t)>& work) {
  std::vector<std::exception_ptr> failures(count);
  const auto run = [&](size_t part) {
    try {
      work(part);
    } catch (...) {
      failures[part] = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> threads;
    for (size_t part = 1; part < count; ++part) {
      const SignalsBlocked in_the_new_thread;
      threads.emplace_back(run, part);
    }
    if (count > 0) run(0);
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace rockhop
