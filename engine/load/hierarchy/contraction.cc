#include "engine/load/hierarchy/contraction.h"

#include "engine/load/edges/arc_sorter.h"
#include "engine/load/hierarchy/window_lists.h"

namespace rockhop {

namespace {

// A vertex with so many times the largest degree that is contracted waits for a later pass, since
// each contraction beside it would take time with its list.
constexpr uint32_t kHubFactor = 4;
// A degree is done with once a round takes fewer than one in so many of the candidates.
constexpr size_t kCandidatesPerContraction = 128;
// The next degree is greater by one, and by one more for every so many.
constexpr uint32_t kDegreesPerStep = 16;
// When the largest degree is done with, and when a whole pass is.
constexpr size_t kCandidatesPerLastContraction = 4096;
constexpr size_t kVerticesPerContraction = 16;
// Where there are several windows, the degree rises with the passes, so that none runs ahead.
constexpr uint32_t kFirstDegreeInWindows = 8;

// Contracts what it can of one graph.
class Pass {
 public:
  // Takes half of the workspace's memory.
  Pass(Contraction& result, const VertexBits& kept, uint32_t most_degree, uint64_t& may_contract,
       const Workspace& work)
      : result_(result),
        graph_(*result.rest),
        directions_(Directions(graph_.directed())),
        kept_(kept),
        most_degree_(most_degree),
        may_contract_(may_contract),
        work_(work),
        sorter_(graph_.directed(), true, work.Without(work.memory / 2)),
        touched_(graph_.slots()),
        arena_(WindowBytes(work)),
        writer_(result.arcs) {}

  static size_t WindowBytes(const Workspace& work) { return work.memory / 16 * 3; }

  // Whether shortcuts came to outnumber the arcs that they replaced, as in a graph without small
  // cuts.
  bool has_swollen() const { return swollen_; }

  void Run() {
    for (uint64_t next = 0; next < graph_.slots() && !swollen_;) {
      next = LoadWindow(static_cast<Vertex>(next));
      ContractWindow();
      PassOnWindow();
    }
    writer_.Flush();
    Free(window_);
    arena_ = WindowLists(0);
  }

  std::unique_ptr<ScratchGraph> BuildRest() {
    VertexBits left(graph_.slots());
    for (Vertex v = 0; v < graph_.slots(); ++v) {
      if (IsLeft(v)) left.Add(v);
    }
    return sorter_.Merge(*result_.rest, left);
  }

 private:
  struct Member {
    WindowLists::List lists[2];
    uint32_t round = 0;  // The last in which a neighbour was contracted.
    bool loaded = false;
  };

  struct Shortcut {
    uint64_t ends = UINT64_MAX;
    Distance weight = 0;
  };

  bool IsLeft(Vertex v) const { return result_.nodes[v] == kNoVertex; }
  Member* Loaded(Vertex v) {
    const size_t place = v - first_;
    return place < window_.size() && window_[place].loaded ? &window_[place] : nullptr;
  }
  static uint32_t DegreeOf(const Member& member) {
    return std::max(member.lists[kForward].size, member.lists[kBackward].size);
  }

  // Fills half of the arena, and returns where the next window starts.
  uint64_t LoadWindow(Vertex first) {
    constexpr Vertex kVerticesPerPoll = 65536;
    const size_t most_members =
        std::max<size_t>(work_.memory / 16 / (sizeof(Member) + sizeof(Vertex)), 1);
    first_ = first;
    window_.clear();
    window_.reserve(std::min<uint64_t>(most_members, graph_.slots() - first));
    candidates_.clear();
    arena_.Clear();
    arcs_ = 0;
    uint64_t v = first;
    for (; v < graph_.slots() && window_.size() < most_members &&
           arena_.used() < arena_.capacity() / 2;
         ++v) {
      if (v % kVerticesPerPoll == 0) graph_.Poll();
      Load(static_cast<Vertex>(v), window_.emplace_back());
    }
    return v;
  }

  void Load(Vertex v, Member& member) {
    if (!IsLeft(v) || kept_.Has(v) || touched_.Has(v)) return;
    for (const Direction direction : directions_) {
      if (graph_.Degree(direction, v) > kHubFactor * most_degree_) return;
    }
    for (const Direction direction : directions_) {
      merged_.clear();
      graph_.ForEachArcs(direction, v, [&](Arcs arcs) {
        for (size_t i = 0; i < arcs.size(); ++i) merged_.push_back({arcs.heads[i], arcs.weight(i)});
        return true;
      });
      arena_.Assign(member.lists[direction], merged_);
      arcs_ += merged_.size();
    }
    member.loaded = true;
    candidates_.push_back(v);
  }

  // No two neighbours go in one round, so a chain of n vertices takes log n rounds, and climbs as
  // few steps.
  void ContractWindow() {
    const uint64_t most_arcs = arcs_ + arcs_ / 8 + most_degree_ * most_degree_;
    for (uint32_t degree = std::min(2U, most_degree_); !candidates_.empty();) {
      const size_t candidates = candidates_.size();
      ++round_;
      std::erase_if(candidates_, [&](Vertex v) { return TryToContract(v, degree); });
      const size_t contracted = candidates - candidates_.size();
      work_.reporter->Advance(contracted);
      swollen_ = arcs_ > most_arcs;
      if (swollen_ ||
          (degree == most_degree_ && contracted * kCandidatesPerLastContraction < candidates))
        return;
      if (contracted * kCandidatesPerContraction < candidates)
        degree = std::min(degree + 1 + degree / kDegreesPerStep, most_degree_);
    }
  }

  bool TryToContract(Vertex v, uint32_t degree) {
    Member& member = window_[v - first_];
    if (DegreeOf(member) > degree || member.round == round_ || may_contract_ == 0 ||
        !HasRoomToContract(member))
      return false;
    --may_contract_;
    member.loaded = false;
    result_.nodes[v] = static_cast<Vertex>(result_.contracted++);
    for (const Direction direction : directions_) {
      const std::span<const WeightedArc> arcs = arena_.ArcsOf(member.lists[direction]);
      own_[direction].assign(arcs.begin(), arcs.end());
      arcs_ -= arcs.size();
      arena_.Assign(member.lists[direction], {});
      writer_.Push(own_[direction].size());
      for (const WeightedArc arc : own_[direction]) {
        writer_.Push(arc.head);
        writer_.Push(arc.weight);
      }
    }
    for (const Direction direction : directions_) JoinNeighbours(v, direction);
    return true;
  }

  Direction Stored(Direction direction) const {
    return directions_.size() > 1 ? direction : kForward;
  }

  bool HasRoomToContract(const Member& member) {
    constexpr size_t kAmpleRoom = 1 << 24;
    const size_t room = arena_.capacity() - arena_.used();
    if (room >= kAmpleRoom) return true;
    size_t needed = 0;
    for (const Direction direction : directions_) {
      for (const WeightedArc arc : arena_.ArcsOf(member.lists[Stored(Reverse(direction))])) {
        const Member* const neighbour = Loaded(arc.head);
        if (neighbour != nullptr)
          needed +=
              WindowLists::RoomFor(neighbour->lists[direction].size + member.lists[direction].size);
      }
    }
    return needed <= room;
  }

  // Each neighbour that leads to `v` in `direction` gets the arcs that lead on from there.
  void JoinNeighbours(Vertex v, Direction direction) {
    unloaded_.clear();
    for (const WeightedArc arc : own_[direction]) {
      if (direction == kForward && Loaded(arc.head) == nullptr) unloaded_.push_back(arc);
    }
    for (const WeightedArc before : own_[Stored(Reverse(direction))]) {
      touched_.Add(before.head);
      if (Member* const neighbour = Loaded(before.head)) {
        neighbour->round = round_;
        Merge(neighbour->lists[direction], before, v, own_[direction]);
        continue;
      }
      for (const WeightedArc after : unloaded_) {
        if (graph_.directed() ? before.head != after.head : before.head < after.head)
          SendAhead(before.head, after.head, Extend(before.weight, after.weight));
      }
    }
  }

  // The list of `owner` loses `gone`, and gains the way through it to each of `onward`.
  void Merge(WindowLists::List& list, WeightedArc owner, Vertex gone,
             std::span<const WeightedArc> onward) {
    const std::span<const WeightedArc> old = arena_.ArcsOf(list);
    merged_.resize(old.size() + onward.size());
    size_t count = 0;
    size_t i = 0;
    const auto keep_old = [&] {
      merged_[count] = old[i];
      count += old[i++].head != gone ? 1 : 0;
    };
    for (const WeightedArc arc : onward) {
      while (i < old.size() && old[i].head < arc.head) keep_old();
      if (arc.head == owner.head) continue;
      Distance weight = Extend(owner.weight, arc.weight);
      if (i < old.size() && old[i].head == arc.head) weight = std::min(weight, old[i++].weight);
      merged_[count++] = {arc.head, weight};
    }
    while (i < old.size()) keep_old();
    arcs_ += count - old.size();
    arena_.Assign(list, std::span(merged_).first(count));
  }

  // The vertices of a site link to the same hubs, so most of these shortcuts repeat a recent one.
  void SendAhead(Vertex tail, Vertex head, Distance weight) {
    const uint64_t ends = uint64_t{tail} << 32 | head;
    Shortcut& recent = recent_[ends * 0x9E3779B97F4A7C15 >> (64 - kRecentBits)];
    if (recent.ends == ends && recent.weight <= weight) return;
    recent = {ends, weight};
    sorter_.Add(tail, head, weight);
  }

  // Only an arc whose ends have both lost a neighbour can be new. Neither can go in a later window.
  void PassOnWindow() {
    for (const Vertex v : candidates_) {
      if (!touched_.Has(v)) continue;
      for (const Direction direction : directions_) {
        for (const auto [other, weight] : arena_.ArcsOf(window_[v - first_].lists[direction])) {
          const bool listed_twice = Loaded(other) != nullptr;
          const bool is_first = graph_.directed() ? direction == kForward : v < other;
          if (!touched_.Has(other) || (listed_twice && !is_first)) continue;
          sorter_.Add(direction == kForward ? v : other, direction == kForward ? other : v, weight);
        }
      }
    }
  }

  static constexpr int kRecentBits = 16;

  Contraction& result_;
  ScratchGraph::Cursor graph_;
  const std::span<const Direction> directions_;
  const VertexBits& kept_;
  const uint32_t most_degree_;
  uint64_t& may_contract_;
  const Workspace work_;
  ArcSorter sorter_;
  VertexBits touched_;  // A neighbour has been contracted.
  WindowLists arena_;
  SpoolWriter<uint64_t> writer_;
  Buffer<Shortcut> recent_ = Buffer<Shortcut>(size_t{1} << kRecentBits);

  Vertex first_ = 0;
  Buffer<Member> window_;
  Buffer<Vertex> candidates_;  // The members that are loaded.
  uint64_t arcs_ = 0;          // In their lists.
  uint32_t round_ = 0;
  bool swollen_ = false;
  std::vector<WeightedArc> own_[2];  // Of the vertex that is being contracted.
  std::vector<WeightedArc> unloaded_;
  std::vector<WeightedArc> merged_;
};

// With the room that lists need to grow.
bool FitsOneWindow(const GraphShape& shape, const Workspace& work) {
  return 3 * shape.arcs * Directions(shape.directed).size() * sizeof(WeightedArc) <=
         Pass::WindowBytes(work);
}

}  // namespace

Contraction Contract(std::unique_ptr<ScratchGraph> graph, std::span<const Vertex> kept,
                     const ContractionLimits& limits, const Workspace& work) {
  const uint64_t size = graph->shape().slots;
  Contraction result{0, Buffer<Vertex>(size, kNoVertex), Spool(work.space, work.memory / 16),
                     std::move(graph)};
  VertexBits kept_bits(size);
  for (const Vertex v : kept) kept_bits.Add(v);
  uint64_t may_contract = size - std::min(size, limits.least_left);
  const uint32_t most_degree = limits.most_degree;

  for (uint32_t degree = std::min(kFirstDegreeInWindows, most_degree);;) {
    const uint64_t left = size - result.contracted;
    if (FitsOneWindow(result.rest->shape(), work)) degree = most_degree;
    work.reporter->Begin("contracting", left);
    Pass pass(result, kept_bits, degree, may_contract, work);
    pass.Run();
    result.rest = pass.BuildRest();
    const uint64_t contracted = left - (size - result.contracted);
    const bool stalled = contracted * kVerticesPerContraction <= left;
    if (pass.has_swollen() || (stalled && degree == most_degree)) return result;
    if (contracted * 4 < left) degree = std::min(2 * degree, most_degree);
  }
}

}  // namespace rockhop
