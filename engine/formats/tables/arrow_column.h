#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_ARROW_COLUMN_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_ARROW_COLUMN_H_

#include <memory>
#include <span>
#include <string>

#include "engine/formats/tables/fields.h"
#include "rockhop/arrow_abi.h"

namespace rockhop {

// Reads the values of arrays of one Arrow type.
class ArrowColumn {
 public:
  explicit ArrowColumn(const ArrowSchema& schema);

  // What it holds, such as "lists", if its values cannot be read, or else "".
  const std::string& unreadable() const { return unreadable_; }
  // Throws unless `array` has the buffers of this type, and at least `rows` rows.
  void Validate(const ArrowArray& array, int64_t rows) const;

  // A value that cannot be read is an empty field.
  void Get(const ArrowArray& array, int64_t row, Field& field) const;
  // As Frame::GetIntegers.
  bool GetIntegers(const ArrowArray& array, int64_t first, std::span<uint64_t> out) const;

 private:
  enum class Kind { kNull, kBool, kSigned, kUnsigned, kFloat, kDecimal, kText, kView, kFixed };

  void ReadFormat(std::string_view format);
  void ReadDecimalFormat(std::string_view parameters);
  template <class Visit>
  auto WithIntegers(const ArrowArray& array, Visit visit) const;
  void GetFromDictionary(const ArrowArray& array, int64_t at, Field& field) const;
  std::string DecimalAt(const ArrowArray& array, int64_t at) const;
  std::string_view BytesAt(const ArrowArray& array, int64_t at) const;

  Kind kind_ = Kind::kNull;
  size_t bytes_ = 0;  // Of a value, or of an offset for kText.
  uint64_t scale_ = 0;
  std::string unreadable_;
  std::unique_ptr<ArrowColumn> dictionary_;
};

bool IsNull(const ArrowArray& array, int64_t row);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_ARROW_COLUMN_H_
