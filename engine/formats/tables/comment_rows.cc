#include "engine/formats/tables/comment_rows.h"

#include "engine/base/text.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {

CommentRows::CommentRows(const Dialect& dialect, const ColumnLayout& layout, bool integer_keys,
                         Emitter& out)
    : dialect_(dialect), layout_(layout), integer_keys_(integer_keys), out_(out) {
  for (const Row& row : dialect.sample.rows) {
    if (IsComment(row[layout.ends[kTarget]].text, dialect.comment_marks)) keys_have_marks_ = true;
  }
}

bool CommentRows::IsRow(std::string_view line, bool above_rows) {
  const ReadOptions& options = out_.options();
  if (dialect_.literal || options.comments || options.format == "edges") return false;
  line = Trim(line);
  if (line.size() < 2 || (above_rows && dialect_.declared)) return false;
  // Prose has a space after the mark, or another mark.
  const bool tight = !IsSpace(line[1]) && !IsComment(line.substr(1), dialect_.comment_marks);
  if (!integer_keys_) return IsTextRow(line, tight, above_rows);
  if (HasIntegerEnds(line.substr(1), tight)) Skip();
  return false;
}

bool CommentRows::HasIntegerEnds(std::string_view rest, bool tight) {
  if (!row_.Read(rest, dialect_.sample.separator)) return false;
  const bool source = LooksNumeric(row_[layout_.ends[kSource]].text);
  const bool target = LooksNumeric(row_[layout_.ends[kTarget]].text);
  const bool error_cell = AsMissingWord("#" + row_[0].text) == MissingWord::kYes;
  return error_cell || (source && target) ||
         (tight && row_.size() == dialect_.fields && (source || target));
}

bool CommentRows::IsTextRow(std::string_view line, bool tight, bool above_rows) {
  const bool spaced = dialect_.sample.separator == kSpaces;
  if (!tight) line = Trim(line.substr(1));
  if (!row_.Read(line, dialect_.sample.separator) || row_.size() != dialect_.fields) return false;
  if (!tight) {
    if (!above_rows) Skip();
    return false;
  }
  if (!spaced && !out_.options().format.empty()) return true;
  const bool other_marked = layout_.ends[kTarget] > 0 &&
                            IsComment(row_[layout_.ends[kTarget]].text, dialect_.comment_marks);
  const bool error_cell = AsMissingWord(row_[0].text) == MissingWord::kYes;
  if (layout_.rows == Rows::kKeys || error_cell || (spaced && !keys_have_marks_ && !other_marked)) {
    Skip();
    return false;
  }
  out_.place().Refuse(
      "{} could be a comment or a row; give --comments none{} for a row, or --comments '{}' for a "
      "comment",
      Excerpt(line), spaced ? "" : " or --format csv", line[0]);
}

void CommentRows::Skip() {
  out_.Skip("start like a comment but look like data", "--comments none reads them");
}

}  // namespace rockhop
