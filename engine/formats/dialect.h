// Works out from its first rows how a table of edges is laid out.

#ifndef ROCKHOP_ENGINE_FORMATS_DIALECT_H_
#define ROCKHOP_ENGINE_FORMATS_DIALECT_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/formats/emitter.h"
#include "engine/formats/fields.h"

namespace rockhop {

// The first line of an export that detection would otherwise misread. It turns all guessing off.
inline constexpr std::string_view kExportMark = "# rockhop export";

struct KeyColumn {
  size_t index = 0;
  bool integers = false;  // In the whole sample.
  bool floats = false;    // Integers, all written as "7.0".
  bool mostly_integers = false;
};

struct Dialect {
  char separator = kSpaces;
  bool literal = false;        // After kExportMark.
  bool attributes = false;     // NetworkX's dictionary follows the keys.
  uint64_t skipped_lines = 0;  // Titles and the header.
  std::vector<std::string> header;
  size_t width = 0;  // Of most rows.
  KeyColumn keys[2];
  size_t weight_column = 2;
  bool weights = false;   // Rows have that column.
  char decimal_mark = 0;  // 0 if not known.
};

// `separator` is the one that --format calls for, if any. Announces the result to `out`, and sets
// what the leading comments declare.
Dialect DetectDialect(std::string_view sample, std::optional<char> separator, Rows rows,
                      Emitter& out);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_DIALECT_H_
