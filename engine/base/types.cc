#include "rockhop/types.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "rockhop/options.h"

namespace rockhop {
namespace {

// A decimal number taken apart: its value is 0.`digits` times ten to the power `point`.
struct Decimal {
  bool negative = false;
  std::string digits;  // No leading zero.
  int64_t point = 0;
};

// Removes a leading sign and says whether it was a minus.
bool TakeSign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::optional<Decimal> ParseDecimal(std::string_view text) {
  Decimal number;
  number.negative = TakeSign(text);
  if (const size_t e = text.find_first_of("eE"); e != std::string_view::npos) {
    std::string_view exponent = text.substr(e + 1);
    const bool down = TakeSign(exponent);
    const std::optional<uint64_t> size = ParseUnsigned(exponent);
    if (!size) return std::nullopt;
    number.point = static_cast<int64_t>(std::min<uint64_t>(*size, INT32_MAX)) * (down ? -1 : 1);
    text = text.substr(0, e);
  }
  bool fraction = false;
  for (const char c : text) {
    if (c == '.' && !fraction) {
      fraction = true;
    } else if (!IsDigit(c)) {
      return std::nullopt;
    } else if (c != '0' || !number.digits.empty()) {
      number.digits.push_back(c);
      number.point += fraction ? 0 : 1;
    } else if (fraction) {
      --number.point;
    }
  }
  if (text.size() == (fraction ? 1 : 0)) return std::nullopt;
  return number;
}

}  // namespace

Key::Key(std::string_view text) {
  if (text.size() == 1 || !text.starts_with('0')) {
    if (const std::optional<uint64_t> value = ParseUnsigned(text)) {
      integer_ = *value;
      return;
    }
  }
  is_integer_ = false;
  text_ = text;
}

Status Key::Validate() const {
  if (text_.size() > kMaxBytes) {
    return {Code::kInvalidArgument, fmt::format("the key {} has {} bytes; the limit is {}",
                                                Excerpt(text_), text_.size(), kMaxBytes)};
  }
  if (!IsUtf8(text_)) {
    return {Code::kInvalidArgument, fmt::format("the key {} is not UTF-8 text", Excerpt(text_))};
  }
  return {};
}

Result<Length> Length::Parse(std::string_view text, bool* rounded) {
  const auto refuse = [&](const char* why) {
    return Status(Code::kInvalidArgument, fmt::format("{} {}", Excerpt(text), why));
  };
  const std::optional<Decimal> number = ParseDecimal(text);
  if (!number) return refuse("is not a finite number");
  if (number->digits.empty()) return Length();
  if (number->negative) return refuse("is negative");

  const int64_t kept = number->point + 6;
  if (kept > 19) return refuse("is too large");
  const auto digit = [&](int64_t i) {
    return i >= 0 && i < std::ssize(number->digits) ? number->digits[i] - '0' : 0;
  };
  uint64_t micros = 0;
  for (int64_t i = 0; i < kept; ++i) micros = micros * 10 + digit(i);
  if (rounded != nullptr &&
      number->digits.find_first_not_of('0', std::max<int64_t>(kept, 0)) != std::string::npos) {
    *rounded = true;
  }
  return Length(micros + (digit(kept) >= 5 ? 1 : 0));
}

// The shortest digits that name the double are what its writer meant: 0.1, not
// 0.1000000000000000055.
Result<Length> Length::FromDouble(double value) { return Parse(fmt::format("{}", value)); }

std::string Length::ToString() const {
  if (micros_ % kMicrosPerUnit == 0) return fmt::format_int(units()).str();
  std::string text = fmt::format("{}.{:06}", units(), micros_ % kMicrosPerUnit);
  text.erase(text.find_last_not_of('0') + 1);
  return text;
}

Status Length::ValidateAsWeight() const {
  if (*this <= Units(kMaxWeightUnits)) return {};
  return {Code::kInvalidArgument,
          fmt::format("the weight {} is above the limit of {}", ToString(), kMaxWeightUnits)};
}

std::string Answer::ToString() const {
  if (kind == kDistance) return length.ToString();
  if (kind == kBeyond) return ">" + length.ToString();
  return kind == kNoPath ? "inf" : "unknown";
}

Result<uint64_t> ParseSize(std::string_view text) {
  std::string number = Lowercase(text);
  if (number.ends_with("ib")) number.resize(number.size() - 2);
  if (number.ends_with('b')) number.pop_back();
  const size_t unit =
      number.empty() ? std::string::npos : std::string_view("kmgt").find(number.back());
  const int shift = unit == std::string::npos ? 0 : 10 * static_cast<int>(unit + 1);
  if (shift > 0) number.pop_back();
  const Result<Length> value = Length::Parse(number);
  const auto bytes =
      value.ok() ? (__uint128_t{value->micros()} << shift) / Length::kMicrosPerUnit : 0;
  if (bytes == 0 || bytes > INT64_MAX) {
    return Status(Code::kInvalidArgument,
                  fmt::format("{} is not a size such as 64M or 2G", Excerpt(text)));
  }
  return static_cast<uint64_t>(bytes);
}

}  // namespace rockhop
