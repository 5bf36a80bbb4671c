#include "engine/load/labels/level_store.h"

namespace rockhop {

LevelStore::LevelStore(uint64_t slots, const Workspace& work)
    : slots_(slots),
      work_(work),
      masks_(work.space, work.memory / 2),
      sparse_(work.space, work.memory / 2, work.threads, work.Poller()) {}

void LevelStore::Add(Vertex v, uint32_t mask, Distance distance) {
  sparse_.Push({distance, uint64_t{v} << 32 | mask});
  largest_ = std::max(largest_, distance);
}

void LevelStore::BeginDense(Distance distance) {
  levels_.push_back({masks_.Extend(slots_ * sizeof(uint32_t)), distance});
  largest_ = std::max(largest_, distance);
}

void LevelStore::WriteDense(uint64_t first, std::span<const uint32_t> masks) {
  masks_.Write(levels_.back().offset + first * sizeof(uint32_t), masks.data(), masks.size_bytes());
}

void LevelStore::ReadDense(uint64_t first, std::span<uint32_t> masks) {
  masks_.Read(levels_.back().offset + first * sizeof(uint32_t), masks.data(), masks.size_bytes());
}

void LevelStore::FillDense(const RowFormat& format, uint64_t first, size_t count,
                           char* rows) const {
  std::vector<uint32_t> masks(count);
  for (const DenseLevel& level : levels_) {
    masks_.Read(level.offset + first * sizeof(uint32_t), masks.data(), count * sizeof(uint32_t));
    format.Assign(rows, masks, level.distance);
  }
}

void LevelStore::WriteBand(LaneRange lanes, PlainBands& bands) {
  constexpr size_t kBlockBytes = 2 * kMiB;
  constexpr size_t kLeastRowsPerThread = 4096;
  const RowFormat format = RowFormat::Holding(lanes.count, largest_);
  const size_t band = bands.Add(lanes, largest_);
  const size_t block = std::min<uint64_t>(kBlockBytes / format.bytes(), slots_);
  Buffer<char> bytes(block * format.bytes());
  const RowArray rows{bytes.data(), format.bytes(), format.width()};
  SortedCursor<WideRecord> record(sparse_);
  for (uint64_t first = 0; first < slots_; first += block) {
    const size_t count = std::min<uint64_t>(block, slots_ - first);
    format.Clear(rows.data, count);
    for (; !record.done() && record->high >> 32 < first + count; record.Advance()) {
      const auto mask = static_cast<uint32_t>(record->high);
      format.Assign(rows.FromRow((record->high >> 32) - first).data, {&mask, 1}, record->low);
    }
    const size_t parts = std::min<size_t>(work_.threads, DivideUp(count, kLeastRowsPerThread));
    RunInParallel(parts, [&](size_t part) {
      const size_t begin = count * part / parts;
      const size_t size = count * (part + 1) / parts - begin;
      FillDense(format, first + begin, size, rows.FromRow(begin).data);
      bands.Write(band, first + begin, size, rows.FromRow(begin));
    });
    work_.reporter->Advance(0);
  }
}

}  // namespace rockhop
