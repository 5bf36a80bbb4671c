// The first rows of a table, be it text or a data frame, and what they show about each column.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_TABLE_SAMPLE_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_TABLE_SAMPLE_H_

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/formats/tables/fields.h"

namespace rockhop {

inline constexpr size_t kSampleRows = 200;

struct TableSample {
  // Of the column, or its number if it has none: for messages.
  std::string Describe(size_t column) const;
  std::string_view NameOf(size_t column) const;

  std::vector<std::string> names;  // Empty if there is no header.
  std::vector<Row> rows;
  size_t width = 0;
  bool complete = false;  // It has no more rows.
  std::string separator;  // Empty if it is not text.
  // Its fields are what they say: text is a key, and only a null is missing.
  bool typed = false;
  // By column, the name of a type whose values cannot be read, or "". It may be shorter.
  std::vector<std::string> unreadable;
  std::optional<std::pair<size_t, size_t>> ends;  // If its format fixes them.
  std::optional<size_t> direction;                // If its format has a column for that.
  bool optional_weights = false;                  // An edge without a weight has 1.
};

// The sampled values of one column, without those that may be missing.
class ColumnProfile {
 public:
  ColumnProfile(const TableSample& sample, size_t column);

  size_t size() const { return size_; }
  size_t distinct() const { return values_.size(); }
  const std::set<std::string_view>& values() const { return values_; }

  // These are false for a column without values.
  bool integers() const { return All(integers_); }  // Also if they are written as floats.
  bool mostly_integers() const { return 2 * integers_ > size_; }
  bool numbers() const { return All(numbers_); }
  bool fractions() const { return numbers() && !integers(); }
  bool dates() const { return All(dates_); }
  bool text() const { return size_ > 0 && !numbers() && !dates(); }
  bool quoted() const { return All(quoted_); }
  bool unique() const { return All(distinct()); }
  // Each is one more than the one before, in two rows or more.
  bool counts_up() const { return size_ > 1 && All(steps_ + 1); }
  bool has_decimals() const { return decimals_; }

  uint64_t largest() const { return largest_; }  // Of the integers.
  size_t SharedWith(const ColumnProfile& other) const;
  // What all values start with.
  std::string_view CommonStart() const;

 private:
  bool All(size_t count) const { return size_ > 0 && count == size_; }

  std::set<std::string_view> values_;
  size_t size_ = 0;
  size_t integers_ = 0;
  size_t numbers_ = 0;
  size_t dates_ = 0;
  size_t quoted_ = 0;
  size_t steps_ = 0;
  bool decimals_ = false;  // Some number is not whole.
  uint64_t largest_ = 0;
};

// How likely it is that a tool wrote `text` for a missing value.
enum class MissingWord {
  kNo,
  kPerhaps,  // "NA" is also Namibia, and "null" a word.
  kYes,
};
MissingWord AsMissingWord(std::string_view text);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_TABLE_SAMPLE_H_
