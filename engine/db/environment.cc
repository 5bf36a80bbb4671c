#include "engine/db/environment.h"

#include <algorithm>
#include <atomic>
#include <filesystem>

#include "engine/base/error.h"
#include "engine/base/process/machine.h"
#include "engine/graph/graph_state.h"

namespace rockhop {
namespace {

constexpr int kMaxThreads = 1024;

size_t CheckedMemory(uint64_t asked) {
  if (asked == 0) return std::max<size_t>(Budget::kLeast, DefaultMemoryBudget());
  if (asked < Budget::kLeast) {
    Fail(Code::kInvalidArgument, "a memory budget of {} bytes is below the least, 64M", asked);
  }
  return std::min<uint64_t>(asked, std::max<size_t>(Budget::kLeast, 4 * UsableMemory()));
}

}  // namespace

Environment::Environment(const Resources& resources)
    : ScratchFolders(resources),
      threads(resources.threads > 0 ? resources.threads : UsableCores()),
      budget(CheckedMemory(resources.memory)) {
  if (resources.threads < 0 || resources.threads > kMaxThreads) {
    Fail(Code::kInvalidArgument, "{} threads were asked for; the limit is 1 to {}",
         resources.threads, kMaxThreads);
  }
}

}  // namespace rockhop
