#include "engine/db/upkeep/wear.h"

#include <algorithm>

#include "engine/base/tuning.h"

namespace rockhop {
namespace {

// How far two sizes are apart, from 0 to nearly 1.
double Drift(uint64_t one, uint64_t other) {
  const auto [less, more] = std::minmax(one, other);
  return static_cast<double>(more - less) / static_cast<double>(more + 1);
}

double Growth(uint64_t before, uint64_t now) { return now > before ? Drift(before, now) : 0; }

double WastedShare(const GraphInfo& info, size_t landmarks) {
  if (landmarks == 0 && info.edges > 0) return 1;
  const double of_core = info.core.exists ? Growth(info.core.edges_at_choice, info.core.edges) : 0;
  const double of_shortcuts =
      info.hierarchy.exists ? Growth(info.hierarchy.arcs_at_choice, info.hierarchy_arcs()) : 0;
  const uint64_t landmarks_left = landmarks - std::min<uint64_t>(landmarks, info.landmarks_removed);
  return std::max({Drift(info.size_at_choice, info.vertices + info.edges), of_core, of_shortcuts,
                   Drift(landmarks_left, landmarks),
                   Drift(info.vertices, info.vertices + info.removed_vertices)});
}

uint64_t RebuildCost(const GraphInfo& info) {
  return tuning.upkeep.fixed_rebuild_steps + info.vertices + info.edges;
}

}  // namespace

void Wear::Assess(const GraphInfo& info, size_t landmarks) {
  wasted_share_.store(WastedShare(info, landmarks), std::memory_order_relaxed);
  cost_.store(RebuildCost(info), std::memory_order_relaxed);
}

double Wear::DueAt(const Meta& meta) {
  return static_cast<double>(meta.wasted_steps) / static_cast<double>(RebuildCost(meta.graph));
}

void Wear::AddWork(uint64_t steps) {
  waste_.fetch_add(wasted_share_ * static_cast<double>(steps), std::memory_order_relaxed);
}

bool LandmarksAreStale(const GraphInfo& info, size_t landmarks) {
  if (info.edges == 0) return false;
  const uint64_t size = info.vertices + info.edges;
  const bool outgrown = size >= std::max(tuning.upkeep.least_size, 2 * info.size_at_choice);
  const uint64_t swollen_core = tuning.upkeep.least_core_edges + 2 * info.core.edges_at_choice;
  const bool swollen = info.core.exists && info.core.edges >= swollen_core;
  const bool lost = 2 * info.landmarks_removed > landmarks;
  return outgrown || swollen || lost || landmarks == 0;
}

}  // namespace rockhop
