#include "index/search/path_graph.h"

#include <algorithm>

#include "engine/base/error.h"

namespace rockhop {
namespace {

constexpr uint64_t kStepsPerPoll = 4096;
// About a second of trying paths within components.
constexpr uint64_t kMostStepsInCircles = 50'000'000;

uint64_t AddCounts(uint64_t a, uint64_t b) {
  if (a > UINT64_MAX - b) {
    Fail(Code::kOverflow, "the number of shortest paths overflows: there are more than {}",
         UINT64_MAX);
  }
  return a + b;
}

}  // namespace

uint64_t CountPathsInOrder(std::span<const PathEdge> edges, VertexMap<uint64_t>& paths) {
  paths.Clear();
  Vertex tail = edges.front().tail;
  uint64_t to_tail = 1;
  for (const PathEdge edge : edges) {
    if (std::exchange(tail, edge.tail) != edge.tail) to_tail = paths.Get(tail, 0);
    uint64_t& to_head = paths.Get(edge.head, 0);
    to_head = AddCounts(to_head, to_tail);
  }
  return paths.Get(edges.back().head, 0);
}

PathGraph::PathGraph(MemoryTracker* tracker)
    : numbers_(tracker),
      nodes_(tracker),
      heads_(tracker),
      order_(tracker),
      open_(tracker),
      steps_(tracker),
      path_(tracker) {}

void PathGraph::Assign(Vertex source, Vertex target, Buffer<PathEdge>& edges) {
  if (edges.size() >= kNone) throw OutOfScratch();
  numbers_.Clear();
  nodes_.clear();
  listing_ = false;
  const auto number = [&](Vertex v) {
    const Index index = numbers_.Get(v, static_cast<Index>(nodes_.size()));
    if (index == nodes_.size()) nodes_.push_back({v});
    return index;
  };
  number(source);
  target_ = number(target);
  std::erase_if(edges, [&](PathEdge edge) { return edge.head == source || edge.tail == target; });
  for (PathEdge& edge : edges) {
    edge = {number(edge.tail), number(edge.head)};
    ++nodes_[edge.tail].end_edge;
  }
  uint32_t placed = 0;
  for (Node& node : nodes_) {
    node.first_edge = placed;
    placed += std::exchange(node.end_edge, placed);
  }
  heads_.resize(edges.size());
  for (const PathEdge edge : edges) heads_[nodes_[edge.tail].end_edge++] = edge.head;
  edges.clear();
  FindComponents();
}

std::span<const PathGraph::Index> PathGraph::Heads(Index node) const {
  return std::span(heads_).subspan(nodes_[node].first_edge,
                                   nodes_[node].end_edge - nodes_[node].first_edge);
}

void PathGraph::Push(Index node) {
  steps_.push_back({node, nodes_[node].first_edge});
  nodes_[node].on_path = true;
}

void PathGraph::Pop() {
  nodes_[steps_.back().node].on_path = false;
  steps_.pop_back();
}

template <class Admits>
PathGraph::Index PathGraph::NextHead(Admits admits) {
  Step& step = steps_.back();
  while (step.next_edge < nodes_[step.node].end_edge) {
    const Index head = heads_[step.next_edge++];
    if (admits(head)) return head;
  }
  return kNone;
}

void PathGraph::FindComponents() {
  order_.clear();
  open_.clear();
  steps_.clear();
  uint32_t ranked = 0;
  const auto enter = [&](Index node) {
    nodes_[node].rank = nodes_[node].least_rank = ++ranked;
    open_.push_back(node);
    Push(node);
  };
  for (enter(kSource); !steps_.empty();) {
    const Index index = steps_.back().node;
    const Index fresh = NextHead([&](Index head) { return nodes_[head].rank == 0; });
    if (fresh != kNone) {
      enter(fresh);
      continue;
    }
    Node& node = nodes_[index];
    for (const Index head : Heads(index)) {
      if (nodes_[head].component == kNone)
        node.least_rank = std::min(node.least_rank, nodes_[head].least_rank);
    }
    if (node.least_rank == node.rank) CloseComponent(index);
    Pop();
  }
  nodes_[kSource].is_entry = true;
}

void PathGraph::CloseComponent(Index root) {
  const size_t first = order_.size();
  do {
    order_.push_back(open_.back());
    open_.pop_back();
    nodes_[order_.back()].component = root;
  } while (order_.back() != root);
  const std::span<const Index> members = std::span(order_).subspan(first);
  bool leads_to_target = root == target_;
  for (const Index member : members) {
    for (const Index head : Heads(member)) {
      if (nodes_[head].component == root) continue;
      nodes_[head].is_entry = true;
      if (nodes_[head].leads_to_target) leads_to_target = true;
    }
  }
  for (const Index member : members) {
    nodes_[member].leads_to_target = leads_to_target;
    nodes_[member].in_circle = members.size() > 1;
  }
}

// Those that end at `node`, or go on from it to another component.
uint64_t PathGraph::PathsLeaving(Index node) const {
  uint64_t paths = node == target_ ? 1 : 0;
  for (const Index head : Heads(node)) {
    if (nodes_[head].component != nodes_[node].component)
      paths = AddCounts(paths, nodes_[head].paths);
  }
  return paths;
}

uint64_t PathGraph::PathsFromEntry(Index entry, uint64_t& steps, const Poll& poll) {
  const Index component = nodes_[entry].component;
  uint64_t paths = PathsLeaving(entry);
  for (Push(entry); !steps_.empty();) {
    const Index next = NextHead(
        [&](Index head) { return nodes_[head].component == component && !nodes_[head].on_path; });
    if (next == kNone) {
      Pop();
      continue;
    }
    const uint64_t before = std::exchange(steps, steps + 1 + Heads(next).size());
    if (before / kStepsPerPoll != steps / kStepsPerPoll) poll();
    if (steps > kMostStepsInCircles) {
      Fail(Code::kOverflow,
           "the shortest paths cannot be counted, because edges of weight zero give them too many "
           "circles to avoid; list them with a limit instead");
    }
    paths = AddCounts(paths, PathsLeaving(next));
    Push(next);
  }
  return paths;
}

uint64_t PathGraph::Count(const Poll& poll) {
  uint64_t steps = 0;
  for (const Index index : order_) {
    Node& node = nodes_[index];
    if (!node.is_entry || !node.leads_to_target) continue;
    node.paths = node.in_circle ? PathsFromEntry(index, steps, poll) : PathsLeaving(index);
  }
  return nodes_[kSource].paths;
}

// The last node of a way on from `start` within its component that repeats no vertex, or kNone. So
// listing never backs out of a dead end, of which there may be exponentially many.
PathGraph::Index PathGraph::FindWayOut(Index start) {
  const Index component = nodes_[start].component;
  Index last = kNone;
  open_.assign(1, start);
  nodes_[start].on_path = true;
  for (size_t i = 0; i < open_.size() && last == kNone; ++i) {
    for (const Index head : Heads(open_[i])) {
      Node& node = nodes_[head];
      if (node.component != component) {
        if (node.leads_to_target) last = open_[i];
      } else if (!std::exchange(node.on_path, true)) {
        node.reached_from = open_[i];
        open_.push_back(head);
      }
    }
  }
  for (const Index seen : open_) nodes_[seen].on_path = false;
  return last;
}

// Takes that whole way, so that its steps need no search each. Their edges become their nodes'
// first.
void PathGraph::PushWayOut(Index start, Index last) {
  open_.clear();
  for (Index node = last; node != start; node = nodes_[node].reached_from) open_.push_back(node);
  for (Push(start); !open_.empty(); open_.pop_back()) {
    Step& step = steps_.back();
    const auto first = heads_.begin() + step.next_edge++;
    std::iter_swap(first, std::find(first, heads_.end(), open_.back()));
    Push(open_.back());
  }
}

std::span<const Vertex> PathGraph::NextPath(const Poll& poll) {
  if (!std::exchange(listing_, true)) {
    if (!nodes_.empty() && nodes_[kSource].leads_to_target) Push(kSource);
  } else if (!steps_.empty()) {
    Pop();
  }
  while (!steps_.empty() && steps_.back().node != target_) {
    const Index component = nodes_[steps_.back().node].component;
    Index way_out = kNone;
    const Index next = NextHead([&](Index head) {
      const Node& node = nodes_[head];
      if (!node.leads_to_target || node.on_path) return false;
      if (node.component != component) return true;
      poll();
      way_out = FindWayOut(head);
      return way_out != kNone;
    });
    if (next == kNone) {
      Pop();
    } else if (way_out != kNone) {
      PushWayOut(next, way_out);
    } else {
      Push(next);
    }
  }
  path_.clear();
  for (const Step& step : steps_) path_.push_back(nodes_[step.node].vertex);
  return path_;
}

}  // namespace rockhop
