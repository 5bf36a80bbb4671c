// A column that says whether its row inserts or removes an edge. A table that does both is a feed
// of changes, and reading it as a list of edges would give a wrong graph.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_OPERATION_COLUMN_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_OPERATION_COLUMN_H_

#include <optional>
#include <string_view>

#include "engine/formats/inference/table_sample.h"
#include "rockhop/edges.h"

namespace rockhop {

std::optional<Operation> ParseOperation(std::string_view word);

bool IsOperationName(std::string_view name);
// What follows the operation that `line` starts with, if that can be a separator.
std::optional<char> SeparatorAfterOperation(std::string_view line);

// One that has such a name and such words, or the first if it has only such words.
std::optional<size_t> FindOperationColumn(const TableSample& sample);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_OPERATION_COLUMN_H_
