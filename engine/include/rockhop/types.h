// The values that go in and out of an index: keys, lengths and answers.

#ifndef ROCKHOP_TYPES_H_
#define ROCKHOP_TYPES_H_

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "rockhop/export.h"
#include "rockhop/status.h"

namespace rockhop {

// The name of a vertex: an unsigned 64-bit integer, or UTF-8 text of up to kMaxBytes.
// Text that spells an integer plainly is that integer, so Key("42") == Key(42). "007" and "-1"
// are text, and Key(-1) == Key("-1"). Writes refuse text that is too long or is not UTF-8.
class ROCKHOP_EXPORT Key {
 public:
  static constexpr size_t kMaxBytes = 1024;

  Key() = default;
  template <std::integral Integer>
  Key(Integer integer) {
    if (std::cmp_less(integer, 0)) {
      *this = Key(std::to_string(integer));
    } else {
      integer_ = static_cast<uint64_t>(integer);
    }
  }
  Key(std::string_view text);
  Key(const std::string& text) : Key(std::string_view(text)) {}
  Key(const char* text) : Key(std::string_view(text)) {}

  bool is_integer() const { return is_integer_; }
  uint64_t integer() const { return integer_; }      // Zero for text.
  const std::string& text() const { return text_; }  // Empty for an integer.
  std::string ToString() const { return is_integer_ ? std::to_string(integer_) : text_; }

  // Says why this key cannot be stored, if it cannot.
  Status Validate() const;

  friend bool operator==(const Key&, const Key&) = default;

 private:
  bool is_integer_ = true;
  uint64_t integer_ = 0;
  std::string text_;
};

struct KeyPair {
  Key source;
  Key target;
};

// A weight or a distance: an exact decimal with six places. An unweighted edge has length 1.
class ROCKHOP_EXPORT Length {
 public:
  static constexpr uint64_t kMicrosPerUnit = 1'000'000;
  static constexpr uint64_t kMaxWeightUnits = 1'000'000'000;

  constexpr Length() = default;
  static constexpr Length Micros(uint64_t micros) { return Length(micros); }
  static constexpr Length Units(uint64_t units) {
    return Length(units > UINT64_MAX / kMicrosPerUnit ? UINT64_MAX : units * kMicrosPerUnit);
  }
  // Both refuse negative, NaN and infinite values, and round to six places. Parse reads forms
  // such as "2.5", ".5" and "1e3", and sets `*rounded` if it dropped a digit.
  static Result<Length> Parse(std::string_view text, bool* rounded = nullptr);
  static Result<Length> FromDouble(double value);

  constexpr uint64_t micros() const { return micros_; }
  constexpr uint64_t units() const { return micros_ / kMicrosPerUnit; }  // Rounded down.
  // The nearest double, which for a whole length is exact.
  double ToDouble() const {
    constexpr uint64_t kLargestExact = uint64_t{1} << 53;
    if (micros_ <= kLargestExact) return static_cast<double>(micros_) / kMicrosPerUnit;
    const double fraction = static_cast<double>(micros_ % kMicrosPerUnit) / kMicrosPerUnit;
    return static_cast<double>(units()) + fraction;
  }
  std::string ToString() const;  // Without trailing zeros: "3", "0.3".

  // Says why this length cannot be an edge's weight, if it cannot.
  Status ValidateAsWeight() const;

  friend constexpr auto operator<=>(const Length&, const Length&) = default;

 private:
  explicit constexpr Length(uint64_t micros) : micros_(micros) {}

  uint64_t micros_ = 0;
};

// The outcome of a distance query.
struct ROCKHOP_EXPORT Answer {
  enum Kind {
    kDistance = 0,  // `length` is the exact distance.
    kNoPath = 1,
    kUnknown = 2,  // One of the keys names no vertex.
    kBeyond = 3,   // Farther than `length`, which is QueryOptions::max, or no path.
  };

  Kind kind = kNoPath;
  Length length;

  std::string ToString() const;  // "3", "inf", "unknown" or ">3".
  friend bool operator==(const Answer&, const Answer&) = default;
};

}  // namespace rockhop

#endif  // ROCKHOP_TYPES_H_
