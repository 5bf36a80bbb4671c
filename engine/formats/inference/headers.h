// Tells the rows above a table from its data: titles, counts and the header.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_HEADERS_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_HEADERS_H_

#include <functional>
#include <span>

#include "engine/formats/inference/separator.h"

namespace rockhop {

using SampleRows = std::span<const SampleRow>;

// How many rows are titles: words in a row that is not shaped like the table's, or that a blank row
// sets off from a header. `is_named` says whether a row has known column names.
size_t CountTitles(SampleRows rows, size_t width, bool spaced,
                   const std::function<bool(const Row&)>& is_named);

// Whether a row without known names is the header of the rows below it.
bool IsHeaderAbove(const Row& row, SampleRows below);
// Whether it has no number, and a word above a column of numbers.
bool IsWordsAboveNumbers(const Row& row, SampleRows below);
bool StartsWithWords(const Row& row);
// R and pandas can leave the row names out of the header.
bool OmitsRowNames(const Row& header, SampleRows below);

// Rows with the numbers of vertices and edges.
struct CountRows {
  size_t rows = 0;        // Those that can be nothing else.
  bool possible = false;  // The first may be one, or may be an edge.
  uint64_t edges = 0;
};
// `complete` says that no rows follow.
CountRows FindCountRows(SampleRows rows, bool complete);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_HEADERS_H_
