#include "engine/db/verify/verify_core.h"

#include "engine/base/coding.h"
#include "engine/base/text.h"
#include "index/overlay/core.h"

namespace rockhop {
namespace {

constexpr Vertex kVerticesPerPoll = 4096;

[[noreturn]] void Refuse(PagedGraph& graph, Vertex v, const char* fault) {
  Fail(Code::kCorruption, "the core is wrong: vertex {} {}; run rebuild",
       Excerpt(graph.keys().KeyOf(v).ToString()), fault);
}

// Of a list's arcs whose heads are kept(w), in order.
struct ListDigest {
  uint64_t arcs = 0;
  uint64_t hash = 0;

  friend bool operator==(const ListDigest&, const ListDigest&) = default;
};

template <ListGraph Graph, class Kept>
ListDigest Digest(Graph& graph, Direction direction, Vertex v, Kept kept) {
  ListDigest digest;
  graph.ForEachArcs(direction, v, [&](Arcs arcs) {
    for (size_t i = 0; i < arcs.size(); ++i) {
      if (!kept(arcs.heads[i])) continue;
      const uint64_t arc[] = {arcs.heads[i], arcs.weight(i)};
      digest = {digest.arcs + 1,
                Hash({reinterpret_cast<const char*>(arc), sizeof arc}, digest.hash)};
    }
    return true;
  });
  return digest;
}

void CheckLists(PagedGraph& graph, const VertexBits& members, const ScratchGraph& copy) {
  PagedLists& core = *graph.labels().core();
  const PagedGraph::Use use(graph);
  ScratchGraph::Cursor lists(copy);
  bool counted = members.Count() == graph.state().info.core.vertices;
  for (const Direction direction : Directions(graph.directed())) {
    uint64_t arcs = 0;
    for (Vertex v = 0; v < graph.slots(); ++v) {
      if (v % kVerticesPerPoll == 0) graph.Poll();
      const auto within = [&](Vertex w) { return members.Has(w); };
      const ListDigest expected =
          members.Has(v) ? Digest(lists, direction, v, within) : ListDigest();
      const ListDigest found = Digest(core, direction, v, [](Vertex /*w*/) { return true; });
      if (found != expected || core.Degree(direction, v) != found.arcs) {
        Refuse(graph, v, "has other edges there than in the graph");
      }
      arcs += found.arcs;
    }
    counted = counted && arcs == core.arc_count();
  }
  if (!counted) Fail(Code::kCorruption, "the core is wrong: so is its stored size; run rebuild");
}

}  // namespace

void VerifyCore(PagedGraph& graph, const VertexBits& members, const ScratchGraph& copy,
                const Workspace& work) {
  work.reporter->Begin("checking the core", graph.slots());
  if (!graph.state().info.hierarchy.exists) CheckLists(graph, members, copy);
  const auto in_core = [&](Vertex u) { return members.Has(u); };
  const VertexBits missing = SelectVertices(
      ScratchGraph::Cursor(copy, work.memory / 4 / work.threads), work.threads,
      [&](uint64_t vertices) { work.reporter->Advance(vertices); },
      [&](auto& /*lists*/, auto& dominance, Vertex v) {
        return !in_core(v) && !CanStayOutside(dominance, v, in_core, SIZE_MAX);
      });
  const PagedGraph::Use use(graph);
  for (Vertex v = 0; v < graph.slots(); ++v) {
    if (missing.Has(v)) Refuse(graph, v, "is outside it, and none of its vertices dominates that");
  }
}

}  // namespace rockhop
