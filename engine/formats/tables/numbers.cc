#include "engine/formats/tables/numbers.h"

#include <algorithm>

#include "engine/base/text.h"

namespace rockhop {
namespace {

// Whether `text` is digits in groups of three, as in "12,345,678".
bool Grouped(std::string_view text, char mark) {
  if (text.size() < 5 || text.size() % 4 == 0 || text[0] == '0') return false;
  for (size_t i = 0; i < text.size(); ++i) {
    if ((text.size() - i) % 4 == 0 ? text[i] != mark : !IsDigit(text[i])) return false;
  }
  return true;
}

}  // namespace

bool LooksWhole(std::string_view text) {
  if (text.starts_with('-')) text.remove_prefix(1);
  return !text.empty() && std::all_of(text.begin(), text.end(), IsDigit);
}

bool LooksNumeric(std::string_view text) {
  return std::any_of(text.begin(), text.end(), IsDigit) && text[0] != 'e' && text[0] != 'E' &&
         text.find_first_not_of("0123456789+-.,eE") == std::string_view::npos;
}

std::optional<std::string_view> WholePart(std::string_view text) {
  const size_t mark = text.find_first_of(".,");
  if (mark == std::string_view::npos || mark + 1 == text.size() ||
      !LooksWhole(text.substr(0, mark)) ||
      text.find_first_not_of('0', mark + 1) != std::string_view::npos) {
    return std::nullopt;
  }
  return text.substr(0, mark);
}

std::optional<std::string> FloatAsInteger(std::string_view text) {
  constexpr uint64_t kMostDigits = 20;
  const size_t e = text.find_first_of("eE");
  if (e == std::string_view::npos) {
    const std::optional<std::string_view> whole = WholePart(text);
    if (!whole || Grouped(text, text[whole->size()])) return std::nullopt;
    return std::string(*whole);
  }
  const std::string_view mantissa = text.substr(0, e);
  const size_t point = std::min(mantissa.find_first_of(".,"), e);
  const bool plus = text.substr(e + 1).starts_with('+');
  const std::optional<uint64_t> exponent = ParseUnsigned(text.substr(e + (plus ? 2 : 1)));
  if (!exponent || *exponent > kMostDigits || (!plus && point == e)) return std::nullopt;

  std::string digits(mantissa.substr(0, point));
  const size_t size = digits.size() + *exponent;
  if (point < e) digits += mantissa.substr(point + 1);
  if (point == 0 || !LooksWhole(digits) || digits.find_first_not_of('0', size) != std::string::npos)
    return std::nullopt;
  digits.resize(size, '0');
  return digits;
}

bool LooksLikeDate(std::string_view text) {
  constexpr size_t kLongestShape = 10;
  std::string shape(text.substr(0, kLongestShape));
  std::ranges::replace_if(shape, IsDigit, '0');
  const auto starts = [&](std::string_view start) { return shape.starts_with(start); };
  return IsAnyOf(shape, {"0000-00-00", "0000/00/00", "00.00.0000", "00-00-0000", "00:00:00"}) ||
         starts("0/0/0000") || starts("0/00/0000") || starts("00/0/0000") || starts("00/00/0000");
}

char ProvenDecimalMark(std::string_view text) {
  const size_t last = text.find_last_of(".,");
  if (last == std::string_view::npos || !LooksNumeric(text)) return 0;
  if (!Grouped(text, text[last])) return text[last];
  if (text.find(text[last]) == last) return 0;
  return text[last] == ',' ? '.' : ',';
}

std::string WithDecimalPoint(std::string_view text, char decimal_mark) {
  const char thousands = decimal_mark == ',' ? '.' : ',';
  const size_t mark = std::min(text.find(decimal_mark), text.size());
  std::string whole(text.substr(0, mark));
  // No-break spaces, in UTF-8 and in Windows-1252.
  for (const std::string_view space : {"\xC2\xA0", "\xE2\x80\xAF", "\xA0"}) {
    for (size_t at = 0; (at = whole.find(space, at)) != std::string::npos;)
      whole.replace(at, space.size(), " ");
  }
  for (const char group : {thousands, ' ', '\''}) {
    if (Grouped(whole, group)) std::erase(whole, group);
  }
  if (mark == text.size()) return whole;
  return whole.append(".").append(text.substr(mark + 1));
}

}  // namespace rockhop
