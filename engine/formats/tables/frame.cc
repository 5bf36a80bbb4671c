#include "engine/formats/tables/frame.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/formats/inference/column_choice.h"
#include "engine/formats/tables/edge_rows.h"

namespace rockhop {
namespace {

TableSample EmptySampleOf(Frame& frame) {
  FrameSchema schema = frame.Describe();
  return {.names = std::move(schema.names),
          .width = schema.width,
          .typed = true,
          .unreadable = std::move(schema.unreadable),
          .ends = schema.ends,
          .optional_weights = schema.optional_weights};
}

class FrameRows {
 public:
  FrameRows(Frame& frame, const FrameUse& use, ReadCall& call)
      : frame_(frame),
        options_(call.options()),
        name_{use.name, "", ""},
        place_{use.name, "row"},
        out_(place_, name_, call) {
    TableSample sample = EmptySampleOf(frame);
    row_.Resize(sample.width);
    for (size_t column = 0; column < sample.width; ++column) columns_.push_back(column);
    rows_.emplace(std::move(sample), use.rows, use.format, place_, out_);
    out_.declared().two_way = use.two_way;
    out_.NoteUnusedOptions({"columns", "missing", "decimal", "direction-columns"});
    if (use.declared_vertices > 0) out_.ExpectVertices(use.declared_vertices);
  }

  void Run() {
    while (const std::optional<size_t> size = frame_.NextBatch()) {
      size_t done = 0;
      while (done < *size && rows_->started() == nullptr) ReadRow(done++);
      if (rows_->started() != nullptr) KeepUsedColumns();
      for (; done < *size; done += kPieceRows) ReadPiece(done, std::min(kPieceRows, *size - done));
    }
    rows_->Finish();
    out_.Finish();
  }

 private:
  static constexpr size_t kPieceRows = 8192;

  void KeepUsedColumns() {
    const std::vector<size_t> used = rows_->started()->UsedColumns();
    std::erase_if(columns_, [&](size_t column) { return std::ranges::count(used, column) == 0; });
  }

  void ReadRow(size_t row) {
    for (const size_t column : columns_) frame_.Get(column, row, row_.At(column));
    ++place_.number;
    rows_->Add(row_);
  }

  void ReadPiece(size_t first, size_t count) {
    if (options_.progress && !options_.progress({"reading edges", place_.number, 0})) {
      Fail(Code::kCancelled, "interrupted while reading edges");
    }
    if (rows_->started()->needs_only_ends() && ReadIntegers(first, count)) return;
    for (size_t i = 0; i < count; ++i) ReadRow(first + i);
  }

  bool ReadIntegers(size_t first, size_t count) {
    for (const EdgeEnd end : {kSource, kTarget}) {
      keys_[end].resize(count);
      if (!frame_.GetIntegers(rows_->started()->layout().ends[end], first, keys_[end]))
        return false;
    }
    edges_.resize(count);
    for (size_t i = 0; i < count; ++i) edges_[i] = {keys_[kSource][i], keys_[kTarget][i]};
    out_.Edges(edges_);
    place_.number += count;
    return true;
  }

  Frame& frame_;
  const ReadOptions& options_;
  InputName name_;
  Place place_;
  Emitter out_;
  std::optional<SampledRows> rows_;
  std::vector<size_t> columns_;  // Those that are read.
  Row row_;
  std::vector<uint64_t> keys_[2];
  std::vector<IntegerEdge> edges_;
};

}  // namespace

void ReadFrame(Frame& frame, const FrameUse& use, ReadCall& call) {
  FrameRows(frame, use, call).Run();
}

FrameColumns ChooseFrameColumns(Frame& frame, const FrameUse& use, ReadCall& call) {
  TableSample sample = EmptySampleOf(frame);
  sample.rows.resize(std::min<size_t>(frame.NextBatch().value_or(0), kSampleRows));
  for (size_t row = 0; row < sample.rows.size(); ++row) {
    sample.rows[row].Resize(sample.width);
    for (size_t column = 0; column < sample.width; ++column)
      frame.Get(column, row, sample.rows[row].At(column));
  }
  const InputName name{use.name, "", ""};
  Place place{use.name, "row"};
  Emitter out(place, name, call);
  const EdgeRows rows(sample, ChooseColumns(sample, use.rows, use.format, out), out);
  const ColumnLayout& layout = rows.layout();
  FrameColumns columns{layout.ends[kSource], layout.ends[kTarget], std::nullopt,
                       rows.UsedColumns()};
  if (layout.has_weights && std::ranges::count(columns.used, layout.weight) > 0)
    columns.weight = layout.weight;
  columns.plain = !layout.vertex && !layout.cost && !layout.direction;
  return columns;
}

void Field::AssignFloat(double value, int digits) {
  if (std::isnan(value)) return AssignNull();
  if (value != std::floor(value)) return Assign(fmt::format("{}", value), false);
  if (std::abs(value) < std::ldexp(1.0, digits)) {
    return Assign(fmt::format_int(static_cast<int64_t>(value)).c_str(), false);
  }
  Assign(fmt::format("{:.16e}", value), false);
}

}  // namespace rockhop
