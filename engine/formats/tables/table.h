#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_TABLE_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_TABLE_H_

#include "engine/formats/inference/dialect.h"

namespace rockhop {

// Reads a whole file with one edge, pair or key a row, or with a matrix.
void ReadTable(const Dialect& dialect, Rows rows, LineReader& lines, Emitter& out);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_TABLE_H_
