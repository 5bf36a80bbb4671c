// Works out from its first rows how the text of a table is laid out.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_DIALECT_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_DIALECT_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/formats/emitter.h"
#include "engine/formats/inference/table_sample.h"

namespace rockhop {

// The first line of an export that detection would otherwise misread. It turns all guessing off.
inline constexpr std::string_view kExportMark = "# rockhop export";

struct Dialect {
  std::string description;  // Such as "SNAP list, tab-separated".
  TableSample sample;       // Of the rows below the header, with the separator.
  std::string comment_marks;
  Quoting quoting;
  bool literal = false;             // After kExportMark.
  bool attributes = false;          // NetworkX's dictionary follows the keys.
  bool declared = false;            // Its leading comments are those of SNAP or KONECT.
  uint64_t skipped_lines = 0;       // Titles and the header.
  std::vector<std::string> header;  // As it is written.
  size_t fields = 0;                // Of most rows, with the empty ones at the end.
  // The first row, if it may also be the numbers of vertices and edges of a longer file.
  std::optional<uint64_t> edges_if_counts;
  std::vector<std::pair<std::string, std::string>> notes;  // Topics, and what was assumed.
};

// `separator` is the one that --format calls for, or empty. Sets what the leading lines declare.
Dialect DetectDialect(const TextSample& text, std::string_view separator, Rows rows, Emitter& out);

// The header, if `text` is one and nothing else.
std::optional<SharedHeader> AsLoneHeader(const TextSample& text, const InputName& name);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_DIALECT_H_
