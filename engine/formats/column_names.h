// The names that people and tools give to the columns of an edge table.

#ifndef ROCKHOP_ENGINE_FORMATS_COLUMN_NAMES_H_
#define ROCKHOP_ENGINE_FORMATS_COLUMN_NAMES_H_

#include <optional>
#include <string_view>
#include <utility>

#include "engine/formats/fields.h"

namespace rockhop {

// The source and the target column, if `row` names both.
std::optional<std::pair<size_t, size_t>> FindEndColumns(const Row& row);
std::optional<size_t> FindWeightColumn(const Row& row);
// For a list of vertices.
std::optional<size_t> FindKeyColumn(const Row& row);
// The column with this name, whatever its letter case.
std::optional<size_t> FindColumn(const Row& row, std::string_view name);
// Whether this is what a data frame calls its row numbers.
bool IsIndexName(std::string_view name);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_COLUMN_NAMES_H_
