#ifndef ROCKHOP_ENGINE_FRONTS_CLI_PRINT_ROWS_H_
#define ROCKHOP_ENGINE_FRONTS_CLI_PRINT_ROWS_H_

#include "engine/base/error.h"
#include "engine/fronts/cli/terminal.h"
#include "rockhop/stream.h"

namespace rockhop::cli {

// Prints what append(text, row) makes of the rows as they come, and returns their number.
template <class Row, class Append>
uint64_t PrintRows(NewStream<Row> opened, Append append) {
  constexpr size_t kMostBytes = 1 << 20;
  const std::unique_ptr<RowStream<Row>> stream = Check(std::move(opened));
  uint64_t count = 0;
  std::string text;
  for (std::vector<Row> rows; !(rows = Check(stream->Next())).empty(); count += rows.size()) {
    for (const Row& row : rows) {
      append(text, row);
      if (text.size() > kMostBytes) Print(std::exchange(text, {}));
    }
    Print(std::exchange(text, {}));
  }
  return count;
}

}  // namespace rockhop::cli

#endif  // ROCKHOP_ENGINE_FRONTS_CLI_PRINT_ROWS_H_
