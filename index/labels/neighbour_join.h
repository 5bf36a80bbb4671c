// Brings each vertex of a block together with the rows of its neighbours.
//
// Where the rows are not all in the cache, following the lists would read a page for nearly every
// edge. So for a large block it keeps a working row for as many vertices as fit, sorts their edges
// by the far end, and visits the neighbours in the order of their pages.

#ifndef ROCKHOP_INDEX_LABELS_NEIGHBOUR_JOIN_H_
#define ROCKHOP_INDEX_LABELS_NEIGHBOUR_JOIN_H_

#include <algorithm>
#include <span>

#include "engine/base/memory/vector_sort.h"
#include "index/containers/queues.h"
#include "index/graph.h"

namespace rockhop {

template <MutableGraph Graph>
class NeighbourJoin {
 public:
  explicit NeighbourJoin(Graph& graph) : graph_(graph) {}

  // A block as large as this gains all that there is to gain.
  size_t best_block() const {
    return std::max(kLeastSorted, bytes_ / kBlockShare / sizeof(Vertex));
  }

  // For each vertex v of `block`, with a working row that starts as its row in `rows`:
  //   start(v, row) says whether to go on with it,
  //   meet(row, w, weight) sees the neighbours w in `lists` until it returns false,
  //   finish(v, row) follows unless it did.
  // If `meet` widens the rows, the vertices that are under way start again.
  template <class Start, class Meet, class Finish>
  void Run(Direction lists, Direction rows, std::span<const Vertex> block, Start start, Meet meet,
           Finish finish) {
    if (block.size() < kLeastSorted || graph_.rows_resident()) {
      return ForEachWithRow(graph_, rows, block,
                            [&](Vertex v) { RunOne(lists, rows, v, start, meet, finish); });
    }
    if (bytes_ == 0) bytes_ = std::max(graph_.Borrow(kMostBytes), kLeastBytes);
    Buffer<Vertex> sorted(block.begin(), block.end());
    SortUnique(sorted);
    for (std::span<const Vertex> rest = sorted; !rest.empty();) {
      if (BytesFor(lists, rest[0]) > room()) {
        RunOne(lists, rows, rest[0], start, meet, finish);
        rest = rest.subspan(1);
        continue;
      }
      const size_t taken = Collect(lists, rows, rest, start);
      if (!MeetInOrder(meet)) continue;
      for (size_t i = 0; i < members_.size(); ++i) {
        if (members_[i] != kNoVertex) finish(members_[i], WorkingRow(i));
      }
      rest = rest.subspan(taken);
    }
  }

  // Gives back what Run has borrowed.
  void Release() {
    if (std::exchange(bytes_, 0) == 0) return;
    Free(members_);
    Free(rows_);
    Free(arcs_);
    graph_.Borrow(0);
  }

 private:
  static constexpr size_t kLeastSorted = 256;
  static constexpr size_t kLeastBytes = 16 * kKiB;
  static constexpr size_t kMostBytes = 1024 * kMiB;
  static constexpr size_t kBlockShare = 16;
  static constexpr size_t kStepsPerPoll = 256;
  static constexpr uint64_t kLongList = 256;
  static constexpr size_t kHubsRemembered = 509;

  // Growing buffers take twice their size for a moment.
  size_t room() const { return bytes_ / 2; }
  size_t BytesFor(Direction lists, Vertex v) {
    return row_bytes() + sizeof v + graph_.Degree(lists, v) * sizeof(WideRecord);
  }
  size_t row_bytes() const { return graph_.format().bytes(); }
  char* WorkingRow(size_t member) { return &rows_[member * held_row_bytes_]; }

  template <class Start, class Meet, class Finish>
  void RunOne(Direction lists, Direction rows, Vertex v, Start& start, Meet& meet, Finish& finish) {
    for (size_t bytes = 0; std::exchange(bytes, row_bytes()) != row_bytes();) {
      row_.Assign(graph_.format(), graph_.Row(rows, v));
      if (!start(v, row_.data())) return;
      const auto visit = [&](Vertex w, Distance weight) {
        return meet(row_.data(), w, weight) && row_bytes() == bytes;
      };
      const bool met_all = graph_.Degree(lists, v) > kLongList
                               ? WalkRound(lists, rows, v, visit)
                               : walker_.WalkRows(graph_, lists, v, rows, visit);
      if (met_all) return finish(v, row_.data());
    }
  }

  // Goes round a hub's list from where its last walk stopped. A hub that loses edge after edge
  // would otherwise pass the same useless neighbours each time.
  template <class Visit>
  bool WalkRound(Direction lists, Direction rows, Vertex hub, Visit visit) {
    Vertex& stopped_at = stops_[lists][hub % kHubsRemembered];
    const Vertex first = stopped_at;
    const auto prefetch = [&](Vertex w) { graph_.PrefetchRow(rows, w); };
    const auto visit_or_stop = [&](Vertex w, Distance weight) {
      if (visit(w, weight)) return true;
      stopped_at = w;
      return false;
    };
    bool met_all = graph_.ForEachArcsFrom(lists, hub, first, [&](Arcs arcs) {
      return walker_.WalkPiece(arcs.From(arcs.PlaceOf(first)), prefetch, visit_or_stop);
    });
    if (!met_all) return false;
    graph_.ForEachArcs(lists, hub, [&](Arcs arcs) {
      const Arcs earlier = arcs.Before(arcs.PlaceOf(first));
      met_all = walker_.WalkPiece(earlier, prefetch, visit_or_stop);
      return met_all && earlier.size() == arcs.size();
    });
    return met_all;
  }

  // Takes as many of `vertices` as fit, and returns how many.
  template <class Start>
  size_t Collect(Direction lists, Direction rows, std::span<const Vertex> vertices, Start& start) {
    members_.clear();
    rows_.clear();
    arcs_.clear();
    held_row_bytes_ = row_bytes();
    size_t taken = 0;
    for (size_t used = 0; taken < vertices.size(); ++taken) {
      if (taken % kStepsPerPoll == 0) graph_.Poll();
      const Vertex v = vertices[taken];
      row_.Assign(graph_.format(), graph_.Row(rows, v));
      if (!start(v, row_.data())) continue;
      used += BytesFor(lists, v);
      if (used > room()) break;
      graph_.ForEachArcs(lists, v, [&](Arcs arcs) {
        for (size_t i = 0; i < arcs.size(); ++i) {
          arcs_.push_back({arcs.weight(i), uint64_t{arcs.heads[i]} << 32 | members_.size()});
        }
        return true;
      });
      members_.push_back(v);
      rows_.insert(rows_.end(), row_.data(), row_.data() + held_row_bytes_);
    }
    return taken;
  }

  // Returns false if the rows were widened.
  template <class Meet>
  bool MeetInOrder(Meet& meet) {
    graph_.Unpinned([&] { VectorSort(arcs_); });
    for (size_t i = 0; i < arcs_.size() && row_bytes() == held_row_bytes_; ++i) {
      if (i % kStepsPerPoll == 0) graph_.Poll();
      const auto member = static_cast<uint32_t>(arcs_[i].high);
      if (members_[member] == kNoVertex) continue;
      if (!meet(WorkingRow(member), static_cast<Vertex>(arcs_[i].high >> 32), arcs_[i].low)) {
        members_[member] = kNoVertex;
      }
    }
    return row_bytes() == held_row_bytes_;
  }

  Graph& graph_;
  NeighbourWalker walker_;
  RowCopy row_;
  Vertex stops_[2][kHubsRemembered] = {};  // Any value gives a whole walk.
  size_t bytes_ = 0;                       // Borrowed.
  Buffer<Vertex> members_;
  Buffer<char> rows_;
  size_t held_row_bytes_ = 0;
  Buffer<WideRecord> arcs_;  // The weight, below the neighbour and the member's place.
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_NEIGHBOUR_JOIN_H_
