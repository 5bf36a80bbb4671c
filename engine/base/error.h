// Inside the library a failure is thrown as an Error. Guard turns it into a Status at the API.

#ifndef ROCKHOP_ENGINE_BASE_ERROR_H_
#define ROCKHOP_ENGINE_BASE_ERROR_H_

#include <fmt/core.h>

#include <exception>
#include <new>
#include <type_traits>
#include <utility>

#include "rockhop/status.h"

namespace rockhop {

class Error : public std::exception {
 public:
  explicit Error(Status status) : status_(std::move(status)) {}

  const Status& status() const { return status_; }
  Code code() const { return status_.code(); }
  const char* what() const noexcept override { return status_.message().c_str(); }

 private:
  Status status_;
};

template <class... Args>
[[noreturn, gnu::cold, gnu::noinline]] void Fail(Code code, fmt::format_string<Args...> format,
                                                 Args&&... args) {
  throw Error(Status(code, fmt::format(format, std::forward<Args>(args)...)));
}

inline void Check(const Status& status) {
  if (!status.ok()) throw Error(status);
}

template <class T>
T Check(Result<T> result) {
  Check(result.status());
  return *std::move(result);
}

template <class Value>
using OutcomeOf = std::conditional_t<std::is_void_v<Value>, Status, Result<Value>>;

// Runs `work` and returns its value as a Result, or a Status if it has none.
template <class Work, class Value = std::invoke_result_t<Work>>
OutcomeOf<Value> Guard(Work&& work) {
  try {
    if constexpr (std::is_void_v<Value>) {
      work();
      return {};
    } else {
      return work();
    }
  } catch (const Error& error) {
    return error.status();
  } catch (const std::bad_alloc&) {
    return Status(Code::kMemoryBudget, "the system is out of memory; lower --memory");
  } catch (const std::exception& error) {
    return Status(Code::kInternal, error.what());
  } catch (...) {
    return Status(Code::kInternal, "a callback threw an exception");
  }
}

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_ERROR_H_
