#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_COMMENT_ROWS_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_COMMENT_ROWS_H_

#include "engine/formats/inference/dialect.h"

namespace rockhop {

// Decides about a line that starts with a comment mark. One that is shaped like a row of the table
// may be an edge that was commented out, a spreadsheet's "#N/A", or a tag.
class CommentRows {
 public:
  CommentRows(const Dialect& dialect, const ColumnLayout& layout, bool integer_keys, Emitter& out);

  // Whether to read it as a row. If not, it gives a note where that is in doubt.
  bool IsRow(std::string_view line, bool above_rows);

 private:
  bool HasIntegerEnds(std::string_view rest, bool tight);
  bool IsTextRow(std::string_view line, bool tight, bool above_rows);
  void Skip();

  const Dialect& dialect_;
  const ColumnLayout& layout_;
  bool integer_keys_;
  Emitter& out_;
  bool keys_have_marks_ = false;  // Past the start of a sampled row.
  Row row_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_COMMENT_ROWS_H_
