// An external sort of fixed-size records.
//
// Runs are merged without a heap: each step takes from every run the records up to the least of
// their buffers' last records, and sorts that window with the same vectorised sort. It is faster
// than comparing record by record, and uses every thread.

#ifndef ROCKHOP_ENGINE_BASE_IO_SORTER_H_
#define ROCKHOP_ENGINE_BASE_IO_SORTER_H_

#include <compare>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/base/io/spool.h"
#include "engine/base/memory/memory.h"
#include "engine/base/memory/vector_sort.h"

namespace rockhop {

// T is uint64_t or WideRecord. Push everything, then read by Next.
template <class T>
class Sorter {
 public:
  // `poll` is called every few seconds at least, from any thread, and may throw to stop the sort.
  Sorter(const ScratchSpace& space, size_t bytes, int threads, std::function<void()> poll)
      : space_(space),
        poll_(std::move(poll)),
        threads_(threads),
        capacity_(bytes / sizeof(T)),
        memory_(bytes),
        file_(space, 0) {}

  uint64_t size() const { return spilled_ + count_; }

  void Push(const T& record) {
    if (count_ == capacity_) [[unlikely]] {
      Spill();
    }
    memory_.as<T>()[count_++] = record;
  }

  // The next records in order, valid until the next call. Empty at the end.
  std::span<const T> Next();

 private:
  struct Run {
    uint64_t next;  // In the file, in records.
    uint64_t end;
    std::span<T> buffered;
  };

  void Spill();
  void Reduce();
  std::span<const T> Merge(std::span<Run> runs);

  ScratchSpace space_;
  std::function<void()> poll_;
  int threads_;
  size_t capacity_;
  Mapping memory_;
  size_t count_ = 0;
  Spool file_;
  uint64_t spilled_ = 0;
  std::vector<Run> runs_;
  bool reading_ = false;
};

// Reads a Sorter one record at a time.
template <class T>
class SortedCursor {
 public:
  explicit SortedCursor(Sorter<T>& sorter) : sorter_(sorter), rest_(sorter.Next()) {}

  bool done() const { return rest_.empty(); }
  const T& operator*() const { return rest_[0]; }
  const T* operator->() const { return rest_.data(); }
  void Advance() { rest_ = rest_.size() > 1 ? rest_.subspan(1) : sorter_.Next(); }

 private:
  Sorter<T>& sorter_;
  std::span<const T> rest_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_SORTER_H_
