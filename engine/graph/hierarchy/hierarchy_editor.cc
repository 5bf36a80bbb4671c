#include "engine/graph/hierarchy/hierarchy_editor.h"

namespace rockhop {

namespace {

// Where the upward lists have an arc.
struct UpwardPlace {
  explicit UpwardPlace(NodeArc arc)
      : direction(arc.tail < arc.head ? kForward : kBackward),
        lower(arc.lower()),
        upper(std::max(arc.tail, arc.head)) {}

  Direction direction;
  Vertex lower;
  Vertex upper;
};

}  // namespace

MutableHierarchy::MutableHierarchy(GraphWriter& graph, LabelRepair& repair)
    : PagedHierarchy(graph),
      writer_(graph),
      info_(graph.info()),
      repair_(repair),
      upward_editor_(graph, upward()),
      downward_editor_(graph, downward()),
      core_editor_(graph, core()) {}

bool MutableHierarchy::Lower(NodeArc arc, Distance weight) {
  if (arc.lower() >= contracted())
    return LowerInCore(arc.tail - contracted(), arc.head - contracted(), weight);
  const UpwardPlace place(arc);
  const Distance before = upward_editor_.Lower(place.direction, place.lower, place.upper, weight);
  if (before == kInfinite) {
    ROCKHOP_ASSERT(place.upper >= contracted());
    downward_editor_.Lower(Reverse(place.direction), place.upper, place.lower, 1);
    ++info_.hierarchy.upward_arcs;
  }
  return weight < before;
}

bool MutableHierarchy::LowerInCore(Vertex source, Vertex target, Distance weight) {
  ROCKHOP_ASSERT(weight < kClosed);
  const Distance before = core_editor_.Lower(kForward, source, target, weight);
  if (weight >= before) return false;
  core_editor_.Lower(kBackward, target, source, weight);
  if (before == kInfinite) ++info_.core.edges;
  repair_.EdgeLowered(source, target, before);
  return true;
}

void MutableHierarchy::Raise(NodeArc arc, Distance weight) {
  if (arc.lower() < contracted()) {
    const UpwardPlace place(arc);
    return upward_editor_.SetWeight(place.direction, place.lower, place.upper, weight);
  }
  const Vertex source = arc.tail - contracted();
  const Vertex target = arc.head - contracted();
  repair_.BeforeRemoval();
  const Distance before = core().Weight(kForward, source, target);
  ROCKHOP_ASSERT(before < weight);
  if (weight == kClosed) {
    core_editor_.Erase(kForward, source, target);
    core_editor_.Erase(kBackward, target, source);
    --info_.core.edges;
  } else {
    core_editor_.SetWeight(kForward, source, target, weight);
    core_editor_.SetWeight(kBackward, target, source, weight);
  }
  repair_.EdgeRemoved(source, target, before);
}

Vertex MutableHierarchy::AddToCore(Vertex v) {
  ROCKHOP_ASSERT(info_.nodes() < kMaxVertices);
  const auto number = static_cast<Vertex>(info_.core.vertices++);
  const Vertex node = contracted() + number;
  if (number % ListPage::kVertices == 0 || node % ListPage::kVertices == 0) writer_.Grown();
  core_editor_.SetPresent(number, true);
  SetNumber(kVerticesOfNodes, node, v);
  return node;
}

void MutableHierarchy::SetNumber(PageKind kind, Vertex index, Vertex number) {
  auto* const page =
      reinterpret_cast<NumberPage*>(writer_.Mutable({kind, index / NumberPage::kSize}));
  page->numbers[index % NumberPage::kSize] = number;
}

HierarchyEditor::HierarchyEditor(GraphWriter& graph, LabelRepair& repair)
    : info_(graph.info().hierarchy),
      repair_(repair),
      hierarchy_(graph, repair),
      arcs_(hierarchy_),
      dominance_(graph, *this) {}

void HierarchyEditor::EdgeLowered(Vertex source, Vertex target, Distance before, Distance weight) {
  if (repair_.abandoned()) return;
  if (!Has(source) || !Has(target)) return dominance_.AdmitEnds(source, target);
  if (before == kInfinite) ++info_.carried_edges;
  Carry(source, target, weight);
  arcs_.FinishLowering();
}

void HierarchyEditor::LowerEdge(Vertex source, Vertex target, Distance weight) {
  ++info_.carried_edges;
  Carry(source, target, weight);
}

void HierarchyEditor::Carry(Vertex source, Vertex target, Distance weight) {
  const NodeArc nodes{hierarchy_.NodeOf(source), hierarchy_.NodeOf(target)};
  NodeArc carrier = CarrierOf(hierarchy_, nodes);
  if (carrier.tail == kNoVertex) carrier.tail = MakeTwin(nodes.tail);
  if (carrier.head == kNoVertex) carrier.head = MakeTwin(nodes.head);
  arcs_.Lower(carrier, weight);
}

Vertex HierarchyEditor::MakeTwin(Vertex node) {
  const Vertex twin = hierarchy_.AddToCore(hierarchy_.VertexOf(node));
  arcs_.Lower({node, twin}, 0);
  arcs_.Lower({twin, node}, 0);
  return twin;
}

void HierarchyEditor::EdgeRemoved(Vertex source, Vertex target, Distance weight, Vertex leaving) {
  if (repair_.abandoned()) return;
  if (Has(source) && Has(target)) {
    const NodeArc carrier =
        CarrierOf(hierarchy_, {hierarchy_.NodeOf(source), hierarchy_.NodeOf(target)});
    ROCKHOP_ASSERT(std::max(carrier.tail, carrier.head) != kNoVertex);
    --info_.carried_edges;
    arcs_.Raise(carrier, weight);
  }
  dominance_.EdgeRemoved(source, target, leaving);
}

}  // namespace rockhop
