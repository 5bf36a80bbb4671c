#include "engine/load/choice.h"

#include <algorithm>

#include "engine/load/bulk_labels.h"
#include "index/core.h"
#include "index/coverage.h"
#include "index/landmarks.h"

namespace rockhop {
namespace {

constexpr size_t kByDegree = 20;
constexpr size_t kByCoverage = 64;

// Searches grow with the core, and so does what each landmark saves them.
size_t CountForCore(uint64_t vertices) {
  constexpr uint64_t kSmall = 16384;
  constexpr uint64_t kLarge = 524288;
  if (vertices < kSmall) return kByCoverage;
  return vertices < kLarge ? 2 * kByCoverage : kMaxLandmarks;
}

// Calls visit(tail, head, weight) for the arcs between vertices of `core`, in order.
template <class Visit>
void ForEachArcWithin(const VertexBits& core, const ScratchGraph& graph, Direction direction,
                      Visit visit) {
  ScratchGraph::Cursor lists(graph);
  for (Vertex v = 0; v < lists.slots(); ++v) {
    if (!core.Has(v)) continue;
    lists.ForEachArcs(direction, v, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) {
        if (core.Has(arcs.heads[i])) visit(v, arcs.heads[i], arcs.weight(i));
      }
      return true;
    });
  }
}

// Null if it has most of the edges, unless that is `wanted`.
std::unique_ptr<ScratchGraph> BuildCore(const ScratchGraph& graph, bool wanted,
                                        const Workspace& work) {
  work.reporter->Begin("finding the core", 0);
  const VertexBits members =
      FindCore(ScratchGraph::Cursor(graph, work.memory / 4 / work.threads), work.threads);
  GraphShape shape = graph.shape();
  shape.arcs = 0;
  ForEachArcWithin(members, graph, kForward, [&](auto... /*arc*/) { ++shape.arcs; });
  if (!wanted && 2 * shape.arcs > graph.shape().arcs) return nullptr;

  Workspace half = work;
  half.memory /= 2;
  auto core = std::make_unique<ScratchGraph>(shape, half);
  for (Vertex v = 0; v < shape.slots; ++v) {
    if (members.Has(v)) core->MarkPresent(v);
  }
  for (const Direction direction : Directions(shape.directed)) {
    ScratchGraph::Builder builder(*core, direction);
    ForEachArcWithin(members, graph, direction, [&](auto... arc) { builder.Add(arc...); });
    builder.Finish();
  }
  return core;
}

std::vector<Vertex> ChooseByCoverage(const ScratchGraph& graph, const ScratchGraph* core,
                                     int asked) {
  size_t count = core != nullptr ? CountForCore(core->CountVertices()) : kByCoverage;
  if (asked > 0) count = asked;
  ScratchGraph::Cursor searched(core != nullptr ? *core : graph);
  std::vector<Vertex> chosen = CoverageChooser(searched).Choose(count, asked > 0);
  ScratchGraph::Cursor whole(graph);
  for (const Vertex v : ChooseByDegree(whole, count)) {
    if (chosen.size() < count && std::ranges::count(chosen, v) == 0) chosen.push_back(v);
  }
  return chosen;
}

}  // namespace

void CheckLandmarkOptions(const LandmarkOptions& options) {
  if (options.count < 0 || options.count > kMaxLandmarks) {
    Fail(Code::kInvalidArgument, "{} landmarks were asked for; the limit is 1 to {}", options.count,
         kMaxLandmarks);
  }
  if (options.selection < Selection::kAuto || options.selection > Selection::kCoverage) {
    Fail(Code::kInvalidArgument, "landmarks are selected by degree or by coverage");
  }
  if (options.core < CoreUse::kAuto || options.core > CoreUse::kOff) {
    Fail(Code::kInvalidArgument, "the core is on, off or automatic");
  }
}

CoreInfo Choice::DescribeCore() const {
  if (!core) return {};
  const uint64_t edges = core->shape().arcs / (core->shape().directed ? 1 : 2);
  return {
      .exists = true, .vertices = core->CountVertices(), .edges = edges, .edges_at_choice = edges};
}

Choice Choose(const ScratchGraph& graph, const LandmarkOptions& options, bool room_for_core,
              const Workspace& work) {
  work.reporter->Begin("trying searches", 0);
  ScratchGraph::Cursor lists(graph);
  Choice choice;
  choice.landmarks = ChooseByDegree(lists, options.count > 0 ? options.count : kByDegree);
  // Sample searches take memory for each vertex too. A graph too large for them is taken to need a
  // core.
  const bool roomy = CoverageBytes(lists.slots()) <= VertexBytes(graph, work);
  const bool expensive = !roomy || SearchesAreExpensive(lists, choice.landmarks);

  const bool core_may_pay =
      options.core == CoreUse::kAuto && room_for_core && expensive && MostAreDominated(lists);
  if (core_may_pay || options.core == CoreUse::kOn) {
    choice.core = BuildCore(graph, options.core == CoreUse::kOn, work);
  }
  const size_t core_bytes = choice.core ? choice.core->resident_bytes() : 0;
  const bool coverage_pays = options.selection == Selection::kAuto && expensive &&
                             CoverageBytes(lists.slots()) + core_bytes <= VertexBytes(graph, work);
  if (coverage_pays || options.selection == Selection::kCoverage) {
    work.reporter->Begin("choosing landmarks", 0);
    choice.landmarks = ChooseByCoverage(graph, choice.core.get(), options.count);
  }
  return choice;
}

}  // namespace rockhop
