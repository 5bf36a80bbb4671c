#include "engine/formats/numbers.h"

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
