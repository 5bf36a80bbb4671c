#ifndef ROCKHOP_ENGINE_FORMATS_PLACE_H_
#define ROCKHOP_ENGINE_FORMATS_PLACE_H_

#include <cstdint>
#include <string>
#include <utility>

#include "engine/base/error.h"

namespace rockhop {

// Where in an input a reader is, for notes and errors.
struct Place {
  std::string name;
  const char* unit = "line";
  uint64_t number = 0;

  std::string ToString() const { return fmt::format("{} {}", unit, number); }

  // Throws an error about this place.
  template <class... Args>
  [[noreturn]] void Refuse(fmt::format_string<Args...> format, Args&&... args) const {
    Fail(Code::kInvalidArgument, "{}:{}: {}", name, number,
         fmt::format(format, std::forward<Args>(args)...));
  }
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_PLACE_H_
