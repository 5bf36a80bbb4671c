#include "engine/formats/tables/table.h"

#include <algorithm>

#include "engine/base/process/machine.h"
#include "engine/base/text.h"
#include "engine/formats/inference/column_choice.h"
#include "engine/formats/inference/end_doubts.h"
#include "engine/formats/inference/separator.h"
#include "engine/formats/parsers/dense_matrix.h"
#include "engine/formats/tables/comment_rows.h"
#include "engine/formats/tables/edge_rows.h"
#include "engine/formats/tables/integer_rows.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

void Split(std::string_view line, std::string_view separator, LineReader& lines, Row& row) {
  const Place& place = lines.place();
  const uint64_t first_line = place.number;
  const bool closed = row.Read(line, separator, &lines);
  if (row.has_escaped_quote())
    place.Refuse("a quote seems to be escaped by a backslash; give --quotes backslash");
  if (closed) return;
  Place{place.name, place.unit, first_line}.Refuse(
      "a quote is never closed; the file may be truncated");
}

class TableReader {
 public:
  TableReader(const Dialect& dialect, const ColumnLayout& layout, LineReader& lines, Emitter& out)
      : dialect_(dialect),
        separator_(dialect.sample.separator),
        layout_(layout),
        lines_(lines),
        out_(out),
        options_(out.options()),
        edges_(dialect.sample, layout, out),
        comments_(dialect, layout, edges_.has_integer_keys(), out),
        integers_(separator_[0], options_.threads > 0 ? options_.threads : UsableCores()),
        row_(dialect.quoting) {
    if (!IsWidthChecked() || dialect.fields > 2) integers_.AllowMoreFields();
    after_numbers_ = layout.rows == Rows::kEdges &&
                     std::min(layout.ends[kSource], layout.ends[kTarget]) > 0 &&
                     ColumnProfile(dialect.sample, 0).mostly_integers();
  }

  void Run() {
    const bool plain = edges_.needs_only_ends() && layout_.ends[kSource] == 0 &&
                       layout_.ends[kTarget] == 1 && separator_.size() == 1 && !dialect_.attributes;
    for (std::string_view line; lines_.Next(line);) {
      if (lines_.number() > dialect_.skipped_lines) ReadRow(line);
      if (plain && lines_.number() >= dialect_.skipped_lines) integers_.Read(lines_, out_);
    }
    RefuseCounts();
    edges_.Finish();
  }

 private:
  bool Weighted() const { return options_.weighted && layout_.may_have_weights(); }
  // Any row of a feed may have an operation, two ends and a weight.
  size_t LeastWidth() const { return layout_.rows == Rows::kChanges ? 4 : 2; }

  bool IsWidthChecked() const {
    return !dialect_.literal && layout_.rows != Rows::kKeys && options_.columns.empty();
  }

  void ReadRow(std::string_view line) {
    if (Trim(line).empty()) return;
    if (IsComment(line, dialect_.comment_marks) && !comments_.IsRow(line, out_.entries() == 0))
      return;
    // Lists of integers often mix tabs and spaces.
    const bool spaced = separator_ == kTab && Contains(line, " ") &&
                        line.find_first_not_of("0123456789 .") == std::string_view::npos;
    if (dialect_.attributes) line = bare_line_ = WithoutAttributes(line, separator_);
    Split(line, spaced ? kSpaces : separator_, lines_, row_);
    const bool empty_key = row_[0].quoted && separator_ == kTab;
    if ((row_.filled() == 0 && !empty_key) || RepeatsHeader() || IsTotal()) return;
    if (dialect_.attributes) {
      CheckAttributes(line);
    } else if (IsWidthChecked()) {
      CheckWidth();
    }
    edges_.Add(row_);
  }

  // As in parts that were joined with cat.
  bool RepeatsHeader() const {
    if (dialect_.header.empty() || row_.size() != dialect_.header.size() || options_.header)
      return false;
    for (size_t i = 0; i < row_.size(); ++i) {
      if (row_[i].text != dialect_.header[i]) return false;
    }
    out_.Skip("repeat the header", "give --header to read them as rows");
    return true;
  }

  // A spreadsheet's last row, with sums for ends.
  bool IsTotal() const {
    if (!after_numbers_ || !IsTotalWord(row_[0].text)) return false;
    out_.Skip("hold the totals of their columns");
    return true;
  }

  void CheckAttributes(std::string_view bare_line) {
    const bool has_weight = !bare_line.ends_with(separator_);
    if (has_weight) out_.declared().weights = true;
    if (row_.width() > (has_weight ? 3U : 2U))
      out_.place().Refuse("a key holds the separator; write the list with another delimiter");
  }

  // More fields than the other rows have means that a key or a weight holds the separator, or that
  // the row is a list.
  void CheckWidth() {
    const size_t width = std::max({dialect_.fields, dialect_.sample.width, LeastWidth()});
    if (row_.width() <= width) return;
    const std::string& extra = row_[width].text;
    if (IsComment(extra, dialect_.comment_marks)) return;
    const bool numbers = LooksNumeric(row_[layout_.ends[kSource]].text) &&
                         LooksNumeric(row_[layout_.ends[kTarget]].text);
    const bool cut_weight = Weighted() && layout_.has_weights && separator_ == ",";
    if ((numbers || LooksNumeric(extra)) && !cut_weight) {
      if (layout_.rows == Rows::kEdges && LooksWhole(extra)) NoteLists(out_);
      integers_.AllowMoreFields();
      return;
    }
    out_.place().Refuse(
        "the row has {} fields, and others have {}; quote a value that holds the separator, choose "
        "with --columns, or for lists of neighbours give --format {}",
        row_.width(), width, layout_.relation ? "sif" : "adjacency");
  }

  void RefuseCounts() const {
    if (!dialect_.edges_if_counts) return;
    const uint64_t others = out_.entries() - 1;
    if (others != *dialect_.edges_if_counts && others != 2 * *dialect_.edges_if_counts) return;
    Fail(Code::kInvalidArgument,
         "{}: the first row seems to be the numbers of vertices and edges; give --header to skip "
         "it, or --no-header if it is an edge",
         out_.name().shown);
  }

  const Dialect& dialect_;
  const std::string& separator_;
  const ColumnLayout& layout_;
  LineReader& lines_;
  Emitter& out_;
  const ReadOptions& options_;
  EdgeRows edges_;
  CommentRows comments_;
  IntegerRows integers_;
  bool after_numbers_ = false;  // The first column is no end, and holds integers.
  Row row_;
  std::string bare_line_;
};

bool IsMatrix(const Dialect& dialect, Rows rows, const ReadOptions& options) {
  if (rows != Rows::kEdges || dialect.literal) return false;
  return options.format == "matrix" || (options.columns.empty() && options.where.empty() &&
                                        !dialect.sample.ends && LooksLikeMatrix(dialect.sample));
}

void ReadMatrix(const Dialect& dialect, LineReader& lines, Emitter& out) {
  MatrixRows matrix(dialect.sample, dialect.description, out);
  Row row(dialect.quoting);
  for (std::string_view line; lines.Next(line);) {
    if (lines.number() <= dialect.skipped_lines || IsComment(line, dialect.comment_marks)) continue;
    Split(line, dialect.sample.separator, lines, row);
    if (row.filled() > 0) matrix.Add(row);
  }
  matrix.Finish();
}

}  // namespace

void ReadTable(const Dialect& dialect, Rows rows, LineReader& lines, Emitter& out) {
  const auto explain = [&] {
    for (const auto& [topic, text] : dialect.notes) out.Note(topic, text);
  };
  if (IsMatrix(dialect, rows, out.options())) {
    ReadMatrix(dialect, lines, out);
    return explain();
  }
  ColumnLayout layout{rows};
  if (dialect.literal) {
    out.Announce(dialect.description);
  } else {
    layout = ChooseColumns(dialect.sample, rows, dialect.description, out);
  }
  explain();
  TableReader(dialect, layout, lines, out).Run();
}

}  // namespace rockhop
