// Reads graph files and Arrow tables. docs/input.md lists the formats and the rules that detect
// them.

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

// Of Arrow's C stream interface. rockhop/arrow_abi.h defines it for those who have no Arrow.
struct ArrowArrayStream;

namespace rockhop {

// What the rows of a file stand for.
enum class Rows {
  kEdges,    // A graph, or changes to one.
  kPairs,    // Questions: each row is passed on exactly once, and only its two keys are read.
  kKeys,     // One key a row, passed to EdgeSink::AddVertex.
  kChanges,  // An operation, its keys and perhaps a weight, passed to EdgeSink::AddChange.
};

// How a table's text sets off a field that holds the separator.
enum class Quotes {
  kDouble,     // "say ""hi""", as in RFC 4180.
  kSingle,     // 'it''s'
  kBackslash,  // "say \"hi\""
};

// Holds for the rows that have one of the values in a column.
struct RowCondition {
  std::string column;  // By name, or by number from 1.
  std::vector<std::string> values;
};

// Makes `out` a stream of the rows of a Parquet or an Arrow file.
using TableOpener = std::function<Status(const std::string& path, ArrowArrayStream* out)>;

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

  // What goes before each source key, and before each target key. Two empty strings say that the
  // ends are one id space, and {"auto"} takes the spaces that a table names: "Person:7".
  std::vector<std::string> prefix;
  std::vector<RowCondition> where;      // Only the rows that meet them all are read.
  std::optional<std::string> comments;  // The characters that start one. By default # and %.
  // The keys that stand for a missing value. If there are any, nulls are missing values too, and
  // are no error.
  std::optional<std::vector<std::string>> missing;
  TableOpener open_table;  // Without it, Parquet and Arrow files are refused.
  std::optional<Quotes> quotes;
  // Whether columns such as oneway and reverse_cost say which ways a row goes. By default they do,
  // unless the table has a row for each direction.
  std::optional<bool> direction_columns;
  uint64_t memory = 0;  // The budget of the job that the rows are for, as in Resources.
};

// What ReadOptions::format may be.
ROCKHOP_EXPORT std::vector<std::string> FormatNames();

// Streams the files to `sink`. A path is a file, a folder of parts, or "-" for standard input.
// An error names the file and line; the rows before it have been passed on.
ROCKHOP_EXPORT Status ReadEdges(const std::vector<std::string>& paths, const ReadOptions& options,
                                EdgeSink& sink);

// Streams an Arrow table to `sink`, choosing its columns as for a file. Releases `stream`, whatever
// it returns. An error names the row.
ROCKHOP_EXPORT Status ReadArrow(ArrowArrayStream* stream, const ReadOptions& options,
                                EdgeSink& sink);

}  // namespace rockhop

#endif  // ROCKHOP_READER_H_
