// Turns a path of nodes into one of vertices, by putting each shortcut's triangle in its place.

#ifndef ROCKHOP_INDEX_HIERARCHY_UNPACKING_H_
#define ROCKHOP_INDEX_HIERARCHY_UNPACKING_H_

#include "index/hierarchy/middle_search.h"

namespace rockhop {

// Its memory goes with the length of the path, which is the caller's, and is not charged.
template <Hierarchy H>
class Unpacker {
 public:
  explicit Unpacker(H& hierarchy) : hierarchy_(hierarchy), middles_(hierarchy) {}

  // `nodes` lead from `source` or a neighbour to `target` or a neighbour. They may be none.
  void Run(Vertex source, std::span<const Vertex> nodes, Vertex target, Buffer<Vertex>& path) {
    steps_.clear();
    open_.clear();
    for (size_t i = 0; i < nodes.size(); ++i) {
      const bool is_last = i + 1 == nodes.size();
      const Distance weight = is_last ? 0 : WeightOf(hierarchy_, {nodes[i], nodes[i + 1]});
      steps_.push_back({nodes[i], hierarchy_.VertexOf(nodes[i]), weight, is_last ? kEnd : i + 1});
      if (!is_last) open_.push_back(i);
    }
    for (taken_ = 0; taken_ < open_.size();) UnpackSome();
    path.clear();
    path.reserve(steps_.size() + 2);
    path.push_back(source);
    for (size_t i = nodes.empty() ? kEnd : 0; i != kEnd; i = steps_[i].next)
      Append(steps_[i].vertex, path);
    Append(target, path);
    if (hierarchy_.graph().weighted() && MayHaveCircles(source, target)) RemoveCircles(path);
  }

 private:
  static constexpr size_t kEnd = SIZE_MAX;
  static constexpr size_t kArcsAtOnce = MiddleSearch<H>::kSearches;

  // A node of the path, and the arc that leads on from it.
  struct Step {
    Vertex node;
    Vertex vertex;
    Distance weight;
    size_t next;
  };

  // A node and its twin are one vertex.
  static void Append(Vertex v, Buffer<Vertex>& path) {
    if (path.back() != v) path.push_back(v);
  }

  NodeArc ArcOf(size_t step) const { return {steps_[step].node, steps_[steps_[step].next].node}; }

  bool IsEdge(const Step& step) {
    const Vertex next = steps_[step.next].vertex;
    if (next == step.vertex) return true;
    auto& graph = hierarchy_.graph();
    return graph.weighted() ? graph.Weight(kForward, step.vertex, next) == step.weight
                            : step.weight == 1;
  }

  void UnpackSome() {
    auto& graph = hierarchy_.graph();
    if (++rounds_ % kArcsAtOnce == 0) graph.Poll();
    const std::span<const size_t> waiting = std::span(open_).subspan(taken_);
    batch_.assign(waiting.begin(),
                  waiting.begin() + std::min<ptrdiff_t>(kArcsAtOnce, std::ssize(waiting)));
    taken_ += batch_.size();
    for (const size_t step : batch_) {
      if (graph.weighted()) graph.PrefetchList(kForward, steps_[step].vertex);
      if (graph.weighted() || steps_[step].weight > 1) middles_.Prefetch(1, ArcOf(step));
    }
    std::erase_if(batch_, [&](size_t step) { return IsEdge(steps_[step]); });
    for (size_t i = 0; i < batch_.size(); ++i) middles_.Begin(i, ArcOf(batch_[i]));
    for (size_t i = 0; i < batch_.size(); ++i) middles_.PrefetchMiddles(i);
    const size_t added = steps_.size();
    for (size_t i = 0; i < batch_.size(); ++i) Split(batch_[i], i);
    for (Step& step : std::span(steps_).subspan(added)) {
      step.vertex = hierarchy_.VertexOf(step.node);
      if (graph.weighted()) graph.PrefetchDegree(kForward, step.vertex);
    }
  }

  void Split(size_t step, size_t search) {
    const std::optional<Triangle> triangle = middles_.Find(search, steps_[step].weight);
    if (!triangle) Fail(Code::kCorruption, "a shortcut does not match the graph; run verify");
    const size_t middle = steps_.size();
    steps_.push_back({triangle->middle, kNoVertex, triangle->second, steps_[step].next});
    steps_[step].weight = triangle->first;
    steps_[step].next = middle;
    open_.insert(open_.end(), {step, middle});
    hierarchy_.PrefetchVertex(triangle->middle);
    middles_.Prefetch(0, ArcOf(step));
  }

  // Only edges of weight zero can close one. Those at the ends are not among the steps.
  bool MayHaveCircles(Vertex source, Vertex target) const {
    return std::ranges::any_of(steps_, [&](const Step& step) {
      const bool is_first = &step == &steps_.front();
      const bool is_last = step.next == kEnd;
      return (step.weight == 0 && !is_last) || (step.vertex == source && !is_first) ||
             (step.vertex == target && !is_last);
    });
  }

  void RemoveCircles(Buffer<Vertex>& path) {
    VertexMap<size_t> last_place(nullptr);
    for (size_t i = 0; i < path.size(); ++i) last_place.Get(path[i], i) = i;
    if (last_place.size() == path.size()) return;
    size_t kept = 0;
    for (size_t i = 0; i < path.size(); i = *last_place.Find(path[kept - 1]) + 1)
      path[kept++] = path[i];
    path.resize(kept);
  }

  H& hierarchy_;
  MiddleSearch<H> middles_;
  std::vector<Step> steps_;
  std::vector<size_t> open_;  // The steps whose arcs may be shortcuts.
  size_t taken_ = 0;          // Of those.
  std::vector<size_t> batch_;
  uint64_t rounds_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_UNPACKING_H_
