#include "engine/load/edges/edge_collector.h"

#include "engine/graph/keys/dictionary.h"

namespace rockhop {

void DistinctEstimate::Keep(uint64_t hash) {
  constexpr size_t kMostSamples = 2048;
  sample_.insert(hash);
  if (sample_.size() <= kMostSamples) return;
  threshold_ /= 2;
  std::erase_if(sample_, [&](uint64_t kept) { return kept > threshold_; });
}

EdgeCollector::EdgeCollector(const IndexOptions& options, const Workspace& work,
                             const DiskCheck& disk, std::function<void(uint64_t)> admit_vertices)
    : options_(options),
      work_(work),
      disk_(disk),
      admit_vertices_(std::move(admit_vertices)),
      arcs_(std::in_place, options.directed, options.weighted, work) {}

template <class Work>
Status EdgeCollector::Accept(size_t rows, Work work) {
  if (!status_.ok()) return status_;
  Status status = Guard([&] {
    work();
    constexpr uint64_t kReportEvery = 65536;
    unreported_ += rows;
    if (unreported_ < kReportEvery) return;
    work_.reporter->Advance(std::exchange(unreported_, 0));
    disk_.Require(ExpectedNeed());
  });
  if (!status.ok()) status_ = status;
  return status;
}

Status EdgeCollector::ExpectVertices(uint64_t count) {
  return Accept(0, [&] {
    admit_vertices_(count);
    const GraphShape shape{options_.directed, options_.weighted, count, 0};
    disk_.Require({.scratch = ArcSorter::DiskBytes(options_.weighted, count / 2, work_) +
                              ScratchGraph::DiskBytes(shape, work_)});
  });
}

void EdgeCollector::SetShareRead(double share) {
  if (share <= 0) edges_before_input_ = edges_;
  share_read_ = share > 0 ? std::min(share, 1.0) : 0;
}

// All edges, over those that have been read. It is on the low side, since a file's first rows have
// the shortest numbers.
double EdgeCollector::ExpectedGrowth() const {
  constexpr double kLeastShare = 0.01;
  constexpr double kCaution = 0.7;
  if (share_read_ < kLeastShare || edges_ == 0) return 1;
  const auto read = static_cast<double>(edges_ - edges_before_input_);
  const double to_come = read * (1 - share_read_) / share_read_;
  return 1 + kCaution * to_come / static_cast<double>(edges_);
}

DiskNeed EdgeCollector::ExpectedNeed() const {
  const auto grown = [growth = ExpectedGrowth()](uint64_t amount) {
    return static_cast<uint64_t>(growth * static_cast<double>(amount));
  };
  const uint64_t sorting = ArcSorter::DiskBytes(options_.weighted, grown(edges_ - loops_), work_);
  if (numbering_) {
    const uint64_t numbers = grown(numbering_->edge_bytes());
    return {.scratch = numbers + std::max(grown(numbering_->run_bytes()), sorting)};
  }
  // The rest of a list may well repeat its edges the other way round.
  const uint64_t edges = distinct_edges_.least();
  const GraphShape shape{options_.directed, options_.weighted, distinct_.least(),
                         options_.directed ? edges : 2 * edges};
  return {.scratch = sorting + ScratchGraph::DiskBytes(shape, work_)};
}

Status EdgeCollector::AddEdge(const Key& source, const Key& target, Length weight) {
  return Accept(1, [&] {
    if (options_.weighted) Check(weight.ValidateAsWeight());
    Add(source, target, weight.micros());
    ++edges_;
    loops_ += source == target ? 1 : 0;
  });
}

Status EdgeCollector::AddVertex(const Key& key) {
  return Accept(1, [&] { Add(key, key, 0); });
}

Status EdgeCollector::AddEdges(std::span<const IntegerEdge> edges) {
  return Accept(edges.size(), [&] {
    for (const auto [source, target] : edges) {
      const bool direct = arcs_ && std::max(source, target) < kMaxVertices;
      if (direct) {
        AddDirect(source, target, Length::kMicrosPerUnit);
      } else {
        Add(source, target, Length::kMicrosPerUnit);
      }
      loops_ += source == target ? 1 : 0;
    }
    edges_ += edges.size();
  });
}

void EdgeCollector::Add(const Key& source, const Key& target, Distance weight) {
  if (source.is_integer() && target.is_integer()) {
    if (arcs_ && std::max(source.integer(), target.integer()) < kMaxVertices) {
      return AddDirect(source.integer(), target.integer(), weight);
    }
  } else {
    Check(source.Validate());
    Check(target.Validate());
  }
  if (arcs_) StartNumbering();
  numbering_->Add(source, target, weight);
}

inline void EdgeCollector::AddDirect(uint64_t source, uint64_t target, Distance weight) {
  distinct_.Add(source);
  distinct_.Add(target);
  const uint64_t high = std::max(source, target);
  const uint64_t low = source + target - high;  // Without a branch, which would be unpredictable.
  if (source != target) {
    distinct_edges_.Add(options_.directed ? source << 32 | target : low << 32 | high);
  }
  direct_keys_ = std::max(direct_keys_, high + 1);
  arcs_->Add(static_cast<Vertex>(source), static_cast<Vertex>(target), weight);
}

void EdgeCollector::StartNumbering() {
  numbering_.emplace(options_.weighted, work_);
  arcs_->Drain(
      [&](Vertex tail, Vertex head, Distance weight) { numbering_->Add(tail, head, weight); });
  arcs_.reset();
}

void EdgeCollector::NumberVertices(const Store& store, GraphInfo& info,
                                   std::vector<SstFile>& files) {
  if (arcs_ && direct_keys_ <= DirectKeyLimit(distinct_.count())) {
    info.slots = info.direct_keys = direct_keys_;
    return;
  }
  if (arcs_) StartNumbering();
  DictionaryWriter dictionary(store, SstBuilder::Layer::kBottom, 0, work_);
  info.slots = numbering_->Number(dictionary);
  info.key_buckets = dictionary.Finish(files);
}

std::unique_ptr<ScratchGraph> EdgeCollector::BuildGraph(uint64_t slots) {
  if (numbering_) {
    numbering_->Translate(arcs_.emplace(options_.directed, options_.weighted, work_));
    numbering_.reset();
  }
  std::unique_ptr<ScratchGraph> graph = arcs_->Build(slots);
  arcs_.reset();
  return graph;
}

}  // namespace rockhop
