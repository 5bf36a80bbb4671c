#include "engine/db/environment.h"

#include <algorithm>

#include "engine/base/error.h"
#include "engine/base/machine.h"
#include "engine/store/graph_state.h"

namespace rockhop {
namespace {

constexpr int kMaxThreads = 1024;

size_t CheckedMemory(uint64_t asked) {
  if (asked == 0) return std::max<size_t>(Budget::kLeast, UsableMemory() / 4);
  if (asked < Budget::kLeast) {
    Fail(Code::kInvalidArgument, "a memory budget of {} bytes is below the least, 64M", asked);
  }
  return std::min<uint64_t>(asked, std::max<size_t>(Budget::kLeast, 4 * UsableMemory()));
}

}  // namespace

Budget::Budget(size_t bytes)
    : total(bytes),
      block_cache(std::min(bytes / 16, 1024 * kMiB)),
      bulk(bytes - 2 * std::min(block_cache, 16 * kMiB)),
      queries(std::min(bytes / 5, 4096 * kMiB)),
      batch(std::min(bytes / 8, 2048 * kMiB)),
      recent_keys(std::min(bytes / 32, 128 * kMiB)),
      repair(std::min(bytes / 16, 256 * kMiB)),
      pages(bytes - block_cache - queries - batch - 2 * recent_keys - repair) {}

bool Budget::CanServe(const GraphInfo& graph) const {
  return GraphState::TableBytes(graph) + least_ring <= pages;
}

void Budget::Require(std::string_view job, const std::function<bool(const Budget&)>& fits) const {
  if (fits(*this)) return;
  size_t enough = std::max(total, kLeast);
  while (!fits(Budget(enough))) enough = RoundUp(enough + enough / 32, kMiB);
  Fail(Code::kMemoryBudget, "{} does not fit in a memory budget of {}; --memory {} would do", job,
       SizeOption(total), SizeOption(enough));
}

Environment::Environment(const Resources& resources)
    : threads(resources.threads > 0 ? resources.threads : UsableCores()),
      budget(CheckedMemory(resources.memory)),
      temp_dir(resources.temp_dir) {
  if (resources.threads < 0 || resources.threads > kMaxThreads) {
    Fail(Code::kInvalidArgument, "{} threads were asked for; the limit is 1 to {}",
         resources.threads, kMaxThreads);
  }
  if (!temp_dir.empty() && !(files.Exists(temp_dir) && files.IsFolder(temp_dir))) {
    Fail(Code::kInvalidArgument, "the --temp-dir {} is not a folder", temp_dir);
  }
}

ScratchSpace Environment::Scratch(const std::string& fallback) const {
  return {files, temp_dir.empty() ? fallback : temp_dir};
}

}  // namespace rockhop
