// Columns that say, row by row, which ways an edge goes.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_ROW_DIRECTION_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_ROW_DIRECTION_H_

#include <optional>
#include <string_view>

#include "engine/formats/inference/table_sample.h"
#include "engine/formats/tables/layout.h"

namespace rockhop {

enum class Way { kForward, kBackward, kBoth };

// What `value` means in a column of this name: an arrow, "Undirected", or "yes" under "oneway".
std::optional<Way> ParseWay(std::string_view plain_name, std::string_view value);
bool IsArrow(std::string_view text);

// The first column whose sampled values all give a way, or some of which are Gephi's types.
std::optional<size_t> FindDirectionColumn(const TableSample& sample);
// A column whose name says that it gives a way, whatever it holds.
std::optional<size_t> FindDirectionName(const TableSample& sample);

// Whether the edges that a table calls two-way have a row for each direction all the same.
enum class BothWays { kNever, kSometimes, kAlways };
// Requires a layout with a direction.
BothWays ListsBothWays(const TableSample& sample, const ColumnLayout& layout);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_ROW_DIRECTION_H_
