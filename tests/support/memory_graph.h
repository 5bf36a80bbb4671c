// A labelled graph in plain containers, for testing the algorithms without a database.

#ifndef ROCKHOP_TESTS_SUPPORT_MEMORY_GRAPH_H_
#define ROCKHOP_TESTS_SUPPORT_MEMORY_GRAPH_H_

#include <map>
#include <queue>
#include <vector>

#include "index/graph.h"

namespace rockhop::test {

class MemoryGraph {
 public:
  using Lists = MemoryGraph;

  MemoryGraph(Vertex size, bool directed, bool weighted)
      : directed_(directed), weighted_(weighted) {
    for (auto& lists : lists_) lists.resize(size);
  }

  // kInfinite removes the edge. Returns the weight before.
  Distance SetEdge(Vertex tail, Vertex head, Distance weight) {
    auto& forward = lists_[kForward][tail];
    const Distance before = forward.contains(head) ? forward[head] : kInfinite;
    for (const Direction direction : {kForward, kBackward}) {
      auto& list = lists_[Stored(direction)][direction == kForward ? tail : head];
      const Vertex other = direction == kForward ? head : tail;
      list[other] = weight;
      if (weight == kInfinite) list.erase(other);
    }
    return before;
  }

  // By a plain Dijkstra.
  std::vector<Distance> DistancesFrom(Direction direction, Vertex root) const {
    std::vector<Distance> distances(slots(), kInfinite);
    using Item = std::pair<Distance, Vertex>;
    std::priority_queue<Item, std::vector<Item>, std::greater<>> queue;
    for (queue.emplace(0, root); !queue.empty();) {
      const auto [distance, v] = queue.top();
      queue.pop();
      if (distances[v] != kInfinite) continue;
      distances[v] = distance;
      for (const auto& [w, weight] : lists_[Stored(direction)][v])
        queue.emplace(distance + weight, w);
    }
    return distances;
  }

  // In the narrowest rows that hold the distances.
  void Label(std::vector<Vertex> landmarks) {
    landmarks_ = LandmarkSet(std::move(landmarks));
    format_ = RowFormat(landmarks_.size(), 1);
    for (const Direction direction : Directions(directed_)) {
      rows_[direction].resize(slots() * format_.bytes());
      format_.Clear(rows_[direction].data(), slots());
    }
    for (const Direction direction : Directions(directed_)) {
      for (int lane = 0; lane < landmarks_.size(); ++lane) {
        const std::vector<Distance> distances = DistancesFrom(direction, landmarks_[lane]);
        for (Vertex v = 0; v < slots(); ++v) {
          if (distances[v] != kInfinite && distances[v] > format_.limit()) Widen(distances[v]);
          format_.Set(MutableRow(direction, v), lane, distances[v]);
        }
      }
    }
  }

  // What index/graph.h asks for.
  bool directed() const { return directed_; }
  bool weighted() const { return weighted_; }
  uint64_t slots() const { return lists_[kForward].size(); }
  uint64_t arc_count() const { return slots(); }
  static bool lists_resident() { return true; }
  static bool rows_resident() { return true; }
  static bool has_every_vertex() { return true; }
  static bool ListResident(Direction /*direction*/, Vertex /*v*/) { return true; }
  static bool Contains(Vertex /*v*/) { return true; }
  uint64_t Degree(Direction direction, Vertex v) const {
    return lists_[Stored(direction)][v].size();
  }
  template <class Visit>
  bool ForEachArcs(Direction direction, Vertex v, Visit visit) {
    std::vector<Vertex> heads;
    std::vector<Distance> weights;
    for (const auto& [head, weight] : lists_[Stored(direction)][v]) {
      heads.push_back(head);
      weights.push_back(weight);
    }
    return visit(Arcs{heads, weighted_ ? weights.data() : nullptr});
  }
  template <class Visit>
  bool ForEachArcsFrom(Direction direction, Vertex v, Vertex /*least*/, Visit visit) {
    return ForEachArcs(direction, v, visit);
  }
  void PrefetchDegree(Direction /*direction*/, Vertex /*v*/) {}
  void PrefetchList(Direction /*direction*/, Vertex /*v*/) {}
  void PrefetchRow(Direction /*direction*/, Vertex /*v*/) {}
  static size_t FetchLists(Direction /*direction*/, std::span<const Vertex> all) {
    return all.size();
  }
  void Poll() {}
  const LandmarkSet& landmarks() const { return landmarks_; }
  const RowFormat& format() const { return format_; }
  const char* Row(Direction direction, Vertex v) { return MutableRow(direction, v); }
  char* MutableRow(Direction direction, Vertex v) {
    return &rows_[Stored(direction)][v * format_.bytes()];
  }
  static MemoryGraph* core() { return nullptr; }
  static uint64_t core_size() { return 0; }
  void Widen(Distance distance) {
    const RowFormat narrow =
        std::exchange(format_, RowFormat::Holding(landmarks_.size(), distance));
    for (const Direction direction : Directions(directed_)) {
      std::vector<char> wide(slots() * format_.bytes());
      format_.Convert(wide.data(), narrow, rows_[direction].data(), slots());
      rows_[direction].swap(wide);
    }
  }
  template <class Work>
  void Unpinned(Work work) {
    work();
  }
  static size_t Borrow(size_t /*bytes*/) { return 0; }

 private:
  Direction Stored(Direction direction) const { return directed_ ? direction : kForward; }

  bool directed_;
  bool weighted_;
  std::vector<std::map<Vertex, Distance>> lists_[2];
  LandmarkSet landmarks_;
  RowFormat format_;
  std::vector<char> rows_[2];
};

static_assert(MutableGraph<MemoryGraph>);

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_MEMORY_GRAPH_H_
