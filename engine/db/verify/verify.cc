#include "engine/db/verify/verify.h"

#include <optional>

#include "engine/base/coding.h"
#include "engine/base/text.h"
#include "engine/db/upkeep/current_labels.h"
#include "engine/db/upkeep/relabel.h"
#include "engine/db/verify/verify_core.h"
#include "engine/db/verify/verify_hierarchy.h"
#include "engine/graph/hierarchy/paged_hierarchy.h"
#include "index/labels/checker.h"

namespace rockhop {
namespace {

std::string Name(PagedGraph& graph, Vertex v) { return Excerpt(graph.keys().KeyOf(v).ToString()); }

// Sees every arc once, in order.
class ListChecker {
 public:
  // `lists` are the graph's own, or those of the labelled graph, which have `vertices`.
  ListChecker(PagedGraph& graph, const PagedLists& lists, uint64_t vertices)
      : graph_(graph), lists_(lists), vertices_(vertices), state_(graph.state()) {}

  void Inspect(Direction direction, Vertex tail, Arcs arcs) {
    for (size_t i = 0; i < arcs.size(); ++i) {
      const Vertex head = arcs.heads[i];
      const uint64_t arc = uint64_t{tail} << 32 | head;
      if (head == tail || arc < next_[direction]) {
        Fail(Code::kCorruption, "the edges of vertex {} hold a loop or are out of order",
             Name(graph_, lists_.kind() == kLists ? tail : VertexOfLabelled(graph_, tail)));
      }
      next_[direction] = arc + 1;
      if (++arcs_[direction] > lists_.arc_count()) WrongCount();
      // Each edge is in two lists. Its hash is added for one and subtracted for the other.
      const bool first = state_.directed() ? direction == kForward : tail < head;
      const uint64_t edge[] = {first ? arc : std::rotl(arc, 32), arcs.weight(i)};
      const uint64_t hash = Hash({reinterpret_cast<const char*>(edge), sizeof edge});
      balance_ += first ? hash : -hash;
    }
  }

  void Finish(const ScratchGraph& copy) const {
    if (balance_ != 0) Fail(Code::kCorruption, "an edge is in the list of only one of its ends");
    if (arcs_[kForward] != lists_.arc_count() || copy.CountVertices() != vertices_) WrongCount();
  }

 private:
  [[noreturn]] static void WrongCount() {
    Fail(Code::kCorruption, "the stored numbers of vertices and edges do not match the lists");
  }

  PagedGraph& graph_;
  const PagedLists& lists_;
  uint64_t vertices_;
  const GraphState& state_;
  uint64_t next_[2] = {};
  uint64_t arcs_[2] = {};
  uint64_t balance_ = 0;
};

void CheckDegrees(PagedGraph& graph, const ScratchGraph& copy) {
  ScratchGraph::Cursor lists(copy);
  const PagedGraph::Use use(graph);
  for (const Direction direction : Directions(graph.directed())) {
    for (Vertex v = 0; v < graph.slots(); ++v) {
      const uint64_t degree = lists.Degree(direction, v);
      if (degree > 0 && !lists.Contains(v)) {
        Fail(Code::kCorruption, "vertex {} has edges but is marked absent", Name(graph, v));
      }
      if (degree > ListPage::kMaxInline && graph.Degree(direction, v) != degree) {
        Fail(Code::kCorruption, "the stored degree of vertex {} is wrong", Name(graph, v));
      }
      if (v % 4096 == 0) graph.Poll();
    }
  }
}

// Holds one direction's pages to labels that were computed afresh.
class LabelChecker {
 public:
  LabelChecker(GraphWriter& graph, const UnstoredChanges& changes, Direction direction,
               const Highway& truth)
      : graph_(graph), direction_(direction), truth_(truth), lanes_(truth.format().landmarks()) {
    const PagedGraph::Use use(graph);
    current_.emplace(graph, changes, direction);
  }

  void Check(uint32_t number, const char* rows, LabelTotals& totals) {
    const PagedGraph::Use use(graph_);
    const LabelPage& page = current_->Read(number);
    bytes_.clear();
    page.Encode(bytes_);
    totals.entries += page.entries();
    totals.bytes += bytes_.size();
    entries_.assign(LabelPage::kVertices * lanes_, kInfinite);
    page.ForEach([&](size_t slot, size_t lane, Distance distance) {
      if (lane >= lanes_) Fail(Code::kCorruption, "a label entry names no landmark");
      entries_[slot * lanes_ + lane] = distance;
    });

    const RowFormat& format = truth_.format();
    const bool cached = current_->MayDiffer(number);
    distances_.resize(lanes_);
    for (uint32_t slot = 0; slot < LabelPage::kVertices; ++slot) {
      const Vertex v = number * LabelPage::kVertices + slot;
      for (size_t lane = 0; lane < lanes_; ++lane)
        distances_[lane] = format.Get(rows + slot * format.bytes(), lane);
      const auto entries = std::span(entries_).subspan(slot * lanes_, lanes_);
      if (const auto fault = CheckLabel(truth_, distances_, entries)) Report(v, *fault);
      if (cached) CheckRow(v);
    }
  }

  void CheckHighway() const {
    if (current_->highway().distances() != truth_.distances()) {
      Fail(Code::kCorruption, "a distance in the highway is wrong; run rebuild");
    }
  }

 private:
  // Covered distances are in no entry, and yet queries use them.
  void CheckRow(Vertex v) {
    const char* row = graph_.labels().Row(direction_, v);
    for (size_t lane = 0; lane < lanes_; ++lane) {
      if (graph_.labels().format().Get(row, lane) != distances_[lane])
        Report(v, {LabelFault::kWrong, static_cast<int>(lane)});
    }
  }

  [[noreturn]] void Report(Vertex v, LabelFault fault) const {
    constexpr const char* kKinds[] = {"wrong", "missing", "redundant"};
    const auto name = [&](Vertex number) { return Name(graph_, VertexOfLabelled(graph_, number)); };
    Fail(Code::kCorruption, "the label of vertex {} has a {} entry for landmark {}; run rebuild",
         v < graph_.labels().slots() ? name(v) : "past the last", kKinds[fault.kind],
         name(graph_.labels().landmarks()[fault.lane]));
  }

  GraphWriter& graph_;
  Direction direction_;
  const Highway& truth_;
  size_t lanes_;
  std::optional<CurrentLabels> current_;
  std::vector<Distance> entries_;
  std::vector<Distance> distances_;
  std::string bytes_;
};

}  // namespace

void VerifyGraph(GraphWriter& graph, const Environment& environment, const ScratchSpace& space,
                 Reporter& reporter) {
  const GraphState& state = graph.state();
  environment.budget.Require("verifying this graph",
                             [&](const Budget& budget) { return CanRelabel(budget, state.info); });
  reporter.Begin("checking checksums", 0);
  graph.stored()->VerifyChecksums();
  {
    const PagedGraph::Use use(graph);
    graph.keys().Verify();
  }

  std::optional<GraphCopy> copy;
  const auto copy_and_check = [&](PagedLists& lists, uint64_t vertices) {
    ListChecker checker(graph, lists, vertices);
    copy.emplace(
        graph, lists, environment, space, reporter,
        [&](Direction direction, Vertex v, Arcs arcs) { checker.Inspect(direction, v, arcs); });
    checker.Finish(copy->lists());
  };
  copy_and_check(graph, state.info.vertices);
  CheckDegrees(graph, copy->lists());

  std::unique_ptr<VertexBits> core = ReadCoreVertices(graph);
  if (core) VerifyCore(graph, *core, copy->lists(), copy->work());
  if (state.info.hierarchy.exists) {
    core.reset();
    copy.reset();
    VerifyHierarchy(graph, reporter);
    copy_and_check(graph.labels(), state.info.core.vertices);
  }

  BulkLabels truth(copy->lists(), std::move(core), graph.labels().landmarks().vertices(),
                   copy->work());
  reporter.Begin("checking labels", graph.labels().slots() * Directions(state.directed()).size());
  LabelTotals found;
  const UnstoredChanges changes = graph.Unstored();
  LabelTotals claimed = changes.stored_labels;
  for (const Direction direction : Directions(state.directed())) {
    LabelChecker labels(graph, changes, direction, truth.highway(direction));
    truth.ForEachPage(direction, nullptr, [&](uint32_t number, size_t /*index*/, const char* rows) {
      labels.Check(number, rows, found);
    });
    labels.CheckHighway();
    const PagedGraph::Use use(graph);
    CurrentLabels(graph, changes, direction).Compare(claimed, nullptr);
  }
  if (found != claimed)
    Fail(Code::kCorruption, "the stored size of the labels does not match them");
}

}  // namespace rockhop
