#include "engine/graph/updater.h"

#include "engine/base/tuning.h"
#include "index/labels/insertion.h"

namespace rockhop {

void GrowAtMost(GraphInfo& info, std::string_view payload) {
  ChangeReader changes(payload);
  info.vertices += 2 * changes.size();
  for (Change change; changes.Next(change);) {
    if (change.kind != Change::kInsertEdge && change.kind != Change::kInsertVertex) continue;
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
      labels_(graph),
      keys_(graph),
      lists_(graph, graph),
      core_(graph),
      sweeper_(labels_, space, queue_bytes),
      removals_(labels_, sweeper_, space, queue_bytes) {}

Updater::Labels Updater::Apply(std::string_view payload) {
  labels_.Rebind();
  ChangeReader changes(payload);
  give_up_at_ = UINT64_MAX;
  if (changes.size() >= tuning.commit.large_batch) {
    GraphInfo largest = info_;
    GrowAtMost(largest, payload);
    if (can_relabel_(largest)) {
      const bool at_once =
          changes.size() * tuning.commit.edges_per_change >= info_.edges + info_.slots;
      give_up_at_ = affected() + (at_once ? 0 : tuning.commit.repairs_per_vertex * info_.slots);
    }
  }
  {
    const PagedGraph::Use use(graph_);
    for (Change change; changes.Next(change); graph_.Poll()) ApplyChange(change);
    Repair();
    if (Abandoned()) removals_.Abandon();
  }
  if (changes.position() > 0) info_.position = changes.position();
  ++info_.sequence;
  ROCKHOP_ASSERT(inserted_.empty());
  return Abandoned() ? Labels::kAbandoned : Labels::kRepaired;
}

void Updater::ApplyChange(const Change& change) {
  if (change.kind == Change::kInsertVertex) {
    Create(change.source);
  } else if (change.kind == Change::kInsertEdge) {
    for (const Key* key : {&change.source, &change.target}) {
      if (!key->is_integer() || key->integer() >= info_.direct_keys) continue;
      graph_.PrefetchDegree(kForward, static_cast<Vertex>(key->integer()));
      labels_.PrefetchRow(kForward, static_cast<Vertex>(key->integer()));
    }
    const Vertex source = Create(change.source);
    InsertEdge(source, Create(change.target), graph_.weighted() ? change.weight.micros() : 1);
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
  if (v == kNoVertex) v = keys_.Add(key);
  if (!graph_.Contains(v)) {
    lists_.SetPresent(v, true);
    ++info_.vertices;
    if (labels_.landmarks().Contains(v)) --info_.landmarks_removed;
  }
  return v;
}

void Updater::InsertEdge(Vertex source, Vertex target, Distance weight) {
  if (source == target) return;
  graph_.PrefetchList(kBackward, target);
  const Distance before = lists_.Lower(kForward, source, target, weight);
  if (weight >= before) return;
  const Distance mirrored = lists_.Lower(kBackward, target, source, weight);
  ROCKHOP_ASSERT(mirrored == before);
  core_.EdgeLowered(source, target, weight);
  inserted_.push_back({source, target});
  if (before == kInfinite) {
    ++info_.edges;
  } else {
    lightened_ = true;
  }
}

void Updater::RemoveEdge(Vertex source, Vertex target, Vertex leaving) {
  // Invalidation follows ties, and an edge that got lighter is no tie until it is repaired.
  if (lightened_) Repair();
  const Distance weight = lists_.Erase(kForward, source, target);
  if (weight == kInfinite) return;
  const Distance mirrored = lists_.Erase(kBackward, target, source);
  ROCKHOP_ASSERT(mirrored == weight);
  --info_.edges;
  core_.EdgeRemoved(source, target, leaving);
  if (!Abandoned()) removals_.Invalidate(source, target, weight);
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
  core_.VertexRemoved(v);
  --info_.vertices;
  if (labels_.landmarks().Contains(v)) ++info_.landmarks_removed;
}

void Updater::Repair() {
  if (!Abandoned()) removals_.Refill();
  for (const auto [source, target] : inserted_) {
    if (Abandoned()) break;
    const Distance weight = lists_.Weight(kForward, source, target);
    if (weight != kInfinite) RepairInsertion(labels_, sweeper_, source, target, weight);
  }
  if (inserted_.size() < tuning.commit.large_batch) {
    inserted_.clear();
  } else {
    Free(inserted_);
  }
  lightened_ = false;
}

}  // namespace rockhop
