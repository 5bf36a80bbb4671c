// The rows of a table, and how text is cut into them, with RFC 4180 quoting.

#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_FIELDS_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_FIELDS_H_

#include <string>
#include <string_view>
#include <vector>

#include "engine/formats/containers/lines.h"
#include "rockhop/frame.h"

namespace rockhop {

// As separators: any run of spaces and tabs, and none at all.
inline constexpr std::string_view kSpaces = " ";
inline constexpr std::string_view kWholeLine = "\n";
inline constexpr std::string_view kTab = "\t";
inline constexpr std::string_view kArrow = "->";

// One row. Reusing an object saves its allocations.
class Row {
 public:
  Row() = default;
  explicit Row(Quoting quoting) : quoting_(quoting) {}

  // Splits `line`. A quoted field that it leaves open goes on in the next of `lines`, if that is
  // not null. Returns false if a quote is never closed.
  bool Read(std::string_view line, std::string_view separator, LineReader* lines = nullptr);

  size_t size() const { return size_; }
  // An empty field past the end.
  const Field& operator[](size_t i) const { return i < size_ ? fields_[i] : none_; }
  // Without the empty fields at the end.
  size_t width() const;
  size_t filled() const;
  std::vector<std::string> Texts() const;
  // A field was cut at a quote that a backslash seems meant to keep inside it.
  bool has_escaped_quote() const { return escaped_quote_; }

  // For rows that are not cut from a line. New fields must be assigned before they are read.
  void Resize(size_t size);
  Field& At(size_t i) { return fields_[i]; }

 private:
  Quoting quoting_;
  std::vector<Field> fields_;
  size_t size_ = 0;
  bool escaped_quote_ = false;
  Field none_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_FIELDS_H_
