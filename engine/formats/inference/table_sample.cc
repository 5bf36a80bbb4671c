#include "engine/formats/inference/table_sample.h"

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {

std::string_view TableSample::NameOf(size_t column) const {
  return column < names.size() ? names[column] : std::string_view();
}

std::string TableSample::Describe(size_t column) const {
  return NameOf(column).empty() ? fmt::format("column {}", column + 1) : Excerpt(NameOf(column));
}

ColumnProfile::ColumnProfile(const TableSample& sample, size_t column) {
  std::optional<uint64_t> previous;
  for (const Row& row : sample.rows) {
    const Field& field = row[column];
    const std::string_view text = field.text;
    if (text.empty() || AsMissingWord(text) != MissingWord::kNo) continue;
    values_.insert(text);
    ++size_;
    if (field.quoted) ++quoted_;
    if (LooksLikeDate(text)) {
      ++dates_;
      continue;
    }
    if (!LooksNumeric(text)) continue;
    ++numbers_;
    const std::optional<std::string> converted = FloatAsInteger(text);
    if (LooksWhole(text) || WholePart(text) || converted) {
      ++integers_;
    } else {
      decimals_ = true;
    }
    const std::optional<uint64_t> value = ParseUnsigned(converted ? *converted : text);
    if (value && previous && *value == *previous + 1) ++steps_;
    largest_ = std::max(largest_, value.value_or(0));
    previous = value;
  }
}

size_t ColumnProfile::SharedWith(const ColumnProfile& other) const {
  return std::ranges::count_if(values_, [&](auto value) { return other.values_.contains(value); });
}

std::string_view ColumnProfile::CommonStart() const {
  if (values_.empty()) return "";
  const std::string_view first = *values_.begin();
  return {first.begin(), std::ranges::mismatch(first, *values_.rbegin()).in1};
}

MissingWord AsMissingWord(std::string_view text) {
  constexpr size_t kLongest = 9;
  if (text.size() > kLongest) return MissingWord::kNo;
  if (IsAnyOf(text, {"\\N", "NULL", "<NA>", "<null>", "(null)", "[NULL]", "N/A", "NaN", "#N/A",
                     "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!"})) {
    return MissingWord::kYes;
  }
  const bool perhaps = IsAnyOf(text, {"NA", "null", "Null", "None", "none", "NONE", "nan", "n/a",
                                      "nil", "undefined", "missing", "-", "?", "."});
  return perhaps ? MissingWord::kPerhaps : MissingWord::kNo;
}

}  // namespace rockhop
