#ifndef ROCKHOP_ENGINE_FORMATS_FRAME_H_
#define ROCKHOP_ENGINE_FORMATS_FRAME_H_

#include <optional>
#include <span>

#include "engine/formats/read_call.h"
#include "engine/formats/table_sample.h"

namespace rockhop {

// A table with types that comes in batches of columns: an Arrow stream, or a data frame.
class Frame {
 public:
  virtual ~Frame() = default;

  // Its names, width and unreadable columns. It has no rows.
  virtual TableSample Describe() = 0;
  // Moves to the next batch and returns its number of rows, or nothing at the end.
  virtual std::optional<size_t> NextBatch() = 0;
  virtual void Get(size_t column, size_t row, Field& field) = 0;
  // Fills `out` from row `first` on. Returns false unless all are integers of zero or more.
  virtual bool GetIntegers(size_t column, size_t first, std::span<uint64_t> out) = 0;
};

// What the rows of a frame stand for, and how it is called in messages.
struct FrameUse {
  std::string name = "the table";
  std::string format = "a table";
  Rows rows = Rows::kEdges;
  bool two_way = false;
  uint64_t declared_vertices = 0;
};

void ReadFrame(Frame& frame, const FrameUse& use, ReadCall& call);

// What a frame's columns would mean to ReadFrame, and all that it would look at.
struct FrameColumns {
  ColumnLayout layout;
  std::vector<size_t> used;
};

// From the first batch, which is a sample of a larger table.
FrameColumns ChooseFrameColumns(Frame& frame, const FrameUse& use, ReadCall& call);

// A float as a field: an integer if it is whole and `digits` bits hold it exactly, and null for
// NaN.
void AssignFloat(double value, int digits, Field& field);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_FRAME_H_
