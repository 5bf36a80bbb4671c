#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_KEY_READER_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_KEY_READER_H_

#include <optional>
#include <string>

#include "engine/formats/emitter.h"
#include "engine/formats/inference/table_sample.h"

namespace rockhop {

// Reads the keys of one column. It knows a missing value, and an integer written as a float.
class KeyReader {
 public:
  // `other` is the column of the other end, which must spell its keys the same way.
  KeyReader(const TableSample& sample, size_t column, size_t other, Rows rows, Emitter& out);

  bool integers() const { return integers_; }
  // Nothing for a missing value. Refuses a row that is too short.
  std::optional<Key> Read(const Row& row);

 private:
  bool IsExact(const Field& field) const;
  bool IsMissing(const Field& field) const;
  std::optional<std::string> AsInteger(const Field& field);
  void QuestionText(const Field& field);

  Emitter& out_;
  size_t column_;
  std::string name_;
  bool typed_;
  bool tabs_;
  bool skips_missing_;
  bool integers_ = false;  // In the whole sample.
  bool mostly_integers_ = false;
  bool quoted_ = false;         // All sampled keys are.
  bool pointed_ = false;        // All sampled keys are written as "7.0".
  bool reads_floats_ = false;   // As integers, where they are whole.
  bool has_negatives_ = false;  // Other than -1.
  bool questioned_ = false;
};

// Whether a text key, unless it is quoted, may be read as something else in a column of integers.
bool MayBeReadAsNumberOrMissing(std::string_view text);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_KEY_READER_H_
