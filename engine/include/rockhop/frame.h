// Reads a host's own tables, such as data frames, by the rules for files in docs/input.md.

#ifndef ROCKHOP_FRAME_H_
#define ROCKHOP_FRAME_H_

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "rockhop/reader.h"

namespace rockhop {

// One value of a table.
struct ROCKHOP_EXPORT Field {
  std::string text;     // Without its quotes, or else without its padding.
  bool quoted = false;  // In a table with types: it is text.
  bool null = false;    // Only in a table with types.

  void Assign(std::string_view value, bool is_quoted) {
    text = value;
    quoted = is_quoted;
    null = false;
  }
  // An integer if it is whole and `digits` bits hold it exactly, and null for NaN.
  void AssignFloat(double value, int digits);
  void AssignNull() {
    Assign("", false);
    null = true;
  }
};

struct FrameSchema {
  std::vector<std::string> names;  // Empty if the columns have none.
  size_t width = 0;
  // By column, the name of a type whose values cannot be read, or "". It may be shorter.
  std::vector<std::string> unreadable;
  std::optional<std::pair<size_t, size_t>> ends;  // The columns of the keys, if they are known.
  bool optional_weights = false;                  // An edge without a weight has 1.
};

// A table with types that comes in batches of columns. What its calls throw ends the reading.
class ROCKHOP_EXPORT Frame {
 public:
  virtual ~Frame() = default;

  virtual FrameSchema Describe() = 0;
  // Moves to the next batch and returns its number of rows, or nothing at the end.
  virtual std::optional<size_t> NextBatch() = 0;
  virtual void Get(size_t column, size_t row, Field& field) = 0;
  // Fills `out` from row `first` on. Returns false unless all are integers of zero or more.
  virtual bool GetIntegers(size_t column, size_t first, std::span<uint64_t> out) = 0;
};

// What the rows of a frame stand for, and what messages call it.
struct FrameUse {
  std::string name = "the table";
  std::string format = "a table";
  Rows rows = Rows::kEdges;
  bool two_way = false;
  uint64_t declared_vertices = 0;  // So many are sure to come.
};

// What the columns of a frame mean. They are numbered from 0.
struct FrameColumns {
  size_t source = 0;
  size_t target = 0;
  std::optional<size_t> weight;
  std::vector<size_t> used;  // All that reading looks at.
  bool plain = true;         // No column says that a row is a vertex, or which ways it goes.
};

// Reads frames that are parts of one input, so that each note is given once.
class ROCKHOP_EXPORT FrameReader {
 public:
  // Fills its argument with the next stream of a table that comes in several, or leaves it empty.
  using MoreStreams = std::function<void(ArrowArrayStream*)>;

  FrameReader(ReadOptions options, EdgeSink& sink);
  ~FrameReader();

  Status Read(Frame& frame, const FrameUse& use);
  // These two release `stream`, whatever they return.
  Status Read(ArrowArrayStream* stream, const FrameUse& use, MoreStreams more = {});
  // Passes nothing to the sink. The stream's first batch is a sample of a larger table.
  Result<FrameColumns> ChooseColumns(ArrowArrayStream* stream, const FrameUse& use);
  // Gives the notes that are about all parts together.
  Status Finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace rockhop

#endif  // ROCKHOP_FRAME_H_
