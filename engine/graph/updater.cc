#include "engine/graph/updater.h"

#include "engine/base/tuning.h"
#include "engine/graph/hierarchy/paged_hierarchy.h"
#include "index/labels/insertion.h"

namespace rockhop {

void GrowAtMost(GraphInfo& info, std::string_view payload) {
  ChangeReader changes(payload);
  info.vertices += 2 * changes.size();
  for (Change change; changes.Next(change);) {
    if (!change.adds_edge() && change.kind != Change::kInsertVertex) continue;
    for (const Key* key : {&change.source, &change.target}) {
      if (key->is_integer() && key->integer() < info.direct_keys) continue;
      const bool may_be_direct =
          key->is_integer() && key->integer() < DirectKeyLimit(info.vertices);
      const uint64_t slots = std::max(info.slots, may_be_direct ? key->integer() : 0) + 1;
      // The numbers that a direct key skips have no key in a page.
      info.record_keys += slots - info.slots - 1;
      info.slots = slots;
    }
  }
  info.key_buckets = std::max(info.key_buckets, DivideUp(info.paged_keys(), kKeysPerBucket));
}

Updater::Updater(GraphWriter& graph, const ScratchSpace& space, size_t queue_bytes,
                 CanRelabel can_relabel)
    : graph_(graph),
      info_(graph.info()),
      can_relabel_(std::move(can_relabel)),
      keys_(graph),
      lists_(graph, graph),
      repair_(graph, space, queue_bytes) {}

// Past so many affected vertices, labelling from scratch is cheaper.
uint64_t Updater::MostAffected(const ChangeReader& changes, std::string_view payload) const {
  if (changes.size() < tuning.commit.large_batch) return UINT64_MAX;
  GraphInfo largest = info_;
  GrowAtMost(largest, payload);
  if (!can_relabel_(largest)) return UINT64_MAX;
  if (changes.size() * tuning.commit.edges_per_change >= info_.edges + info_.slots) return 0;
  // Each vertex of a hierarchy's core has the arcs of many of the graph's.
  return (info_.hierarchy.exists ? 1 : tuning.commit.repairs_per_vertex) * info_.slots;
}

// Each new arc makes the next one cost more, so this holds even where upkeep is off.
bool Updater::IsWornOut() const {
  const Tuning::Contraction& limits = tuning.contraction;
  return info_.hierarchy.exists &&
         info_.hierarchy_arcs() >
             limits.worn_out_growth * info_.hierarchy.arcs_at_choice + limits.worn_out_arcs &&
         can_relabel_(info_);
}

Updater::Labels Updater::Apply(std::string_view payload) {
  constexpr size_t kMostWaitingShortcuts = 65536;
  if (!overlay_ || overlay_choice_ != info_.choices) {
    overlay_ = MakeOverlayEditor(graph_, repair_);
    overlay_choice_ = info_.choices;
  }
  overlay_->BeginCommit();
  ChangeReader changes(payload);
  repair_.Begin(MostAffected(changes, payload));
  const PagedGraph::Use use(graph_);
  for (Change change; changes.Next(change); graph_.Poll()) {
    ApplyChange(change);
    if (!repair_.abandoned() && IsWornOut()) repair_.Abandon();
    if (info_.hierarchy.exists && repair_.waiting() > kMostWaitingShortcuts) repair_.Finish();
  }
  repair_.Finish();
  if (changes.position() > 0) info_.position = changes.position();
  ++info_.sequence;
  return repair_.abandoned() ? Labels::kAbandoned : Labels::kRepaired;
}

void Updater::ApplyChange(const Change& change) {
  if (change.kind == Change::kInsertVertex) {
    Create(change.source);
  } else if (change.adds_edge()) {
    for (const Key* key : {&change.source, &change.target}) {
      if (!key->is_integer() || key->integer() >= info_.direct_keys) continue;
      graph_.PrefetchDegree(kForward, static_cast<Vertex>(key->integer()));
      if (!info_.hierarchy.exists)
        repair_.labels().PrefetchRow(kForward, static_cast<Vertex>(key->integer()));
    }
    const Vertex source = Create(change.source);
    const Vertex target = Create(change.target);
    const Distance weight = graph_.weighted() ? change.weight.micros() : 1;
    if (change.kind == Change::kSetWeight && graph_.Weight(kForward, source, target) < weight)
      RemoveEdge(source, target);
    InsertEdge(source, target, weight);
  } else if (const Vertex source = graph_.Find(change.source); source == kNoVertex) {
    return;
  } else if (change.kind == Change::kRemoveVertex) {
    RemoveVertex(source);
  } else if (const Vertex target = graph_.Find(change.target); target != kNoVertex) {
    RemoveEdge(source, target);
  }
}

Vertex Updater::Create(const Key& key) {
  Vertex v = graph_.keys().Find(key);
  const bool had_number = v != kNoVertex;
  if (!had_number) v = keys_.Add(key);
  if (!graph_.Contains(v)) {
    if (had_number && info_.removed_vertices > 0) --info_.removed_vertices;
    lists_.SetPresent(v, true);
    ++info_.vertices;
    if (info_.landmarks_removed > 0 && IsLandmark(v)) --info_.landmarks_removed;
  }
  return v;
}

bool Updater::IsLandmark(Vertex v) {
  return repair_.labels().landmarks().Contains(LabelledNumberOf(graph_, v));
}

void Updater::InsertEdge(Vertex source, Vertex target, Distance weight) {
  if (source == target) return;
  graph_.PrefetchList(kBackward, target);
  const Distance before = lists_.Lower(kForward, source, target, weight);
  if (weight >= before) return;
  const Distance mirrored = lists_.Lower(kBackward, target, source, weight);
  ROCKHOP_ASSERT(mirrored == before);
  if (before == kInfinite) ++info_.edges;
  overlay_->EdgeLowered(source, target, before, weight);
}

void Updater::RemoveEdge(Vertex source, Vertex target, Vertex leaving) {
  overlay_->BeforeRemoval();
  const Distance weight = lists_.Erase(kForward, source, target);
  if (weight == kInfinite) return;
  const Distance mirrored = lists_.Erase(kBackward, target, source);
  ROCKHOP_ASSERT(mirrored == weight);
  --info_.edges;
  overlay_->EdgeRemoved(source, target, weight, leaving);
}

// A landmark keeps its lane, in which it alone is at a finite distance, until the next choice.
void Updater::RemoveVertex(Vertex v) {
  for (const Direction direction : Directions(graph_.directed())) {
    for (Vertex w; (w = lists_.LastHead(direction, v)) != kNoVertex; graph_.Poll()) {
      if (direction == kForward) {
        RemoveEdge(v, w, v);
      } else {
        RemoveEdge(w, v, v);
      }
    }
  }
  lists_.SetPresent(v, false);
  overlay_->VertexRemoved(v);
  --info_.vertices;
  ++info_.removed_vertices;
  if (IsLandmark(v)) ++info_.landmarks_removed;
}

}  // namespace rockhop
