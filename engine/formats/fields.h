// Cuts a table's rows into fields, with RFC 4180 quoting.

#ifndef ROCKHOP_ENGINE_FORMATS_FIELDS_H_
#define ROCKHOP_ENGINE_FORMATS_FIELDS_H_

#include <string>
#include <string_view>
#include <vector>

#include "engine/formats/lines.h"

namespace rockhop {

// As separators: any run of spaces and tabs, and none at all.
inline constexpr char kSpaces = ' ';
inline constexpr char kWholeLine = '\n';

struct Field {
  std::string text;  // Without its quotes, or else without its padding.
  bool quoted = false;
};

// One row. Reusing an object saves its allocations.
class Row {
 public:
  // Splits `line`. A quoted field that it leaves open goes on in the next of `lines`. Returns
  // false if a quote is never closed.
  bool Read(std::string_view line, char separator, LineReader& lines);

  size_t size() const { return size_; }
  // A missing field past the end.
  const Field& operator[](size_t i) const { return i < size_ ? fields_[i] : none_; }
  // Without the empty fields at the end.
  size_t width() const;
  size_t filled() const;

 private:
  std::vector<Field> fields_;
  size_t size_ = 0;
  Field none_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_FIELDS_H_
