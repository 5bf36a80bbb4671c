// The one guesser of columns, for files and frames.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_COLUMN_CHOICE_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_COLUMN_CHOICE_H_

#include "engine/formats/emitter.h"
#include "engine/formats/inference/table_sample.h"
#include "engine/formats/tables/layout.h"

namespace rockhop {

// Finds the meaning of each column, from the options, the names and the values. Announces it as
// that of a table in `format`, and gives a note for each doubt that is left.
ColumnLayout ChooseColumns(const TableSample& sample, Rows rows, std::string_view format,
                           Emitter& out);

// The column that an option means by a name or a number from 1. Throws if there is none.
size_t ResolveColumn(const TableSample& sample, std::string_view given, std::string_view option,
                     const Emitter& out);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_COLUMN_CHOICE_H_
