// Reads graph files. docs/input.md lists the formats and the rules that detect them.

#ifndef ROCKHOP_READER_H_
#define ROCKHOP_READER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rockhop/edges.h"
#include "rockhop/export.h"
#include "rockhop/options.h"
#include "rockhop/status.h"

namespace rockhop {

// What the rows of a file stand for.
enum class Rows {
  kEdges,  // A graph, or changes to one.
  kPairs,  // Questions: each row is passed on exactly once, and only its two keys are read.
  kKeys,   // One key a row, passed to EdgeSink::AddVertex.
};

struct ReadOptions {
  Rows rows = Rows::kEdges;
  // The kind of graph that the edges are for.
  bool directed = false;
  bool weighted = false;

  // These override detection.
  std::string format;                // A name from docs/input.md.
  std::vector<std::string> columns;  // Source, target and weight: by name, or by number from 1.
  std::optional<bool> header;
  char decimal_mark = 0;  // '.' or ','.

  // Detects the format of a pipe from the rows that have arrived, instead of waiting for more.
  bool interactive = false;
  int threads = 0;  // 0: the cores that the process may use.
  // Receives a line on how the input was understood, and notes on what was ignored or assumed.
  std::function<void(std::string_view)> note;
  ProgressCallback progress;  // In bytes.
};

// What ReadOptions::format may be.
ROCKHOP_EXPORT std::vector<std::string> FormatNames();

// Streams the files to `sink`. A path is a file, a folder of parts, or "-" for standard input.
// An error names the file and line; the rows before it have been passed on.
ROCKHOP_EXPORT Status ReadEdges(const std::vector<std::string>& paths, const ReadOptions& options,
                                EdgeSink& sink);

}  // namespace rockhop

#endif  // ROCKHOP_READER_H_
