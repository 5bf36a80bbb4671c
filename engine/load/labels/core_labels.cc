#include "engine/load/labels/core_labels.h"

#include <atomic>

#include "engine/base/process/machine.h"
#include "engine/graph/labels/repeat_finder.h"
#include "engine/load/labels/graph_labels.h"

namespace rockhop {
namespace {

constexpr size_t kBlock = SharedBands::kBlockVertices;
constexpr int kLanesPerVector = 32;

// Some lanes of the core's rows. They have no gaps, so that even one lane of each is of use, and
// the spare lanes of `format` see those of the next vertex.
struct CoreRows {
  CoreRows(const PlainBands& bands, uint64_t vertices, LaneRange lanes, int width)
      : format(lanes.count, width),
        stride(static_cast<size_t>(lanes.count) * width),
        memory(vertices * stride + format.bytes()) {
    bands.ReadLanes(lanes, 0, vertices, {memory.as(), stride, width});
  }

  RowFormat format;
  size_t stride;
  Mapping memory;
};

// One thread's work on the blocks of a band.
class BlockFiller {
 public:
  BlockFiller(const ScratchGraph& graph, Direction direction, const Numbering& numbering,
              const CoreRows& core)
      : lists_(graph),
        direction_(direction),
        numbering_(numbering),
        core_(core),
        format_(core.format),
        rows_(kBlock * core.stride + format_.bytes()) {
    format_.Clear(infinite_.data(), 1);
  }

  void Fill(uint64_t block, SharedBands& bands) {
    constexpr uint8_t kNearby = 128;
    lists_.Poll();
    const size_t count = std::min<uint64_t>(kBlock, lists_.slots() - block * kBlock);
    uint16_t picks[kBlock] = {};
    uint16_t distinct = 0;
    Distance largest = 0;
    for (size_t first = 0; first < count; first += kNearby) {
      RepeatFinder<kNearby> repeats;
      for (size_t i = first; i < std::min(first + kNearby, count); ++i) {
        char* const row = &rows_[distinct * core_.stride];
        MakeRow(static_cast<Vertex>(block * kBlock + i), row);
        const size_t original = first + repeats.Add(i - first, {row, core_.stride});
        picks[i] = original == i ? distinct++ : picks[original];
        if (original == i) largest = std::max(largest, Largest(row));
      }
    }
    bands.Write(block, picks, {rows_.data(), distinct * core_.stride}, largest);
  }

 private:
  void MakeRow(Vertex v, char* row) {
    if (numbering_.members().Has(v)) {
      std::memcpy(row, core_.memory.as() + numbering_.NumberOf(v) * core_.stride, core_.stride);
      return;
    }
    size_t count = 0;
    bool begun = false;
    const auto take_offers = [&] {
      RowCopy least;
      format_.LeastOffer(begun ? least.data() : row, core_.memory.as(), core_.stride,
                         {offers_.data(), std::exchange(count, 0)});
      if (std::exchange(begun, true)) format_.Lower(row, least.data(), 0);
    };
    lists_.ForEachArcs(Reverse(direction_), v, [&](Arcs arcs) {
      if (count + arcs.size() > offers_.size()) take_offers();
      for (size_t i = 0; i < arcs.size(); ++i) {
        if (!numbering_.members().Has(arcs.heads[i])) continue;
        offers_[count++] = {numbering_.NumberOf(arcs.heads[i]), arcs.weight(i)};
      }
      return true;
    });
    take_offers();
  }

  Distance Largest(char* row) {
    std::memcpy(row + core_.stride, infinite_.data(), format_.bytes() - core_.stride);
    return format_.MaxFinite(row);
  }

  ScratchGraph::Cursor lists_;
  const Direction direction_;
  const Numbering& numbering_;
  const CoreRows& core_;
  const RowFormat format_;
  RowCopy infinite_;
  Buffer<char> rows_;
  std::vector<RowOffer> offers_ = std::vector<RowOffer>(Arcs::kMaxSize);
};

void FillBand(const ScratchGraph& graph, Direction direction, const Numbering& numbering,
              const CoreRows& core, int threads, SharedBands& bands) {
  constexpr uint64_t kBlocksAtOnce = 32;
  const uint64_t blocks = DivideUp(graph.shape().slots, kBlock);
  std::atomic<uint64_t> next = 0;
  RunInParallel(std::min<uint64_t>(threads, DivideUp(blocks, kBlocksAtOnce)), [&](size_t /*part*/) {
    BlockFiller filler(graph, direction, numbering, core);
    for (uint64_t first; (first = next.fetch_add(kBlocksAtOnce)) < blocks;) {
      for (uint64_t block = first; block < std::min(first + kBlocksAtOnce, blocks); ++block) {
        filler.Fill(block, bands);
      }
    }
  });
}

}  // namespace

bool CanLabelByCore(const GraphShape& shape, uint64_t core_vertices, const Workspace& work) {
  // One lane of the widest kind must fit, with a quarter to spare.
  const uint64_t lane = core_vertices * (shape.weighted ? sizeof(Distance) : sizeof(uint32_t));
  return VertexBits::BytesFor(shape.slots) + Numbering::BytesFor(shape.slots) + lane + lane / 4 <=
         work.memory;
}

void LabelByCore(const ScratchGraph& graph, const VertexBits& core, Direction direction,
                 std::span<const Vertex> landmarks, const Workspace& whole, SharedBands& bands) {
  const Numbering numbering(core, landmarks);
  Workspace work = whole.Without(numbering.bytes());
  const int lanes = static_cast<int>(landmarks.size());
  const size_t allowance = BandAllowance(graph.shape().weighted, numbering.size() * lanes, work);
  work = work.Without(allowance);
  PlainBands core_bands(numbering.size(), work.space, allowance);
  {
    std::vector<Vertex> numbers;
    for (const Vertex v : landmarks) numbers.push_back(numbering.NumberOf(v));
    const ScratchGraph subgraph = BuildSubgraph(graph, numbering, work);
    LabelGraph(subgraph, direction, numbers, work.Without(subgraph.resident_bytes()), core_bands);
  }

  const Distance largest = graph.shape().weighted ? kTooFar : core_bands.largest() + 1;
  const int width = RowFormat::Holding(lanes, largest).width();
  int most = static_cast<int>(
      std::clamp<uint64_t>(work.memory / 8 * 7 / numbering.size() / width, 1, lanes));
  if (most > kLanesPerVector && most < lanes) most -= most % kLanesPerVector;
  for (int first = 0; first < lanes; first += most) {
    const LaneRange range{first, std::min(most, lanes - first)};
    bands.Add(range, width);
    FillBand(graph, direction, numbering, CoreRows(core_bands, numbering.size(), range, width),
             work.threads, bands);
    work.reporter->Advance(range.count);
  }
}

}  // namespace rockhop
