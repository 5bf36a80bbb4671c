#ifndef ROCKHOP_ENGINE_BASE_IO_DESCRIPTOR_H_
#define ROCKHOP_ENGINE_BASE_IO_DESCRIPTOR_H_

#include <unistd.h>

#include <utility>

namespace rockhop {

// Owns a file descriptor, or a negative number for none.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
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
  int Release() { return std::exchange(number_, -1); }

 private:
  int number_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_DESCRIPTOR_H_
