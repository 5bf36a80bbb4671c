#include "engine/base/memory/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include "engine/base/error.h"

namespace rockhop {

std::string SizeOption(uint64_t bytes) { return fmt::format("{}M", DivideUp(bytes, kMiB)); }

void* MapMemory(size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  if (bytes >= 2 * kMiB) madvise(memory, bytes, MADV_HUGEPAGE);  // Advice only.
  return memory;
}

void UnmapMemory(void* memory, size_t bytes) { munmap(memory, bytes); }

void ReleaseMemory(void* memory, size_t bytes) {
  const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  const auto address = reinterpret_cast<uintptr_t>(memory);
  const size_t skip = RoundUp(address, page) - address;
  if (bytes < skip + page) return;
  madvise(static_cast<char*>(memory) + skip, (bytes - skip) / page * page, MADV_DONTNEED);
}

void MemoryTracker::Charge(size_t bytes) {
  if (whole_ != nullptr) whole_->used_.fetch_add(bytes, std::memory_order_relaxed);
  if (used_.fetch_add(bytes, std::memory_order_relaxed) + bytes <= limit_ + overdraft_) return;
  Refund(bytes);
  throw OutOfScratch();
}

}  // namespace rockhop
