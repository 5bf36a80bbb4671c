#ifndef ROCKHOP_ENGINE_BASE_IO_DESCRIPTOR_H_
#define ROCKHOP_ENGINE_BASE_IO_DESCRIPTOR_H_

#include <unistd.h>

#include <atomic>
#include <utility>

namespace rockhop {

// Owns a file descriptor, or a negative number for none.
class Descriptor {
 public:
  // How many the process has open through this class, for a host that shares out its limit.
  static int CountOpen() { return open_count; }

  explicit Descriptor(int number = -1) : number_(number) {
    if (valid()) ++open_count;
  }
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (valid()) close(Release());
  }

  bool valid() const { return number_ >= 0; }
  int get() const { return number_; }
  // The caller is to close it.
  int Release() {
    if (valid()) --open_count;
    return std::exchange(number_, -1);
  }

 private:
  static inline std::atomic<int> open_count = 0;

  int number_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_DESCRIPTOR_H_
