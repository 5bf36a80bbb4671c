// Reads Arrow's C stream interface, without the Arrow library.

#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_ARROW_FRAME_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_ARROW_FRAME_H_

#include <functional>

#include "engine/base/arrow_owner.h"
#include "engine/formats/tables/arrow_column.h"
#include "engine/formats/tables/frame.h"

namespace rockhop {

class ArrowFrame final : public Frame {
 public:
  // Fills its argument with the next stream of a table that comes in several, or leaves it empty.
  using MoreStreams = std::function<void(ArrowArrayStream*)>;

  // Takes `stream` over. `name` is for errors.
  ArrowFrame(ArrowArrayStream& stream, std::string name, MoreStreams more = {});

  FrameSchema Describe() override;
  std::optional<size_t> NextBatch() override;
  void Get(size_t column, size_t row, Field& field) override;
  bool GetIntegers(size_t column, size_t first, std::span<uint64_t> out) override;

 private:
  void ReadSchema();
  void CheckCall(int result);

  std::string name_;
  MoreStreams more_;
  ArrowOwner<ArrowArrayStream> stream_;
  ArrowOwner<ArrowArray> batch_;
  bool is_struct_ = true;  // If not, the stream is one column.
  std::vector<std::string> names_;
  std::vector<ArrowColumn> columns_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_ARROW_FRAME_H_
