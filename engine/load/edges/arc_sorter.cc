#include "engine/load/edges/arc_sorter.h"

#include "engine/load/arcs_within.h"

namespace rockhop {

ArcSorter::ArcSorter(bool directed, bool weighted, const Workspace& work)
    : directed_(directed), work_(work) {
  const size_t lists = Directions(directed).size();
  const size_t bytes = work.memory / 2 / lists;
  for (size_t i = 0; i < lists; ++i) {
    if (weighted) {
      weighted_.emplace_back(work.space, bytes, work.threads, work.Poller());
    } else {
      plain_.emplace_back(work.space, bytes, work.threads, work.Poller());
    }
  }
}

uint64_t ArcSorter::DiskBytes(bool weighted, uint64_t edges, const Workspace& work) {
  const uint64_t bytes = 2 * edges * (weighted ? sizeof(WideRecord) : sizeof(uint64_t));
  return bytes > work.memory / 2 ? bytes : 0;
}

// Calls visit(tail, head, weight) in ascending order of all three.
template <class Visit>
void ArcSorter::ForEachArc(Direction direction, Visit visit) {
  const auto read = [&](auto& sorter, auto split) {
    constexpr size_t kReportEvery = 1 << 18;
    for (auto records = sorter.Next(); !records.empty(); records = sorter.Next()) {
      for (size_t first = 0; first < records.size(); first += kReportEvery) {
        const auto part = records.subspan(first, std::min(kReportEvery, records.size() - first));
        for (const auto& record : part) {
          const auto [weight, arc] = split(record);
          visit(static_cast<Vertex>(arc >> 32), static_cast<Vertex>(arc), weight);
        }
        work_.reporter->Advance(part.size());
      }
    }
  };
  if (plain_.empty()) {
    read(weighted_[direction], [](WideRecord record) { return record; });
  } else {
    read(plain_[direction], [](uint64_t arc) { return WideRecord{1, arc}; });
  }
}

void ArcSorter::Drain(const std::function<void(Vertex, Vertex, Distance)>& visit) {
  // It may be stopped, but is no progress.
  Reporter uncounted([poll = work_.Poller()](const Progress& /*step*/) {
    poll();
    return true;
  });
  work_.reporter = &uncounted;
  ForEachArc(kForward, [&](Vertex tail, Vertex head, Distance weight) {
    if (directed_ || tail <= head) visit(tail, head, weight);
  });
}

std::unique_ptr<ScratchGraph> ArcSorter::NewGraph(uint64_t slots, uint64_t more_arcs) {
  const uint64_t arcs = more_arcs + (plain_.empty() ? weighted_[0].size() : plain_[0].size());
  auto graph =
      std::make_unique<ScratchGraph>(GraphShape{directed_, plain_.empty(), slots, arcs}, work_);
  uint64_t records = 0;
  for (const auto& sorter : plain_) records += sorter.size();
  for (const auto& sorter : weighted_) records += sorter.size();
  work_.reporter->Begin("sorting edges", records);
  return graph;
}

std::unique_ptr<ScratchGraph> ArcSorter::Build(uint64_t slots) {
  std::unique_ptr<ScratchGraph> graph = NewGraph(slots, 0);
  for (const Direction direction : Directions(directed_)) {
    ScratchGraph::Builder lists(*graph, direction);
    Vertex last_tail = kNoVertex;
    Vertex last_head = kNoVertex;
    ForEachArc(direction, [&](Vertex tail, Vertex head, Distance weight) {
      if (tail != last_tail) {
        graph->MarkPresent(last_tail = tail);
      } else if (head == last_head) {
        return;
      }
      last_head = head;
      if (tail != head) lists.Add(tail, head, weight);
    });
    lists.Finish();
  }
  return graph;
}

std::unique_ptr<ScratchGraph> ArcSorter::Merge(const ScratchGraph& old, const VertexBits& members) {
  std::unique_ptr<ScratchGraph> graph = NewGraph(old.shape().slots, old.shape().arcs);
  std::ranges::copy(members.words(), graph->present().words().begin());
  for (const Direction direction : Directions(directed_)) {
    ScratchGraph::Builder lists(*graph, direction);
    ArcsWithin kept(members, old, direction);
    uint64_t last = UINT64_MAX;
    ForEachArc(direction, [&](Vertex tail, Vertex head, Distance weight) {
      const uint64_t ends = uint64_t{tail} << 32 | head;
      if (std::exchange(last, ends) == ends) return;
      for (; kept.ends() < ends; kept.Advance()) lists.Add(kept.tail(), kept.head(), kept.weight());
      if (kept.ends() == ends) {
        weight = std::min(weight, kept.weight());
        kept.Advance();
      }
      lists.Add(tail, head, weight);
    });
    for (; !kept.done(); kept.Advance()) lists.Add(kept.tail(), kept.head(), kept.weight());
    lists.Finish();
  }
  return graph;
}

}  // namespace rockhop
