// How calls report failure. No exception leaves the library.

#ifndef ROCKHOP_STATUS_H_
#define ROCKHOP_STATUS_H_

#include <optional>
#include <string>
#include <utility>

namespace rockhop {

// The numbers are stable: the C API returns them.
enum class Code {
  kOk = 0,
  kInvalidArgument = 1,    // A bad key, weight, option or input row.
  kNotFound = 2,           // No index or input file at the path.
  kAlreadyExists = 3,      // The path for a new index holds something.
  kUnknownVertex = 4,      // A call that needs a vertex was given a key that names none.
  kInUse = 5,              // Another opener holds a lock that excludes this one.
  kReadOnly = 6,           // A write to an index that was opened read-only.
  kCorruption = 7,         // Stored bytes are damaged, missing or another index's.
  kIoError = 8,            // The operating system refused a read, write or sync.
  kUnsupportedFormat = 9,  // The index was written by a newer release.
  kMemoryBudget = 10,      // The work does not fit in `Options::memory`.
  kOverflow = 11,          // A distance or the number of vertices is past its limit.
  kCancelled = 12,
  kDeadlineExceeded = 13,
  kInternal = 14,
};

// Success, or a code with a message that names the cause.
class [[nodiscard]] Status {
 public:
  Status() = default;
  Status(Code code, std::string message) : code_(code), message_(std::move(message)) {}

  bool ok() const { return code_ == Code::kOk; }
  Code code() const { return code_; }
  const std::string& message() const { return message_; }

 private:
  Code code_ = Code::kOk;
  std::string message_;
};

// A value, or the status that explains its absence. Check ok() before dereferencing.
template <class T>
class [[nodiscard]] Result {
 public:
  Result(T value) : value_(std::move(value)) {}
  Result(Status failure) : status_(std::move(failure)) {}

  bool ok() const { return value_.has_value(); }
  const Status& status() const { return status_; }

  T& operator*() & { return *value_; }
  const T& operator*() const& { return *value_; }
  T operator*() && { return std::move(*value_); }
  T* operator->() { return &*value_; }
  const T* operator->() const { return &*value_; }

 private:
  Status status_;
  std::optional<T> value_;
};

}  // namespace rockhop

#endif  // ROCKHOP_STATUS_H_
