#include "engine/formats/parsers/dense_matrix.h"

#include <algorithm>
#include <set>

#include "engine/base/text.h"
#include "engine/formats/inference/column_names.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

// A smaller table without labels may as well be a list of edges.
constexpr size_t kTellingSize = 4;

bool IsNoEdge(std::string_view cell) {
  const std::string_view digits = cell.substr(0, cell.find_first_of("eE"));
  return (digits.find_first_not_of("0.,-") == std::string_view::npos && !digits.empty()) ||
         cell.empty() || AsMissingWord(cell) != MissingWord::kNo ||
         IsAnyOf(Lowercase(cell), {"inf", "infinity", "false"});
}

bool IsOne(std::string_view cell) {
  return cell == "1" || FloatAsInteger(cell) == "1" || Lowercase(cell) == "true";
}

// What the sampled cells are like.
struct Cells {
  Cells(const TableSample& sample, const MatrixShape& shape) {
    const size_t first = shape.row_labels ? 1 : 0;
    for (size_t i = 0; i < sample.rows.size(); ++i) {
      const Row& row = sample.rows[i];
      if (row.width() > first + shape.size) numbers = false;
      if (shape.labels.empty() && row.size() < shape.size) numbers = false;
      if (!IsNoEdge(row[first + i].text)) empty_diagonal = false;
      for (size_t j = first; j < row.size(); ++j) {
        if (IsNoEdge(row[j].text) || IsOne(row[j].text)) continue;
        binary = false;
        if (!LooksNumeric(row[j].text)) numbers = false;
      }
    }
  }

  bool numbers = true;
  bool binary = true;
  bool empty_diagonal = true;
};

bool IsSquare(const TableSample& sample, const MatrixShape& shape) {
  return sample.complete ? sample.rows.size() == shape.size : sample.rows.size() <= shape.size;
}

bool RowsRepeatLabels(const TableSample& sample, const MatrixShape& shape) {
  return shape.row_labels && std::ranges::all_of(sample.rows, [&](const Row& row) {
           return std::ranges::count(shape.labels, row[0].text) > 0;
         });
}

// Whether the first column repeats the header, whatever its own name is.
bool RowsStartWithNames(const TableSample& sample) {
  if (sample.rows.size() < 2 || sample.rows.size() >= sample.names.size()) return false;
  const std::set<std::string_view> names(sample.names.begin() + 1, sample.names.end());
  return std::ranges::all_of(sample.rows,
                             [&](const Row& row) { return names.contains(row[0].text); });
}

bool HasTextLabels(const TableSample& sample, const MatrixShape& shape) {
  return shape.row_labels && sample.names[0].empty() && !LooksNumeric(sample.rows[0][0].text);
}

}  // namespace

MatrixShape ShapeAsMatrix(const TableSample& sample) {
  if (sample.names.empty()) return {sample.width};
  const std::string& corner = sample.names[0];
  const bool labelled = !sample.rows.empty() && !LooksNumeric(sample.rows[0][0].text) &&
                        !IsNoEdge(sample.rows[0][0].text) && !IsOne(sample.rows[0][0].text);
  const bool row_labels =
      labelled || IsIndexName(corner) || IsRowIdName(corner) || RowsStartWithNames(sample);
  Names labels(sample.names.begin() + (row_labels ? 1 : 0), sample.names.end());
  while (!labels.empty() && labels.back().empty()) labels.pop_back();
  return {labels.size(), labels, row_labels};
}

bool LooksLikeMatrix(const TableSample& sample) {
  const MatrixShape shape = ShapeAsMatrix(sample);
  if (shape.size < 2 || sample.rows.size() < 2 || FindEndColumns(sample.names)) return false;
  if (!IsSquare(sample, shape) && !HasTextLabels(sample, shape)) return false;
  const Cells cells(sample, shape);
  if (!cells.numbers) return false;
  // Its rows are one kind of thing, and its columns another.
  if (HasTextLabels(sample, shape) && cells.binary && shape.size >= kTellingSize) return true;
  if (!IsSquare(sample, shape)) return false;
  if (RowsRepeatLabels(sample, shape)) {
    // A data frame numbers both its rows and its columns.
    return shape.labels[0] != "0" || shape.size >= kTellingSize ||
           (shape.size > 2 && cells.empty_diagonal);
  }
  return !shape.row_labels && shape.size >= kTellingSize && (cells.binary || cells.empty_diagonal);
}

bool MayBeMatrix(const TableSample& sample) {
  const MatrixShape shape = ShapeAsMatrix(sample);
  if (shape.size < 3 || sample.rows.size() < 2 || sample.separator.empty()) return false;
  const Cells cells(sample, shape);
  if (!cells.numbers) return false;
  const bool text_labels = shape.row_labels && !LooksNumeric(sample.rows[0][0].text);
  return cells.binary || text_labels || (cells.empty_diagonal && IsSquare(sample, shape));
}

MatrixRows::MatrixRows(const TableSample& sample, std::string_view format, Emitter& out)
    : shape_(ShapeAsMatrix(sample)),
      out_(out),
      square_(!shape_.row_labels || RowsRepeatLabels(sample, shape_)) {
  const bool bare = shape_.labels.empty();
  out.Announce(fmt::format("{}, an adjacency matrix, {}", format,
                           bare ? "its vertices numbered from 0" : "with labels"));
  if (out.options().format.empty() && !shape_.row_labels) {
    out.Note("matrix", "the table was read as a matrix; if its rows are edges, give --columns");
  }
  // Rows and columns without labels are each numbered from 0.
  out.declared().bipartite = bare && sample.complete && sample.rows.size() != shape_.size;
  if (out.declared().bipartite || !out.options().prefix.empty()) square_ = false;
  for (size_t i = 0; i < sample.rows.size() && i < shape_.size && square_; ++i) {
    const size_t first = shape_.row_labels ? 1 : 0;
    for (size_t j = 0; j < i; ++j) {
      if (sample.rows[i][first + j].text != sample.rows[j][first + i].text)
        out.declared().one_way = true;
    }
  }
  for (size_t column = 0; column < shape_.size; ++column) out.Vertex(ColumnKey(column), kTarget);
}

Key MatrixRows::ColumnKey(size_t column) {
  return shape_.labels.empty() ? Key(column) : out_.ToKey(shape_.labels[column]);
}

void MatrixRows::Add(const Row& row) {
  const size_t first = shape_.row_labels ? 1 : 0;
  if (row.width() > first + shape_.size || (shape_.labels.empty() && row.size() < shape_.size)) {
    out_.place().Refuse("the row does not have the matrix's {} cells", shape_.size);
  }
  if (!shape_.row_labels && !shape_.labels.empty() && rows_ == shape_.size) {
    out_.place().Refuse("the matrix has more rows than its {} labels", shape_.size);
  }
  const Key source = shape_.row_labels ? out_.ToKey(row[0].text) : ColumnKey(rows_);
  ++rows_;
  out_.Vertex(source, kSource);
  for (size_t column = 0; column < shape_.size; ++column) {
    const std::string& cell = row[first + column].text;
    if (IsNoEdge(cell)) continue;
    const char mark = ProvenDecimalMark(cell) == ',' ? ',' : '.';
    const Length weight =
        IsOne(cell) ? Length::Units(1) : out_.ToWeight(WithDecimalPoint(cell, mark));
    out_.Edge(source, ColumnKey(column), weight);
  }
}

void MatrixRows::Finish() const {
  if (rows_ == shape_.size || !square_) return;
  out_.place().Refuse(
      "the matrix has {} rows and {} columns, and may be truncated; if they are two kinds of "
      "vertex, "
      "give --prefix A,B",
      rows_, shape_.size);
}

}  // namespace rockhop
