#include "engine/store/label_page.h"

#include "engine/store/packed.h"

namespace rockhop {

// Collects the finite lanes of the rows in scratch_.
template <class T>
void LabelPage::Gather(const RowFormat& format) {
  const char* const rows = reinterpret_cast<const char*>(scratch_.data());
  const size_t stride = format.bytes();
  const Distance limit = format.limit();
  columns_.clear();
  distances_.clear();
  for (int lane = 0; lane < format.landmarks(); ++lane) {
    Distance found[kVertices + 1];
    size_t count = 0;
    uint64_t slots = 0;
    for (uint32_t slot = 0; slot < kVertices; ++slot) {
      found[count] = LoadFixed<T>(rows + slot * stride + lane * sizeof(T));
      const uint64_t finite = found[count] <= limit ? 1 : 0;
      slots |= finite << slot;
      count += finite;
    }
    if (count == 0) continue;
    columns_.push_back({lane, slots});
    distances_.insert(distances_.end(), found, found + count);
  }
}

void LabelPage::FromRows(const Highway& highway, const char* rows) {
  const RowFormat& format = highway.format();
  scratch_.resize(kVertices * format.bytes() / sizeof(uint64_t));
  for (size_t at = 0; at < kVertices * format.bytes(); at += format.bytes()) {
    highway.Minimise(rows + at, reinterpret_cast<char*>(scratch_.data()) + at);
  }
  if (format.width() == 1) {
    Gather<uint8_t>(format);
  } else if (format.width() == 2) {
    Gather<uint16_t>(format);
  } else if (format.width() == 4) {
    Gather<uint32_t>(format);
  } else {
    Gather<uint64_t>(format);
  }
}

void LabelPage::ToRows(const Highway& highway, char* rows) const {
  const RowFormat& format = highway.format();
  format.Clear(rows, kVertices);
  ForEach([&](int slot, int lane, Distance distance) {
    if (lane >= format.landmarks() || distance > format.limit()) {
      Fail(Code::kCorruption, "a page of labels does not fit the highway");
    }
    highway.Expand(rows + slot * format.bytes(), lane, distance);
  });
}

void LabelPage::Encode(std::string& out) const {
  if (columns_.empty()) return;
  PutVarint(out, columns_.size());
  for (const Column& column : columns_) {
    PutFixed(out, static_cast<uint8_t>(column.lane));
    PutFixed(out, column.slots);
  }
  PutPacked(out, distances_);
}

void LabelPage::Decode(std::string_view bytes) {
  Decoder in(bytes, "a page of labels");
  columns_.resize(bytes.empty() ? 0 : in.Varint(kMaxLandmarks));
  size_t count = 0;
  int last = -1;
  for (Column& column : columns_) {
    column.lane = in.Fixed<uint8_t>();
    column.slots = in.Fixed<uint64_t>();
    in.Require(column.lane > last && column.slots != 0);
    last = column.lane;
    count += std::popcount(column.slots);
  }
  distances_.resize(count);
  GetPacked(in, distances_);
  in.Require(in.done());
}

}  // namespace rockhop
