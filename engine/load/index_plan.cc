#include "engine/load/index_plan.h"

#include <algorithm>

#include "engine/base/tuning.h"
#include "engine/load/labels/landmark_count.h"
#include "engine/load/subgraph.h"
#include "index/labels/landmarks.h"
#include "index/labels/path_sample.h"
#include "index/labels/weighted_tree.h"
#include "index/overlay/core.h"

namespace rockhop {
namespace {

using Cursor = ScratchGraph::Cursor;

constexpr size_t kTrees = 32;

// Null if it has most of the edges, unless that is `wanted`.
std::unique_ptr<ScratchGraph> BuildCore(const ScratchGraph& graph, bool wanted,
                                        const Workspace& work) {
  GraphShape shape = graph.shape();
  const bool two_passes = shape.directed || shape.weighted;
  work.reporter->Begin("finding the core", shape.slots * (two_passes ? 2 : 1));
  const VertexBits members = FindCore(Cursor(graph, work.memory / 2 / work.threads), work.threads,
                                      [&](uint64_t vertices) { work.reporter->Advance(vertices); });
  auto core = std::make_unique<ScratchGraph>(shape, work.Without(work.memory / 2));
  std::ranges::copy(members.words(), core->present().words().begin());
  for (const Direction direction : Directions(shape.directed)) {
    ScratchGraph::Builder builder(*core, direction);
    ForEachArcWithin(members, graph, direction, [&](auto... arc) { builder.Add(arc...); });
    builder.Finish();
    if (!wanted && 2 * core->shape().arcs > shape.arcs) return nullptr;
  }
  return core;
}

Direction DirectionOf(size_t tree) { return tree % 2 == 0 ? kForward : kBackward; }

// In a core that keeps the graph's numbers, a vertex also stands for those outside it that come
// just before. So the roots are spread as the ends of queries are, and not as the core is.
std::vector<Vertex> SampleRoots(const ScratchGraph& graph) {
  std::mt19937_64 random(1);  // The same graph gets the same choice.
  Cursor lists(graph);
  std::vector<Vertex> roots(kTrees);
  for (size_t i = 0; i < kTrees; ++i) roots[i] = SampleVertex(lists, DirectionOf(i), random);
  return roots;
}

std::vector<PathTree> SampleTrees(const ScratchGraph& graph, std::span<const Vertex> roots,
                                  const Workspace& work) {
  // Of a thread's memory, a quarter at most is for its bits.
  const uint64_t least = std::max(4 * VertexBits::BytesFor(graph.shape().slots), kMiB);
  const size_t threads = std::clamp<uint64_t>(work.memory / least, 1, work.threads);
  const size_t each = work.memory / threads;
  std::vector<PathTree> trees(kTrees);
  std::atomic<size_t> next = 0;
  RunInParallel(threads, [&](size_t /*part*/) {
    PathSampler<Cursor> sampler(Cursor(graph, each / 2), work.space, each / 16, each / 8);
    for (size_t i; (i = next++) < kTrees;) {
      trees[i] = sampler.Sample(DirectionOf(i), roots[i], i + 1);
      work.reporter->Advance(1);
    }
  });
  return trees;
}

std::vector<Vertex> PickOn(const ScratchGraph& graph, size_t& count, bool fixed,
                           const Workspace& work) {
  if (graph.shape().arcs == 0) return {};
  return PickLandmarks(SampleTrees(graph, SampleRoots(graph), work), graph.shape().slots, count,
                       fixed);
}

std::vector<Vertex> PickOnCore(const ScratchGraph& core, size_t& count, bool fixed,
                               const Workspace& whole) {
  if (core.shape().arcs == 0) return {};
  const Numbering numbering(core.present(), {});
  const Workspace work = whole.Without(numbering.bytes());
  const ScratchGraph dense = BuildSubgraph(core, numbering, work);
  std::vector<Vertex> roots = SampleRoots(core);
  for (Vertex& v : roots) v = numbering.NumberOf(v);
  std::vector<Vertex> chosen =
      PickLandmarks(SampleTrees(dense, roots, work.Without(dense.resident_bytes())),
                    numbering.size(), count, fixed);
  for (Vertex& v : chosen) v = numbering.MemberAt(v);
  return chosen;
}

// Adds the vertices of the highest degree, where coverage has found too few.
std::vector<Vertex> FillUp(std::vector<Vertex> chosen, const ScratchGraph& graph, size_t count) {
  if (chosen.size() == count) return chosen;
  Cursor lists(graph);
  for (const Vertex v : ChooseByDegree(lists, count)) {
    if (chosen.size() < count && std::ranges::count(chosen, v) == 0) chosen.push_back(v);
  }
  return chosen;
}

std::vector<Vertex> ChooseByCoverage(const ScratchGraph& graph, const ScratchGraph* core,
                                     size_t asked, const Workspace& work) {
  work.reporter->Begin("choosing landmarks", kTrees);
  size_t count =
      core != nullptr ? LandmarksForCore(core->CountVertices()) : tuning.plan.by_coverage;
  if (asked > 0) count = asked;
  std::vector<Vertex> chosen =
      core != nullptr ? PickOnCore(*core, count, asked > 0, work.Without(core->resident_bytes()))
                      : PickOn(graph, count, asked > 0, work);
  return FillUp(std::move(chosen), graph, count);
}

// Gives the plan a hierarchy in place of its core, if that leaves a core that is small.
void TryHierarchy(const ScratchGraph& graph, const ContractionLimits& limits, IndexPlan& plan,
                  const Workspace& whole) {
  const Tuning::Contraction& policy = tuning.contraction;
  const VertexBits& undominated = plan.core ? plan.core->present() : graph.present();
  const Workspace work = whole.Without(plan.core ? plan.core->resident_bytes() : 0);
  if (graph.shape().arcs == 0) return;
  if (!policy.forced && !BulkHierarchy::Fits(graph.shape(), undominated.Count(), work)) return;
  auto hierarchy =
      std::make_unique<BulkHierarchy>(graph, undominated, plan.landmarks, limits, work);
  const bool pays =
      hierarchy->core_vertices() * policy.vertices_per_core_vertex <= graph.CountVertices() &&
      hierarchy->core_arcs() <= graph.shape().arcs;
  if (!pays && !policy.forced) return;
  plan.hierarchy = std::move(hierarchy);
  plan.core.reset();
}

}  // namespace

std::vector<Vertex> ChooseAfterContraction(const ScratchGraph& core, size_t count,
                                           const Workspace& whole) {
  using Sampler = WeightedTreeSampler<Cursor>;
  if (core.shape().arcs == 0) return FillUp({}, core, count);
  const Workspace work = whole.Without(core.resident_bytes());
  work.reporter->Begin("choosing landmarks", kTrees);
  const uint64_t least = std::max(2 * core.shape().slots * Sampler::kBytesPerVertex, kMiB);
  const size_t threads = std::clamp<uint64_t>(work.memory / least, 1, work.threads);
  const size_t each = work.memory / threads;
  const std::vector<Vertex> roots = SampleRoots(core);
  std::vector<PathTree> trees(kTrees);
  std::atomic<size_t> next = 0;
  RunInParallel(threads, [&](size_t /*part*/) {
    Cursor lists(core, each / 4);
    Sampler sampler(lists, work.space, each / 8);
    for (size_t i; (i = next++) < kTrees;) {
      trees[i] = sampler.Sample(DirectionOf(i), roots[i]);
      work.reporter->Advance(1);
    }
  });
  return FillUp(PickCentreAndRim(std::move(trees), core.shape().slots, count), core, count);
}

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

std::unique_ptr<VertexBits> IndexPlan::ReduceCore() {
  if (!core) return nullptr;
  return std::make_unique<VertexBits>(std::move(std::exchange(core, nullptr)->present()));
}

CoreInfo IndexPlan::DescribeCore() const {
  if (!core) return {};
  const uint64_t edges = core->shape().arcs / (core->shape().directed ? 1 : 2);
  return {
      .exists = true, .vertices = core->CountVertices(), .edges = edges, .edges_at_choice = edges};
}

IndexPlan PlanIndex(const ScratchGraph& graph, const LandmarkOptions& options, bool room_for_core,
                    const Workspace& whole) {
  const Workspace work = whole.Without(graph.resident_bytes());
  work.reporter->Begin("trying searches", 0);
  Cursor lists(graph);
  IndexPlan plan;
  plan.landmarks = ChooseByDegree(lists, options.count > 0 ? options.count : tuning.plan.by_degree);
  const SearchTrial trial = [&] {
    Cursor cached_lists(graph, work.memory / 8);
    return TrySearches(cached_lists, plan.landmarks, work.memory / 2);
  }();
  const bool expensive = trial.expensive;

  const bool core_may_pay =
      options.core == CoreUse::kAuto && room_for_core && expensive && ManyAreDominated(lists);
  if (core_may_pay || options.core == CoreUse::kOn) {
    plan.core = BuildCore(graph, options.core == CoreUse::kOn, work);
  }
  const Tuning::Contraction& policy = tuning.contraction;
  const bool by_coverage = options.selection == Selection::kCoverage ||
                           (options.selection == Selection::kAuto && expensive);
  const bool may_have_cuts = core_may_pay || trial.mean_hops >= policy.least_mean_hops;
  const bool worth_trying =
      expensive && may_have_cuts && room_for_core && graph.shape().slots >= policy.least_vertices;
  const bool contracts = options.core != CoreUse::kOff && (worth_trying || policy.forced);
  const uint32_t degree = core_may_pay ? policy.degree_with_hubs : policy.degree_without_hubs;

  // A landmark cannot be contracted, and one on the rim would add an arc to every node above it.
  const size_t count = options.count > 0 ? options.count : policy.landmarks_without_hubs;
  const uint64_t nodes = plan.core ? plan.core->CountVertices() : graph.CountVertices();
  const bool chooses_later = contracts && by_coverage && !core_may_pay && nodes >= count;
  if (chooses_later) {
    plan.landmarks.clear();
    TryHierarchy(
        graph,
        {degree, count + std::max(policy.least_core, nodes / policy.most_nodes_per_core_vertex)},
        plan, work);
    plan.landmarks_to_choose = plan.hierarchy ? count : 0;
    if (plan.hierarchy) return plan;
  }
  if (!contracts || chooses_later) {
    if (by_coverage) plan.landmarks = ChooseByCoverage(graph, plan.core.get(), options.count, work);
    return plan;
  }

  // How many landmarks pay depends on what contraction leaves. The first ones cover the most.
  const bool counts_later = by_coverage && options.count == 0 && plan.core;
  const bool is_huge = counts_later && nodes >= tuning.plan.huge_core;
  if (by_coverage)
    plan.landmarks =
        ChooseByCoverage(graph, plan.core.get(), is_huge ? kMaxLandmarks : options.count, work);
  TryHierarchy(graph, {degree, plan.landmarks.size() + policy.least_core}, plan, work);
  if (counts_later) {
    size_t paying = LandmarksForCore(nodes);
    if (plan.hierarchy) {
      const ContractedCore core{plan.hierarchy->core_vertices(), plan.hierarchy->core_arcs(),
                                graph.shape().directed};
      paying = LandmarksForHierarchy(core, whole.memory);
    }
    plan.landmarks.resize(std::min(plan.landmarks.size(), paying));
  }
  return plan;
}

}  // namespace rockhop
