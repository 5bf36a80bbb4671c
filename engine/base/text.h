// Small questions about text that keys and file readers share.

#ifndef ROCKHOP_ENGINE_BASE_TEXT_H_
#define ROCKHOP_ENGINE_BASE_TEXT_H_

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace rockhop {

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// The value of `text` if it is all digits and fits.
std::optional<uint64_t> ParseUnsigned(std::string_view text);
bool IsAnyOf(std::string_view text, std::initializer_list<std::string_view> options);
bool Contains(std::string_view text, std::string_view part);
bool IsAscii(std::string_view text);
bool IsUtf8(std::string_view text);
std::string Lowercase(std::string_view text);  // ASCII letters only.
void AppendUtf8(std::string& out, char32_t code);
// `text` in quotes for a message: shortened if long, with control characters made visible.
std::string Excerpt(std::string_view text);

// Such as "1.5 GiB".
std::string HumanBytes(uint64_t bytes);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_TEXT_H_
