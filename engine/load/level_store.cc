#include "engine/load/level_store.h"

#include <bit>

namespace rockhop {
namespace {

template <class Visit>
void ForEachLane(int first_lane, uint32_t mask, Visit visit) {
  for (; mask != 0; mask &= mask - 1) visit(first_lane + std::countr_zero(mask));
}

}  // namespace

LevelStore::LevelStore(const GraphShape& shape, const LandmarkSet& landmarks, size_t bytes,
                       const Workspace& work)
    : shape_(shape),
      landmarks_(landmarks),
      reporter_(*work.reporter),
      masks_(work.space, bytes / 2),
      sparse_(work.space, shape.weighted ? bytes : bytes / 2, work.threads),
      highway_(static_cast<size_t>(landmarks.size()) * landmarks.size(), kInfinite) {}

// The vertex and the mask fill a record's high half. The first lane goes below a number of hops,
// or above the mask where a weighted distance needs the room, and the mask has eight bits at most.
void LevelStore::Add(Vertex v, int first_lane, uint32_t mask, Distance distance) {
  const uint64_t high = uint64_t{v} << 32 | mask;
  const auto lane = static_cast<uint64_t>(first_lane);
  sparse_.Push(shape_.weighted ? WideRecord{distance, high | lane << 8}
                               : WideRecord{distance << 8 | lane, high});
  largest_ = std::max(largest_, distance);
  if (const int q = landmarks_.Lane(v); q >= 0) {
    ForEachLane(first_lane, mask, [&](int r) { highway_[q * landmarks_.size() + r] = distance; });
  }
}

void LevelStore::FillSparse(const RowFormat& format, uint64_t first, size_t count, char* rows) {
  if (!cursor_) cursor_.emplace(sparse_);
  for (auto& record = *cursor_; !record.done() && record->high >> 32 < first + count;
       record.Advance()) {
    char* const row = rows + ((record->high >> 32) - first) * format.bytes();
    const auto bits = static_cast<uint32_t>(record->high);
    const Distance distance = shape_.weighted ? record->low : record->low >> 8;
    ForEachLane(static_cast<int>(shape_.weighted ? bits >> 8 : record->low & 0xFF),
                shape_.weighted ? bits & 0xFF : bits,
                [&](int lane) { format.Set(row, lane, distance); });
  }
}

void LevelStore::BeginDense(int first_lane, Distance distance) {
  levels_.push_back({masks_.Extend(shape_.slots * sizeof(uint32_t)), first_lane, distance});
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
  std::vector<uint32_t> masks(std::min(count, shape_.slots - std::min(first, shape_.slots)));
  for (const DenseLevel& level : levels_) {
    masks_.Read(level.offset + first * sizeof(uint32_t), masks.data(),
                masks.size() * sizeof(uint32_t));
    format.Assign(rows, masks, level.first_lane, level.distance);
  }
}

std::vector<Distance> LevelStore::HighwayDistances() const {
  std::vector<Distance> distances = highway_;
  for (const DenseLevel& level : levels_) {
    for (int q = 0; q < landmarks_.size(); ++q) {
      uint32_t mask = 0;
      masks_.Read(level.offset + landmarks_[q] * sizeof mask, &mask, sizeof mask);
      ForEachLane(level.first_lane, mask,
                  [&](int r) { distances[q * landmarks_.size() + r] = level.distance; });
    }
  }
  return distances;
}

}  // namespace rockhop
