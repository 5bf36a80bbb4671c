#include "engine/formats/tables/arrow_column.h"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>

#include "engine/base/coding.h"
#include "engine/base/text.h"
#include "engine/formats/tables/frame.h"

namespace rockhop {
namespace {

constexpr size_t kUuidBytes = 16;
// A view has its size, and then its bytes if they fit, or else four of them, a buffer and an
// offset.
constexpr size_t kViewBytes = 16;
constexpr size_t kLongestInView = 12;

[[noreturn]] void RefuseArray(const char* problem) {
  Fail(Code::kInvalidArgument, "an Arrow array is malformed: {}", problem);
}

const char* BufferOf(const ArrowArray& array, int64_t index) {
  return static_cast<const char*>(array.buffers[index]);
}

template <class T>
T ValueAt(const ArrowArray& array, int64_t at) {
  return LoadFixed<T>(BufferOf(array, 1) + at * sizeof(T));
}

bool BitAt(const char* bits, int64_t at) { return (bits[at / 8] >> (at % 8) & 1) != 0; }

std::string UuidText(std::string_view bytes) {
  std::string text;
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (i == 4 || i == 6 || i == 8 || i == 10) text += '-';
    fmt::format_to(std::back_inserter(text), "{:02x}", static_cast<uint8_t>(bytes[i]));
  }
  return text;
}

std::string DescribeType(std::string_view format) {
  if (format.starts_with('t')) return "dates or times";
  if (format == "+s" || format == "+m") return "structs or maps";
  if (format == "+r") return "run-end encoded values";
  if (format.starts_with('+') && !format.starts_with("+u")) return "lists";
  return "values of the Arrow type " + Excerpt(format);
}

}  // namespace

bool IsNull(const ArrowArray& array, int64_t row) {
  return array.null_count != 0 && array.n_buffers > 0 && array.buffers[0] != nullptr &&
         !BitAt(BufferOf(array, 0), array.offset + row);
}

ArrowColumn::ArrowColumn(const ArrowSchema& schema) {
  ReadFormat(schema.format != nullptr ? schema.format : "");
  if (schema.dictionary == nullptr) return;
  if (kind_ != Kind::kSigned && kind_ != Kind::kUnsigned)
    RefuseArray("its indexes are no integers");
  dictionary_ = std::make_unique<ArrowColumn>(*schema.dictionary);
  unreadable_ = dictionary_->unreadable_;
}

void ArrowColumn::ReadFormat(std::string_view format) {
  struct Type {
    std::string_view format;
    Kind kind;
    size_t bytes;
  };
  constexpr Type kTypes[] = {{"n", Kind::kNull, 0},
                             {"b", Kind::kBool, 0},
                             {"c", Kind::kSigned, 1},
                             {"s", Kind::kSigned, 2},
                             {"i", Kind::kSigned, 4},
                             {"l", Kind::kSigned, 8},
                             {"C", Kind::kUnsigned, 1},
                             {"S", Kind::kUnsigned, 2},
                             {"I", Kind::kUnsigned, 4},
                             {"L", Kind::kUnsigned, 8},
                             {"f", Kind::kFloat, 4},
                             {"g", Kind::kFloat, 8},
                             {"u", Kind::kText, 4},
                             {"U", Kind::kText, 8},
                             {"z", Kind::kText, 4},
                             {"Z", Kind::kText, 8},
                             {"vu", Kind::kView, 0},
                             {"vz", Kind::kView, 0},
                             {"w:16", Kind::kFixed, kUuidBytes}};
  const auto* const type = std::ranges::find(kTypes, format, &Type::format);
  if (type != std::end(kTypes)) {
    kind_ = type->kind;
    bytes_ = type->bytes;
    return;
  }
  if (format.starts_with("d:")) ReadDecimalFormat(format.substr(2));
  if (kind_ == Kind::kNull) unreadable_ = DescribeType(format);
}

// The precision, the scale, and the bits if they are not 128.
void ArrowColumn::ReadDecimalFormat(std::string_view parameters) {
  constexpr uint64_t kLargestScale = 38;
  Row row;
  row.Read(parameters, ",");
  const std::optional<uint64_t> scale = ParseUnsigned(row[1].text);
  const std::string bits = row.size() > 2 ? row[2].text : "128";
  if (!scale || *scale > kLargestScale || !IsAnyOf(bits, {"32", "64", "128"})) return;
  kind_ = Kind::kDecimal;
  scale_ = *scale;
  bytes_ = ParseUnsigned(bits).value_or(0) / 8;
}

void ArrowColumn::Validate(const ArrowArray& array, int64_t rows) const {
  if (array.offset < 0 || array.length < rows) RefuseArray("it is shorter than its table");
  if (!unreadable_.empty() || kind_ == Kind::kNull || array.length == 0) return;
  const int64_t buffers = kind_ == Kind::kText || kind_ == Kind::kView ? 3 : 2;
  if (array.n_buffers < buffers || array.buffers[1] == nullptr) RefuseArray("it lacks a buffer");
  if (!dictionary_) return;
  if (array.dictionary == nullptr) RefuseArray("it lacks its dictionary");
  dictionary_->Validate(*array.dictionary, 0);
}

// Calls visit(value_at), where value_at(i) has the array's own type.
template <class Visit>
auto ArrowColumn::WithIntegers(const ArrowArray& array, Visit visit) const {
  const auto as = [&]<class T>(T /*type*/) {
    return visit([&](int64_t at) { return ValueAt<T>(array, at); });
  };
  const bool is_signed = kind_ == Kind::kSigned;
  if (bytes_ == 1) return is_signed ? as(int8_t{}) : as(uint8_t{});
  if (bytes_ == 2) return is_signed ? as(int16_t{}) : as(uint16_t{});
  if (bytes_ == 4) return is_signed ? as(int32_t{}) : as(uint32_t{});
  return is_signed ? as(int64_t{}) : as(uint64_t{});
}

void ArrowColumn::Get(const ArrowArray& array, int64_t row, Field& field) const {
  if (!unreadable_.empty()) return field.Assign("", false);
  if (IsNull(array, row)) return field.AssignNull();
  const int64_t at = array.offset + row;
  if (dictionary_) return GetFromDictionary(array, at, field);
  switch (kind_) {
    case Kind::kNull:
      return field.AssignNull();
    case Kind::kBool:
      return field.Assign(BitAt(BufferOf(array, 1), at) ? "true" : "false", false);
    case Kind::kSigned:
    case Kind::kUnsigned:
      return WithIntegers(array, [&](auto value_at) {
        field.Assign(fmt::format_int(+value_at(at)).c_str(), false);
      });
    case Kind::kFloat:
      if (bytes_ == sizeof(float))
        return field.AssignFloat(ValueAt<float>(array, at), FLT_MANT_DIG);
      return field.AssignFloat(ValueAt<double>(array, at), DBL_MANT_DIG);
    case Kind::kDecimal:
      return field.Assign(DecimalAt(array, at), false);
    case Kind::kFixed:
      return field.Assign(UuidText({BufferOf(array, 1) + at * kUuidBytes, kUuidBytes}), true);
    case Kind::kText:
    case Kind::kView:
      return field.Assign(BytesAt(array, at), true);
  }
}

void ArrowColumn::GetFromDictionary(const ArrowArray& array, int64_t at, Field& field) const {
  const int64_t index =
      WithIntegers(array, [&](auto value_at) { return static_cast<int64_t>(value_at(at)); });
  if (index < 0 || index >= array.dictionary->length)
    RefuseArray("an index is outside its dictionary");
  dictionary_->Get(*array.dictionary, index, field);
}

// Without the zeros at its end, so that a whole one is an integer.
std::string ArrowColumn::DecimalAt(const ArrowArray& array, int64_t at) const {
  __extension__ using Int128 = __int128;
  Int128 value = 0;
  if (bytes_ == sizeof(int32_t)) value = ValueAt<int32_t>(array, at);
  if (bytes_ == sizeof(int64_t)) value = ValueAt<int64_t>(array, at);
  if (bytes_ == sizeof(Int128)) value = ValueAt<Int128>(array, at);
  std::string digits = fmt::format("{}", value);
  const size_t sign = value < 0 ? 1 : 0;
  if (digits.size() - sign <= scale_) digits.insert(sign, scale_ + 1 + sign - digits.size(), '0');
  digits.insert(digits.size() - scale_, ".");
  digits.resize(digits.find_last_not_of('0') + 1);
  if (digits.ends_with('.')) digits.pop_back();
  return digits;
}

std::string_view ArrowColumn::BytesAt(const ArrowArray& array, int64_t at) const {
  if (kind_ == Kind::kText) {
    const auto offset = [&](int64_t i) {
      return bytes_ == sizeof(int32_t) ? ValueAt<int32_t>(array, i) : ValueAt<int64_t>(array, i);
    };
    if (offset(at) < 0 || offset(at + 1) < offset(at)) RefuseArray("its offsets do not rise");
    if (offset(at + 1) == offset(at)) return "";
    return {BufferOf(array, 2) + offset(at), static_cast<size_t>(offset(at + 1) - offset(at))};
  }
  const char* const view = BufferOf(array, 1) + at * kViewBytes;
  const auto size = LoadFixed<uint32_t>(view);
  if (size <= kLongestInView) return {view + sizeof size, size};
  // The data buffers come after the views, and their sizes last.
  const int64_t buffer = LoadFixed<uint32_t>(view + 2 * sizeof size);
  const int64_t offset = LoadFixed<uint32_t>(view + 3 * sizeof size);
  const char* const sizes = BufferOf(array, array.n_buffers - 1);
  if (buffer >= array.n_buffers - 3 ||
      offset + size > LoadFixed<int64_t>(sizes + buffer * sizeof(int64_t)))
    RefuseArray("a view is outside its buffers");
  return {BufferOf(array, 2 + buffer) + offset, size};
}

bool ArrowColumn::GetIntegers(const ArrowArray& array, int64_t first,
                              std::span<uint64_t> out) const {
  if (dictionary_ || (kind_ != Kind::kSigned && kind_ != Kind::kUnsigned)) return false;
  const auto count = static_cast<int64_t>(out.size());
  for (int64_t i = 0; array.null_count != 0 && i < count; ++i) {
    if (IsNull(array, first + i)) return false;
  }
  return WithIntegers(array, [&](auto value_at) {
    bool negative = false;
    for (int64_t i = 0; i < count; ++i) {
      const auto value = +value_at(array.offset + first + i);
      negative |= std::cmp_less(value, 0);
      out[i] = static_cast<uint64_t>(value);
    }
    return !negative;
  });
}

}  // namespace rockhop
