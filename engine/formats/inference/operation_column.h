// A column that says whether its row inserts or removes an edge. A table that does both is a feed
// of changes, and reading it as a list of edges would give a wrong graph.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_OPERATION_COLUMN_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_OPERATION_COLUMN_H_

#include <optional>
#include <string_view>

#include "engine/formats/inference/table_sample.h"

namespace rockhop {

enum class RowOperation { kInsert, kRemove, kSet, kRemoveVertex };

std::optional<RowOperation> ParseOperation(std::string_view word);

// One that has such a name and such words, or the first if it has only such words.
std::optional<size_t> FindOperationColumn(const TableSample& sample);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_OPERATION_COLUMN_H_
