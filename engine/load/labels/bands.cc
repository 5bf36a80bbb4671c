#include "engine/load/labels/bands.h"

#include <algorithm>
#include <cstring>
#include <limits>

#include "engine/base/coding.h"
#include "engine/base/mutex.h"

namespace rockhop {
namespace {

constexpr size_t kPieceBytes = 64 * kKiB;

// Calls use(T{0}) with the signed type of a lane. Its greatest value is the infinite one.
template <class Use>
void WithLaneType(int width, Use use) {
  if (width == 1) {
    use(int8_t{0});
  } else if (width == 2) {
    use(int16_t{0});
  } else if (width == 4) {
    use(int32_t{0});
  } else {
    use(int64_t{0});
  }
}

// Copies `lanes` from row pick(i) of `from` to row i of `to`, which must be able to hold them.
template <class Pick>
void CopyLanes(RowArray from, RowArray to, size_t lanes, size_t count, Pick pick) {
  if (from.width == to.width && lanes > 1) {
    for (size_t i = 0; i < count; ++i) {
      std::memcpy(to.FromRow(i).data, from.FromRow(pick(i)).data, lanes * to.width);
    }
    return;
  }
  WithLaneType(from.width, [&]<class From>(From) {
    WithLaneType(to.width, [&]<class To>(To) {
      for (size_t lane = 0; lane < lanes; ++lane) {
        const RowArray source = from.FromLane(lane);
        const RowArray target = to.FromLane(lane);
        for (size_t i = 0; i < count; ++i) {
          const auto value = LoadFixed<From>(source.FromRow(pick(i)).data);
          const bool infinite = value == std::numeric_limits<From>::max();
          const To converted = infinite ? std::numeric_limits<To>::max() : static_cast<To>(value);
          std::memcpy(target.FromRow(i).data, &converted, sizeof converted);
        }
      }
    });
  });
}

}  // namespace

size_t BandAllowance(bool weighted, uint64_t distances, const Workspace& work) {
  const uint64_t likely = distances * (weighted ? sizeof(Distance) : sizeof(uint16_t));
  return likely <= work.memory / 4 ? likely : 0;
}

size_t PlainBands::Add(LaneRange lanes, Distance largest) {
  const MutexLock lock(mutex_);
  Band band{lanes, RowFormat::Holding(lanes.count, largest).width(), 0};
  band.offset = spool_.Extend(slots_ * band.stride());
  bands_.push_back(band);
  largest_ = std::max(largest_, largest);
  return bands_.size() - 1;
}

void PlainBands::Write(size_t band, uint64_t first, size_t count, RowArray rows) {
  MutexLock lock(mutex_);
  const Band own = bands_[band];
  const size_t most = kPieceBytes / own.stride();
  std::vector<char> piece(std::min(count, most) * own.stride());
  for (size_t done = 0; done < count; done += most) {
    const size_t size = std::min(most, count - done);
    lock.Unlock();
    CopyLanes(rows.FromRow(done), {piece.data(), own.stride(), own.width}, own.lanes.count, size,
              std::identity());
    lock.Lock();
    spool_.Write(own.offset + (first + done) * own.stride(), piece.data(), size * own.stride());
  }
}

void PlainBands::ReadLanes(LaneRange lanes, uint64_t first, size_t count, RowArray rows) const {
  std::vector<char> piece;
  for (const Band& band : bands_) {
    const int begin = std::max(lanes.first, band.lanes.first);
    const int end = std::min(lanes.first + lanes.count, band.lanes.first + band.lanes.count);
    const size_t most = kPieceBytes / band.stride();
    for (size_t done = 0; begin < end && done < count; done += most) {
      const size_t size = std::min(most, count - done);
      piece.resize(size * band.stride());
      spool_.Read(band.offset + (first + done) * band.stride(), piece.data(), piece.size());
      const RowArray stored{piece.data(), band.stride(), band.width};
      CopyLanes(stored.FromLane(begin - band.lanes.first),
                rows.FromRow(done).FromLane(begin - lanes.first), end - begin, size,
                std::identity());
    }
  }
}

void SharedBands::Add(LaneRange lanes, int width) {
  const MutexLock lock(mutex_);
  bands_.push_back(
      {lanes, width, spool_.Extend(DivideUp(slots_, kBlockVertices) * sizeof(Extent))});
}

void SharedBands::Write(uint64_t block, std::span<const uint16_t, kBlockVertices> picks,
                        std::span<const char> rows, Distance largest) {
  const MutexLock lock(mutex_);
  const Extent extent{spool_.Append(picks.data(), picks.size_bytes()),
                      picks.size_bytes() + rows.size()};
  spool_.Append(rows);
  spool_.Write(bands_.back().extents + block * sizeof extent, &extent, sizeof extent);
  largest_ = std::max(largest_, largest);
}

void SharedBands::Read(uint64_t first, size_t count, RowArray rows) const {
  constexpr size_t kPickBytes = kBlockVertices * sizeof(uint16_t);
  std::vector<char> bytes;
  for (size_t done = 0; done < count;) {
    const uint64_t block = (first + done) / kBlockVertices;
    const size_t skipped = (first + done) % kBlockVertices;
    const size_t size = std::min(kBlockVertices - skipped, count - done);
    for (const Band& band : bands_) {
      Extent extent{};
      spool_.Read(band.extents + block * sizeof extent, &extent, sizeof extent);
      bytes.resize(extent.size);
      spool_.Read(extent.offset, bytes.data(), bytes.size());
      const size_t stride = static_cast<size_t>(band.lanes.count) * band.width;
      const auto pick = [picks = bytes.data(), skipped](size_t i) {
        return LoadFixed<uint16_t>(picks + (skipped + i) * sizeof(uint16_t));
      };
      CopyLanes({&bytes[kPickBytes], stride, band.width},
                rows.FromRow(done).FromLane(band.lanes.first), band.lanes.count, size, pick);
    }
    done += size;
  }
}

}  // namespace rockhop
