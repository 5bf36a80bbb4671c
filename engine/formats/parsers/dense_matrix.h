// Adjacency matrices that are written out in full, with or without labels.

#ifndef ROCKHOP_ENGINE_FORMATS_PARSERS_DENSE_MATRIX_H_
#define ROCKHOP_ENGINE_FORMATS_PARSERS_DENSE_MATRIX_H_

#include "engine/formats/emitter.h"
#include "engine/formats/inference/table_sample.h"

namespace rockhop {

struct MatrixShape {
  size_t size = 0;
  std::vector<std::string> labels;  // Of the columns. Without them, vertices are numbered from 0.
  bool row_labels = false;          // Each row starts with one.
};

// The shape that the table has if it is a matrix.
MatrixShape ShapeAsMatrix(const TableSample& sample);
// Whether its shape and its values say that it is one.
bool LooksLikeMatrix(const TableSample& sample);
// Whether it may be one, although it is too small to tell or is not square.
bool MayBeMatrix(const TableSample& sample);

// Takes the rows of a matrix. A zero, an empty cell or infinity means that there is no edge.
class MatrixRows {
 public:
  MatrixRows(const TableSample& sample, std::string_view format, Emitter& out);

  void Add(const Row& row);
  void Finish() const;

 private:
  Key ColumnKey(size_t column);

  MatrixShape shape_;
  Emitter& out_;
  bool square_;  // Its rows are for the same vertices as its columns.
  size_t rows_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_PARSERS_DENSE_MATRIX_H_
