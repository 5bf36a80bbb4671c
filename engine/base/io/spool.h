#ifndef ROCKHOP_ENGINE_BASE_IO_SPOOL_H_
#define ROCKHOP_ENGINE_BASE_IO_SPOOL_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "engine/base/io/files.h"
#include "engine/base/memory/memory.h"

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
  bool spilled() const { return file_ != nullptr; }
  uint64_t disk_bytes() const { return file_ ? size_ : 0; }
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

#endif  // ROCKHOP_ENGINE_BASE_IO_SPOOL_H_
