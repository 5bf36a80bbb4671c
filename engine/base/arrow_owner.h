// Ownership of the structs of Arrow's C interface.

#ifndef ROCKHOP_ENGINE_BASE_ARROW_OWNER_H_
#define ROCKHOP_ENGINE_BASE_ARROW_OWNER_H_

#include "rockhop/arrow_abi.h"

namespace rockhop {

// Releases one of the interface's structs, if it holds anything.
template <class Struct>
class ArrowOwner {
 public:
  ArrowOwner() = default;
  // Moves it, as the interface allows.
  explicit ArrowOwner(Struct& from) : value_(from) { from.release = nullptr; }
  ArrowOwner(const ArrowOwner&) = delete;
  ~ArrowOwner() { Reset(); }

  // Returns the place for a producer to fill.
  Struct* Reset() {
    if (value_.release != nullptr) value_.release(&value_);
    value_ = {};
    return &value_;
  }
  Struct& operator*() { return value_; }
  Struct* operator->() { return &value_; }

 private:
  Struct value_{};
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_ARROW_OWNER_H_
