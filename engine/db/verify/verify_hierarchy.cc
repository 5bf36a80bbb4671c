#include "engine/db/verify/verify_hierarchy.h"

#include "engine/base/text.h"
#include "engine/graph/hierarchy/paged_hierarchy.h"
#include "index/hierarchy/triangles.h"

namespace rockhop {

namespace {

class HierarchyChecker {
 public:
  explicit HierarchyChecker(PagedGraph& graph)
      : graph_(graph), info_(graph.state().info), hierarchy_(graph), triangles_(hierarchy_) {}

  void Run() {
    for (Vertex v = 0; v < graph_.slots(); ++v) CheckVertex(v);
    for (Vertex node = 0; node < info_.nodes(); ++node) CheckNode(node);
    const bool counted = upward_arcs_ == info_.hierarchy.upward_arcs &&
                         downward_arcs_ == upward_arcs_ &&
                         carried_arcs_ == info_.ArcsOf(info_.hierarchy.carried_edges);
    if (!counted)
      Fail(Code::kCorruption, "the hierarchy is wrong: so is its stored size; run rebuild");
  }

 private:
  static constexpr Vertex kVerticesPerPoll = 256;

  using List = std::vector<std::pair<Vertex, Distance>>;

  std::string NameOf(Vertex v) { return Excerpt(graph_.keys().KeyOf(v).ToString()); }

  [[noreturn]] void Refuse(Vertex v, const char* fault) {
    Fail(Code::kCorruption, "the hierarchy is wrong: vertex {} {}; run rebuild", NameOf(v), fault);
  }

  [[noreturn]] void Refuse(NodeArc arc, const char* fault) {
    const std::string tail = NameOf(hierarchy_.VertexOf(arc.tail));
    Fail(Code::kCorruption, "the hierarchy is wrong: the arc from {} to {} {}; run rebuild", tail,
         NameOf(hierarchy_.VertexOf(arc.head)), fault);
  }

  template <class Visit>
  void ForEachArc(PagedLists& lists, Direction direction, Vertex v, Visit visit) {
    walker_.Walk(
        lists, direction, v, [](Vertex /*w*/) {},
        [&](Vertex w, Distance weight) {
          visit(w, weight);
          return true;
        });
  }

  void CheckVertex(Vertex v) {
    if (v % kVerticesPerPoll == 0) graph_.Poll();
    const Vertex node = hierarchy_.NodeOf(v);
    if (node == kNoVertex) return;
    if (hierarchy_.VertexOf(node) != v) Refuse(v, "has another vertex's node");
    ForEachArc(graph_, kForward, v, [&](Vertex w, Distance weight) {
      const NodeArc nodes{node, hierarchy_.NodeOf(w)};
      if (nodes.head == kNoVertex) return;
      ++carried_arcs_;
      const NodeArc carrier = CarrierOf(hierarchy_, nodes);
      if (std::max(carrier.tail, carrier.head) == kNoVertex ||
          WeightOf(hierarchy_, carrier) > weight)
        Refuse(nodes, "is missing, or heavier than its edge");
    });
  }

  void CheckNode(Vertex node) {
    if (node % kVerticesPerPoll == 0) graph_.Poll();
    const Vertex v = hierarchy_.VertexOf(node);
    const Vertex own = hierarchy_.NodeOf(v);
    if (own != node && !(own < hierarchy_.contracted() && TwinOf(hierarchy_, own) == node))
      Refuse(v, "has a node too many");
    for (const Direction direction : Directions(graph_.directed()))
      downward_arcs_ += hierarchy_.downward().Degree(direction, node);
    if (node < hierarchy_.contracted()) return CheckContracted(node);
    ForEachArc(hierarchy_.core(), kForward, node - hierarchy_.contracted(),
               [&](Vertex c, Distance weight) {
                 const NodeArc arc{node, hierarchy_.contracted() + c};
                 if (weight == kClosed) Refuse(arc, "is closed, and in the core");
                 if (graph_.directed() || arc.tail < arc.head) CheckAttained(arc, weight);
               });
  }

  void CheckContracted(Vertex node) {
    for (const Direction direction : Directions(graph_.directed())) {
      List& list = lists_[direction];
      list.clear();
      ForEachArc(hierarchy_.upward(), direction, node, [&](Vertex upper, Distance weight) {
        const NodeArc arc = direction == kForward ? NodeArc{node, upper} : NodeArc{upper, node};
        if (upper <= (list.empty() ? node : list.back().first)) Refuse(arc, "is out of order");
        if (hierarchy_.downward().Weight(Reverse(direction), upper, node) == kInfinite)
          Refuse(arc, "is listed at one end only");
        if (weight != kClosed) CheckAttained(arc, weight);
        list.emplace_back(upper, weight);
      });
      upward_arcs_ += list.size();
    }
    for (const auto& [tail, first] : lists_[graph_.directed() ? kBackward : kForward]) {
      for (const auto& [head, second] : lists_[kForward]) {
        if (graph_.directed() ? tail != head : tail < head)
          CheckTriangle({tail, head}, Chain(first, second));
      }
    }
  }

  void CheckAttained(NodeArc arc, Distance weight) {
    if (CarriedWeight(hierarchy_, arc) != weight && !triangles_.Find(arc, weight))
      Refuse(arc, "is lighter than any way that it stands for");
  }

  void CheckTriangle(NodeArc arc, Distance through) {
    if (through == kClosed && arc.lower() >= hierarchy_.contracted()) return;
    if (WeightOf(hierarchy_, arc) > through)
      Refuse(arc, "is missing, or heavier than a way that it stands for");
  }

  PagedGraph& graph_;
  const GraphInfo& info_;
  PagedHierarchy hierarchy_;
  Triangles<PagedHierarchy> triangles_;
  NeighbourWalker walker_;
  List lists_[2];
  uint64_t upward_arcs_ = 0;
  uint64_t downward_arcs_ = 0;
  uint64_t carried_arcs_ = 0;
};

}  // namespace

void VerifyHierarchy(PagedGraph& graph, Reporter& reporter) {
  reporter.Begin("checking shortcuts", 0);
  const std::function<void()> poll = [&] { reporter.Poll(); };
  const PagedGraph::Use use(graph, &poll);
  HierarchyChecker(graph).Run();
}

}  // namespace rockhop
