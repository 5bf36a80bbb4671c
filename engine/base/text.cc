#include "engine/base/text.h"

#include <fmt/core.h>

#include <charconv>

#include "engine/base/coding.h"

namespace rockhop {

std::optional<uint64_t> ParseUnsigned(std::string_view text) {
  uint64_t value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

bool IsAnyOf(std::string_view text, std::initializer_list<std::string_view> options) {
  return std::ranges::find(options, text) != options.end();
}

bool Contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

void AppendUtf8(std::string& out, char32_t code) {
  constexpr uint8_t kLeads[] = {0, 0xC0, 0xE0, 0xF0};
  int following = 0;
  for (const char32_t limit : {0x80, 0x800, 0x10000}) {
    if (code >= limit) ++following;
  }
  out += static_cast<char>(kLeads[following] | code >> (6 * following));
  while (following-- > 0) out += static_cast<char>(0x80 | (code >> (6 * following) & 0x3F));
}

bool IsAscii(std::string_view text) {
  uint64_t bits = 0;
  for (; text.size() >= sizeof bits; text.remove_prefix(sizeof bits)) {
    bits |= LoadFixed<uint64_t>(text.data());
  }
  for (const char c : text) bits |= static_cast<uint8_t>(c);
  return (bits & 0x8080808080808080) == 0;
}

bool IsUtf8(std::string_view text) {
  if (IsAscii(text)) return true;
  for (size_t i = 0; i < text.size();) {
    const auto lead = static_cast<uint8_t>(text[i++]);
    if (lead < 0x80) continue;
    if (lead < 0xC2 || lead > 0xF4) return false;
    const size_t more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    if (text.size() - i < more) return false;
    uint32_t code = lead & (0x3FU >> more);
    for (const size_t end = i + more; i < end; ++i) {
      if ((text[i] & 0xC0) != 0x80) return false;
      code = code << 6 | (text[i] & 0x3FU);
    }
    constexpr uint32_t kLeast[] = {0, 0x80, 0x800, 0x10000};
    if (code < kLeast[more] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return false;
  }
  return true;
}

std::string Lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string HumanBytes(uint64_t bytes) {
  auto size = static_cast<double>(bytes) / 1024;
  for (const char* unit : {"KiB", "MiB"}) {
    if (size < 1024) return fmt::format("{:.1f} {}", size, unit);
    size /= 1024;
  }
  return fmt::format("{:.1f} GiB", size);
}

std::string Excerpt(std::string_view text) {
  constexpr size_t kMost = 60;
  std::string_view shown = text.substr(0, kMost);
  while (!shown.empty() && shown.size() < text.size() && (text[shown.size()] & 0xC0) == 0x80) {
    shown.remove_suffix(1);
  }
  const bool utf8 = IsUtf8(shown);
  std::string out = "'";
  for (const char c : shown) {
    const auto byte = static_cast<uint8_t>(c);
    out +=
        byte < 0x20 || (byte >= 0x80 && !utf8) ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return out + (shown.size() < text.size() ? "...'" : "'");
}

}  // namespace rockhop
