#include "engine/graph/labels/label_page.h"

#include "engine/graph/labels/repeat_finder.h"
#include "engine/graph/packed.h"

namespace rockhop {
namespace {

constexpr const char* kWhat = "a page of labels";
constexpr size_t kColumnBytes = sizeof(uint8_t) + sizeof(uint64_t);
// Making a row from fewer bytes of the highway costs less than finding that it is a repeat.
constexpr size_t kLeastWorkToShare = 1024;

struct SlotEntries {
  RowOffer
      entries[kMaxLandmarks + 1];  // Each with the place of its distance, not yet the distance.
  size_t count = 0;
  size_t in_page = 0;
};

[[gnu::always_inline]] inline void ScanColumns(std::string_view columns, uint32_t slot,
                                               SlotEntries& found) {
  const uint64_t earlier = (uint64_t{1} << slot) - 1;
  size_t count = 0;
  size_t in_page = 0;
  for (size_t at = 0; at < columns.size(); at += kColumnBytes) {
    const auto slots = LoadFixed<uint64_t>(&columns[at + 1]);
    found.entries[count] = {LoadFixed<uint8_t>(&columns[at]),
                            in_page + __builtin_popcountll(slots & earlier)};
    count += slots >> slot & 1;
    in_page += __builtin_popcountll(slots);
  }
  found.count = count;
  found.in_page = in_page;
}

// The first x86-64 processors cannot count bits, so the compiler does not assume that any can.
#ifdef __x86_64__
[[gnu::target("popcnt")]] void ScanWithPopcnt(std::string_view columns, uint32_t slot,
                                              SlotEntries& found) {
  ScanColumns(columns, slot, found);
}
#endif

void FindEntries(std::string_view columns, uint32_t slot, SlotEntries& found) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("popcnt")) return ScanWithPopcnt(columns, slot, found);
#endif
  ScanColumns(columns, slot, found);
}

void ExpandRow(const Highway& highway, std::span<const RowOffer> entries, char* row) {
  const RowFormat& format = highway.format();
  for (const auto [lane, distance] : entries) {
    if (lane >= static_cast<size_t>(format.landmarks()) || distance > format.limit()) {
      Fail(Code::kCorruption, "a page of labels does not fit the highway");
    }
  }
  highway.Expand(entries, row);
}

}  // namespace

// Collects the finite lanes of the distinct rows, which are in scratch_.
template <class T>
void LabelPage::Gather(const RowFormat& format, const Distinct& distinct) {
  const char* const rows = reinterpret_cast<const char*>(scratch_.data());
  const size_t stride = format.bytes();
  const Distance limit = format.limit();
  RowOffer each_row[kVertices];
  for (uint32_t i = 0; i < distinct.count; ++i) each_row[i] = {i, 0};
  RowCopy least;
  format.LeastOffer(least.data(), rows, {each_row, distinct.count});
  columns_.clear();
  distances_.clear();
  for (int lane = 0; lane < format.landmarks(); ++lane) {
    if (LoadFixed<T>(least.data() + lane * sizeof(T)) > limit) continue;
    T values[kVertices];
    uint64_t slots = 0;
    for (uint32_t i = 0; i < distinct.count; ++i) {
      values[i] = LoadFixed<T>(rows + i * stride + lane * sizeof(T));
      slots |= distinct.slots[i] * (values[i] <= limit ? 1 : 0);
    }
    columns_.push_back({lane, slots});
    Distance found[kVertices];
    size_t count = 0;
    for (; slots != 0; slots &= slots - 1)
      found[count++] = values[distinct.of_slot[std::countr_zero(slots)]];
    distances_.insert(distances_.end(), found, found + count);
  }
}

void LabelPage::FromRows(const Highway& highway, const char* rows) {
  const RowFormat& format = highway.format();
  const size_t bytes = format.bytes();
  scratch_.resize(kVertices * bytes / sizeof(uint64_t));
  RepeatFinder<kVertices> repeats;
  Distinct distinct;
  for (uint32_t slot = 0; slot < kVertices; ++slot) {
    const char* const row = rows + slot * bytes;
    const uint32_t original = repeats.Add(slot, {row, bytes});
    if (original == slot) {
      highway.Minimise(row, reinterpret_cast<char*>(scratch_.data()) + distinct.count * bytes);
      distinct.of_slot[slot] = distinct.count++;
    }
    distinct.of_slot[slot] = distinct.of_slot[original];
    distinct.slots[distinct.of_slot[slot]] |= uint64_t{1} << slot;
  }
  if (format.width() == 1) {
    Gather<uint8_t>(format, distinct);
  } else if (format.width() == 2) {
    Gather<uint16_t>(format, distinct);
  } else if (format.width() == 4) {
    Gather<uint32_t>(format, distinct);
  } else {
    Gather<uint64_t>(format, distinct);
  }
}

void LabelPage::ToRows(const Highway& highway, char* rows) {
  size_t counts[kVertices] = {};
  entries_.resize(kVertices * columns_.size());
  ForEach([&](size_t slot, size_t lane, Distance distance) {
    entries_[slot * columns_.size() + counts[slot]++] = {lane, distance};
  });
  const size_t bytes = highway.format().bytes();
  RepeatFinder<kVertices> repeats;
  for (uint32_t slot = 0; slot < kVertices; ++slot) {
    const auto own = std::span(entries_).subspan(slot * columns_.size(), counts[slot]);
    const bool costly = own.size() * bytes >= kLeastWorkToShare;
    const uint32_t original =
        costly ? repeats.Add(slot, {reinterpret_cast<const char*>(own.data()), own.size_bytes()})
               : slot;
    if (original == slot) {
      ExpandRow(highway, own, rows + slot * bytes);
    } else {
      std::memcpy(rows + slot * bytes, rows + original * bytes, bytes);
    }
  }
}

void LabelPage::DecodeRow(std::string_view bytes, const Highway& highway, uint32_t slot,
                          char* row) {
  Decoder in(bytes, kWhat);
  const std::string_view columns =
      in.Bytes(bytes.empty() ? 0 : kColumnBytes * in.Varint(kMaxLandmarks));
  SlotEntries found;
  FindEntries(columns, slot, found);
  const PackedColumn distances(in, found.in_page);
  const std::span entries(found.entries, found.count);
  for (RowOffer& entry : entries) entry.step = distances[entry.step];
  ExpandRow(highway, entries, row);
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

// Returns the number of entries.
size_t LabelPage::DecodeColumns(Decoder& in) {
  columns_.resize(in.done() ? 0 : in.Varint(kMaxLandmarks));
  size_t count = 0;
  int last = -1;
  for (Column& column : columns_) {
    column.lane = in.Fixed<uint8_t>();
    column.slots = in.Fixed<uint64_t>();
    in.Require(column.lane > last && column.slots != 0);
    last = column.lane;
    count += std::popcount(column.slots);
  }
  return count;
}

size_t LabelPage::CountEntries(std::string_view bytes) {
  Decoder in(bytes, kWhat);
  return DecodeColumns(in);
}

void LabelPage::Decode(std::string_view bytes) {
  Decoder in(bytes, kWhat);
  const size_t count = DecodeColumns(in);
  distances_.resize(count);
  PackedColumn(in, count).Unpack(0, distances_);
  in.Require(in.done());
}

}  // namespace rockhop
