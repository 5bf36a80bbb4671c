// Memory that is counted, and that goes back to the system when it is freed.

#ifndef ROCKHOP_ENGINE_BASE_MEMORY_MEMORY_H_
#define ROCKHOP_ENGINE_BASE_MEMORY_MEMORY_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <new>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace rockhop {

inline constexpr size_t kKiB = size_t{1} << 10;
inline constexpr size_t kMiB = size_t{1} << 20;

constexpr uint64_t DivideUp(uint64_t value, uint64_t unit) { return (value + unit - 1) / unit; }
constexpr uint64_t RoundUp(uint64_t value, uint64_t unit) { return DivideUp(value, unit) * unit; }

// Asks for the cache line of `address`, which need not be valid. GCC drops calls of a function that
// does nothing but prefetch, and the empty statement keeps it from that.
[[gnu::always_inline]] inline void PrefetchLine(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

// Spells a size as --memory takes it, rounded up: "96M".
std::string SizeOption(uint64_t bytes);

// Zeroed memory that becomes resident only when touched, in huge pages where the system has them.
void* MapMemory(size_t bytes);
void UnmapMemory(void* memory, size_t bytes);
// Gives the whole system pages of a mapped range back. Their contents are lost.
void ReleaseMemory(void* memory, size_t bytes);

// What an MemoryTracker throws past its limit.
class OutOfScratch : public std::bad_alloc {};

// A limit shared by the scratch space of all running queries.
class MemoryTracker {
 public:
  // What it is charged counts for `whole` too, but is never refused by that.
  explicit MemoryTracker(size_t limit, MemoryTracker* whole = nullptr)
      : limit_(limit), whole_(whole) {}

  size_t limit() const { return limit_; }
  // Allows so much beyond the limit, until the next call.
  void SetOverdraft(size_t bytes) { overdraft_ = bytes; }
  void Charge(size_t bytes);
  void Refund(size_t bytes) {
    used_.fetch_sub(bytes, std::memory_order_relaxed);
    if (whole_ != nullptr) whole_->used_.fetch_sub(bytes, std::memory_order_relaxed);
  }

 private:
  const size_t limit_;
  MemoryTracker* const whole_;
  std::atomic<size_t> overdraft_{0};
  std::atomic<size_t> used_{0};
};

// Maps large blocks directly, because malloc keeps freed ones resident and so breaks the budget.
// Leaves new elements uninitialised. Charges an account, if it is given one.
template <class T>
class BufferAllocator {
 public:
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;
  using propagate_on_container_swap = std::true_type;

  BufferAllocator(MemoryTracker* tracker = nullptr) : tracker_(tracker) {}
  template <class U>
  BufferAllocator(const BufferAllocator<U>& other) : tracker_(other.tracker()) {}

  T* allocate(size_t count) {
    const size_t bytes = count * sizeof(T);
    if (tracker_ != nullptr) tracker_->Charge(bytes);
    return static_cast<T*>(bytes >= kMapFrom ? MapMemory(bytes) : ::operator new(bytes));
  }
  void deallocate(T* memory, size_t count) {
    const size_t bytes = count * sizeof(T);
    if (tracker_ != nullptr) tracker_->Refund(bytes);
    if (bytes >= kMapFrom) {
      UnmapMemory(memory, bytes);
    } else {
      ::operator delete(memory);
    }
  }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }

  MemoryTracker* tracker() const { return tracker_; }
  friend bool operator==(const BufferAllocator&, const BufferAllocator&) = default;

 private:
  static constexpr size_t kMapFrom = 128 * kKiB;

  MemoryTracker* tracker_;
};

template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

// Empties `buffer` and frees its memory.
template <class T>
void Free(Buffer<T>& buffer) {
  Buffer<T>(buffer.get_allocator()).swap(buffer);
}

// Owns a block from MapMemory.
class Mapping {
 public:
  Mapping() = default;
  explicit Mapping(size_t bytes) : data_(bytes > 0 ? MapMemory(bytes) : nullptr), size_(bytes) {}
  Mapping(Mapping&& other) noexcept { *this = std::move(other); }
  Mapping& operator=(Mapping&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Mapping() {
    if (data_ != nullptr) UnmapMemory(data_, size_);
  }

  template <class T = char>
  T* as() const {
    return static_cast<T*>(data_);
  }
  size_t size() const { return size_; }

 private:
  void* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_MEMORY_MEMORY_H_
