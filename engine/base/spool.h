#ifndef ROCKHOP_ENGINE_BASE_SPOOL_H_
#define ROCKHOP_ENGINE_BASE_SPOOL_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "engine/base/files.h"
#include "engine/base/memory.h"

namespace rockhop {

// Where work that exceeds its memory goes.
struct ScratchSpace {
  Files files;
  std::string folder;
  std::function<void()> on_spill;  // If set, it is called for each new file, from any thread.
};

// Scratch bytes that stay in memory up to an allowance, and move to a ScratchFile past it.
// Threads may read, and write distinct ranges, at once. Growing needs exclusive use.
class Spool {
 public:
  Spool(ScratchSpace space, size_t allowance) : space_(std::move(space)), allowance_(allowance) {}

  uint64_t size() const { return size_; }
  // The bytes, or null once they are in the file.
  const char* memory() const { return file_ ? nullptr : memory_.as(); }
  size_t resident() const { return file_ ? 0 : size_; }

  // Both return the offset of the new bytes. Those of Extend must be written before they are read.
  uint64_t Extend(size_t count);
  uint64_t Append(const void* bytes, size_t count);

  void Write(uint64_t offset, const void* bytes, size_t count);
  void Read(uint64_t offset, void* bytes, size_t count) const;
  void MoveToFile();
  void Clear();

  template <class T>
  uint64_t Append(std::span<T> items) {
    return Append(items.data(), items.size_bytes());
  }

 private:
  ScratchSpace space_;
  size_t allowance_;
  uint64_t size_ = 0;
  Mapping memory_;
  std::unique_ptr<ScratchFile> file_;
};

// One thread's window on a spool that holds an array of T. It reads far ahead during a scan, and
// little after a jump. With `cache_bytes`, it keeps blocks instead, for reads that jump back and
// forth.
template <class T>
class SpoolWindow {
 public:
  SpoolWindow(const Spool& spool, size_t scan_bytes, size_t cache_bytes = 0)
      : spool_(&spool), scan_items_(scan_bytes / sizeof(T)) {
    if (spool.memory() == nullptr) {
      blocks_.resize(cache_bytes / (2 * kBlockItems * sizeof(T)));
      return;
    }
    items_ = reinterpret_cast<const T*>(spool.memory());
    end_ = spool.size() / sizeof(T);
  }

  // The items from `first`, valid until the next call.
  const T* Get(uint64_t first, size_t count) {
    if (first < begin_ || first + count > end_) [[unlikely]] {
      Move(first, count);
    }
    return items_ + (first - begin_);
  }

 private:
  static constexpr size_t kJumpItems = 512 / sizeof(T);

  static constexpr size_t kBlockItems = 1024;

  struct Block {
    uint64_t begin = 0;
    Buffer<T> items;  // Those of the next block too, as far as a read has needed them.
  };

  void MoveToBlock(uint64_t first, size_t count) {
    const uint64_t begin = first / kBlockItems * kBlockItems;
    Block& block = blocks_[first / kBlockItems % blocks_.size()];
    if (block.begin != begin || first + count > begin + block.items.size()) {
      const uint64_t end = std::max(begin + kBlockItems, first + count);
      Buffer<T> items(std::min(end, spool_->size() / sizeof(T)) - begin);
      spool_->Read(begin * sizeof(T), items.data(), items.size() * sizeof(T));
      block = {begin, std::move(items)};
    }
    items_ = block.items.data();
    begin_ = begin;
    end_ = begin + block.items.size();
  }

  void Move(uint64_t first, size_t count) {
    if (!blocks_.empty()) return MoveToBlock(first, count);
    const size_t last = end_ - begin_;
    const bool scanning = first >= begin_ && first <= end_ + last + kJumpItems;
    const size_t ahead = std::min(scan_items_, scanning ? 2 * last + kJumpItems : kJumpItems);
    buffer_.resize(std::min(std::max(count, ahead), spool_->size() / sizeof(T) - first));
    begin_ = end_ = 0;
    spool_->Read(first * sizeof(T), buffer_.data(), buffer_.size() * sizeof(T));
    items_ = buffer_.data();
    begin_ = first;
    end_ = first + buffer_.size();
  }

  const Spool* spool_;
  size_t scan_items_;
  Buffer<T> buffer_;
  std::vector<Block> blocks_;
  const T* items_ = nullptr;
  uint64_t begin_ = 0;
  uint64_t end_ = 0;
};

// Gathers small appends to a spool. Flush before the spool is read.
template <class T>
class SpoolWriter {
 public:
  explicit SpoolWriter(Spool& spool) : spool_(&spool), items_(kItems) {}

  void Push(const T& item) {
    if (count_ == kItems) Flush();
    items_[count_++] = item;
  }
  void Flush() {
    spool_->Append(items_.data(), count_ * sizeof(T));
    count_ = 0;
  }

 private:
  static constexpr size_t kItems = 64 * kKiB / sizeof(T);

  Spool* spool_;
  Buffer<T> items_;
  size_t count_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_SPOOL_H_
