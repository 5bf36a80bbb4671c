// Assertions of what a function needs and leaves. One that fails throws, so the host's process goes
// on: the call returns Code::kInternal, and the index refuses further calls until it is reopened.

#ifndef ROCKHOP_ENGINE_BASE_CHECK_H_
#define ROCKHOP_ENGINE_BASE_CHECK_H_

#include <atomic>

#include "engine/base/error.h"

#ifndef ROCKHOP_COSTLY_CHECKS
#define ROCKHOP_COSTLY_CHECKS 0
#endif

// Always on. Not for destructors.
#define ROCKHOP_ASSERT(condition)                    \
  (__builtin_expect(static_cast<bool>(condition), 1) \
       ? void()                                      \
       : ::rockhop::FailCheck(#condition, __FILE__, __LINE__))

// For a condition that takes more than a few instructions.
#define ROCKHOP_COSTLY_ASSERT(condition) \
  (::rockhop::costly_checks.load(std::memory_order_relaxed) ? ROCKHOP_ASSERT(condition) : void())

namespace rockhop {

inline constexpr std::string_view kFailedCheck = "an internal check failed";

[[noreturn, gnu::cold, gnu::noinline]] inline void FailCheck(const char* condition,
                                                             const char* file, int line) {
  Fail(Code::kInternal, "{}: {} ({}:{}); reopen the index, and please report this", kFailedCheck,
       condition, file, line);
}

inline bool IsFailedCheck(const Status& status) {
  return status.code() == Code::kInternal &&
         status.message().find(kFailedCheck) != std::string::npos;
}

// On in the tests, and in builds with a sanitizer.
inline std::atomic<bool> costly_checks{ROCKHOP_COSTLY_CHECKS != 0};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_CHECK_H_
