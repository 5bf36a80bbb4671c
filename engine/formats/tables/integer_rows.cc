#include "engine/formats/tables/integer_rows.h"

#include <bit>

#include "engine/base/coding.h"
#include "engine/base/process/machine.h"
#include "engine/base/text.h"
#include "engine/formats/tables/fields.h"

namespace rockhop {
namespace {

// Reads an integer of up to 19 digits with no leading zero, and returns its end or null. The text
// has a line feed before `end`.
inline const char* ParseInteger(const char* text, const char* end, uint64_t& value) {
  const char* next = text;
  value = 0;
  if (end - text >= 8) {  // Up to eight digits at once.
    const uint64_t digits = LoadFixed<uint64_t>(text) ^ 0x3030303030303030;
    const int count =
        std::countr_zero(((digits + 0x7676767676767676) | digits) & 0x8080808080808080) / 8;
    if (count == 0) return nullptr;
    value = digits << (64 - 8 * count);
    value = (value * 10 + (value >> 8)) & 0x00FF00FF00FF00FF;
    value = (value * 100 + (value >> 16)) & 0x0000FFFF0000FFFF;
    value = (value * 10000 + (value >> 32)) & 0xFFFFFFFF;
    next += count;
  }
  for (; IsDigit(*next); ++next) value = value * 10 + (*next - '0');
  const ptrdiff_t size = next - text;
  return size == 0 || size > 19 || (*text == '0' && size > 1) ? nullptr : next;
}

// `text` is whole lines. Returns the bytes of those that it parsed.
size_t Parse(std::string_view text, char separator, bool more_fields, Buffer<IntegerEdge>& edges) {
  const bool spaced = separator == kSpaces[0];
  const char also = spaced ? '\t' : separator;
  const char* const end = text.data() + text.size();
  edges.resize(text.size() / 4);
  IntegerEdge* out = edges.data();
  const char* line = text.data();
  while (line < end) {
    IntegerEdge edge{};
    const char* next = ParseInteger(line, end, edge.source);
    if (next == nullptr || (*next != separator && *next != also)) break;
    for (++next; *next == ' ' || (*next == '\t' && spaced);) ++next;
    next = ParseInteger(next, end, edge.target);
    if (next == nullptr) break;
    if (*next == separator || *next == also) {
      while (*next == separator || IsSpace(*next)) ++next;
      while (more_fields && *next != '\n' && *next != '\r' && *next != '"') ++next;
    }
    if (*next == '\r') ++next;
    if (*next != '\n') break;
    *out++ = edge;
    line = next + 1;
  }
  edges.resize(out - edges.data());
  return line - text.data();
}

}  // namespace

void IntegerRows::Read(LineReader& lines, Emitter& out) {
  constexpr size_t kLeastPart = 128 * kKiB;
  for (;;) {
    std::string_view text = lines.Buffered().substr(0, window_);
    if (text.empty() || !IsDigit(text[0])) return;
    text = text.substr(0, text.rfind('\n') + 1);
    if (text.empty()) return;
    const size_t count = std::clamp<size_t>(text.size() / kLeastPart, 1, parts_.size());
    const auto cut = [&](size_t i) {
      return i == 0 ? 0 : text.find('\n', text.size() * i / count - 1) + 1;
    };
    RunInParallel(count, [&](size_t i) {
      parts_[i].parsed = Parse(text.substr(cut(i), cut(i + 1) - cut(i)), separator_, more_fields_,
                               parts_[i].edges);
    });
    for (size_t i = 0; i < count; ++i) {
      lines.Skip(parts_[i].parsed, parts_[i].edges.size());
      out.Edges(parts_[i].edges);
      if (parts_[i].parsed == cut(i + 1) - cut(i)) continue;
      window_ = kLeastWindow;
      return;
    }
    window_ = std::min(2 * window_, kMiB);
  }
}

}  // namespace rockhop
