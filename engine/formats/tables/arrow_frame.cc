#include "engine/formats/tables/arrow_frame.h"

#include <algorithm>
#include <cstring>

namespace rockhop {

ArrowFrame::ArrowFrame(ArrowArrayStream& stream, std::string name, MoreStreams more)
    : name_(std::move(name)), more_(std::move(more)), stream_(stream) {
  if (stream_->release == nullptr)
    Fail(Code::kInvalidArgument, "{}: the Arrow stream has been used already", name_);
  ReadSchema();
}

void ArrowFrame::CheckCall(int result) {
  if (result == 0) return;
  const char* const message = stream_->get_last_error(&*stream_);
  Fail(Code::kInvalidArgument, "cannot read {}: {}", name_,
       message != nullptr ? message : std::generic_category().message(result));
}

void ArrowFrame::ReadSchema() {
  ArrowOwner<ArrowSchema> schema;
  CheckCall(stream_->get_schema(&*stream_, schema.Reset()));
  is_struct_ = schema->format != nullptr && std::strcmp(schema->format, "+s") == 0;
  names_.clear();
  columns_.clear();
  for (int64_t i = 0; i < (is_struct_ ? schema->n_children : 1); ++i) {
    const ArrowSchema& child = is_struct_ ? *schema->children[i] : *schema;
    names_.emplace_back(child.name != nullptr ? child.name : "");
    columns_.emplace_back(child);
  }
}

FrameSchema ArrowFrame::Describe() {
  FrameSchema sample{.names = names_, .width = names_.size()};
  for (const ArrowColumn& column : columns_) sample.unreadable.push_back(column.unreadable());
  return sample;
}

std::optional<size_t> ArrowFrame::NextBatch() {
  for (;;) {
    CheckCall(stream_->get_next(&*stream_, batch_.Reset()));
    if (batch_->release != nullptr) break;
    if (!more_) return std::nullopt;
    more_(stream_.Reset());
    if (stream_->release == nullptr) return std::nullopt;
    const FrameSchema before = Describe();
    ReadSchema();
    if (names_ != before.names || Describe().unreadable != before.unreadable)
      Fail(Code::kInvalidArgument, "the batches of {} do not have the same columns", name_);
  }
  const ArrowArray& batch = *batch_;
  if (batch.length < 0 || (is_struct_ && batch.n_children != std::ssize(columns_)))
    Fail(Code::kInvalidArgument, "a batch of {} does not fit its schema", name_);
  for (size_t i = 0; i < columns_.size(); ++i) {
    columns_[i].Validate(is_struct_ ? *batch.children[i] : batch,
                         batch.length + (is_struct_ ? batch.offset : 0));
  }
  return batch.length;
}

void ArrowFrame::Get(size_t column, size_t row, Field& field) {
  const ArrowArray& batch = *batch_;
  const auto at = static_cast<int64_t>(row);
  if (!is_struct_) return columns_[column].Get(batch, at, field);
  if (IsNull(batch, at)) return field.AssignNull();
  columns_[column].Get(*batch.children[column], batch.offset + at, field);
}

bool ArrowFrame::GetIntegers(size_t column, size_t first, std::span<uint64_t> out) {
  const ArrowArray& batch = *batch_;
  const bool may_have_null_rows =
      batch.null_count != 0 && batch.n_buffers > 0 && batch.buffers[0] != nullptr;
  if (!is_struct_ || may_have_null_rows) return false;
  return columns_[column].GetIntegers(*batch.children[column],
                                      batch.offset + static_cast<int64_t>(first), out);
}

}  // namespace rockhop
