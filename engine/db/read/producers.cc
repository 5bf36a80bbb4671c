#include "engine/db/read/producers.h"

#include <algorithm>
#include <atomic>

#include "engine/base/process/machine.h"
#include "engine/db/read/edge_cursor.h"
#include "engine/db/running_call.h"
#include "index/search/source_ball.h"

namespace rockhop {
namespace {

// Enough to make the cost of a call small, and about a megabyte with the longest keys.
constexpr size_t kKeysPerCall = 1024;

class PathProducer final : public Producer<std::vector<Key>> {
 public:
  PathProducer(Reader& reader, const Key& source, const Key& target)
      : base_(reader.shared().streams), paths_(&base_->streams) {
    reader.FindPaths(source, target, paths_);
  }

  bool Fill(const StreamCall& call, std::vector<std::vector<Key>>& rows) override {
    Reader reader = call.Read();
    PagedGraph& graph = reader.graph();
    const PathGraph::Poll poll = [&] { graph.Poll(); };
    for (size_t keys = 0; keys < kKeysPerCall && rows.size() < call.wanted;) {
      const std::span<const Vertex> path = paths_.NextPath(poll);
      if (path.empty()) return false;
      std::vector<Key>& row = rows.emplace_back();
      row.reserve(path.size());
      for (const Vertex v : path) row.push_back(graph.keys().KeyOf(v));
      keys += path.size();
    }
    return true;
  }

 private:
  std::shared_ptr<StreamBase> base_;  // For its account.
  PathGraph paths_;
};

class BallProducer final : public Producer<KeyDistance> {
 public:
  BallProducer(Reader& reader, const Key& centre, Follow follow)
      : base_(reader.shared().streams),
        ball_(reader.NewBall(reader.Require(centre), ToDirection(follow), reader.limit(),
                             base_->streams)) {}

  bool Fill(const StreamCall& call, std::vector<KeyDistance>& rows) override {
    Reader reader = call.Read();
    PagedGraph& graph = reader.graph();
    auto& allowed = reader.BeginRoutes(kNoVertex, kNoVertex).allowed();
    while (rows.size() < std::min<uint64_t>(kKeysPerCall, call.wanted)) {
      const std::span<const Vertex> found =
          reader.has_conditions() ? ball_->Next(allowed) : ball_->Next(graph);
      if (found.empty()) return false;
      const Length distance = reader.ToAnswer(ball_->distance()).length;
      if (rows.size() + found.size() > rows.capacity())
        rows.reserve(2 * rows.size() + found.size());
      for (const Vertex v : found) rows.push_back({graph.keys().KeyOf(v), distance});
    }
    return true;
  }

 private:
  std::shared_ptr<StreamBase> base_;  // For its account.
  std::unique_ptr<Ball> ball_;
};

std::vector<Vertex> RequireAll(Reader& reader, std::span<const Key> keys) {
  std::vector<Vertex> vertices;
  vertices.reserve(keys.size());
  for (const Key& key : keys) vertices.push_back(reader.Require(key));
  return vertices;
}

template <class Row, SourceBall::Tag kTag>
class SourceBallProducer final : public Producer<Row> {
 public:
  SourceBallProducer(Reader& reader, std::span<const Key> sources, Follow follow)
      : base_(reader.shared().streams),
        ball_(RequireAll(reader, sources), kTag, reader.graph().slots(), ToDirection(follow),
              reader.limit(), reader.shared().space, Reader::QueueBytes(base_->streams),
              &base_->streams) {}

  bool Fill(const StreamCall& call, std::vector<Row>& rows) override {
    Reader reader = call.Read();
    PagedGraph& graph = reader.graph();
    auto& allowed = reader.BeginRoutes(kNoVertex, kNoVertex).allowed();
    const size_t count = std::min<uint64_t>(kKeysPerCall, call.wanted);
    rows.reserve(count);
    while (rows.size() < count) {
      const std::optional<SourceBall::Reached> reached =
          reader.has_conditions() ? ball_.Next(allowed) : ball_.Next(graph);
      if (!reached) return false;
      rows.push_back({graph.keys().KeyOf(reached->vertex), reader.ToAnswer(reached->depth).length,
                      graph.keys().KeyOf(reached->tag)});
    }
    return true;
  }

 private:
  std::shared_ptr<StreamBase> base_;  // For its account.
  SourceBall ball_;
};

// The first call finds one path. Later ones find more, since they share the work of the Guide.
class KPathsProducer final : public Producer<Path> {
 public:
  KPathsProducer(Reader& reader, const Key& source, const Key& target)
      : base_(reader.shared().streams),
        source_(reader.Require(source)),
        target_(reader.Require(target)),
        paths_(FromShortest(reader)) {}

  bool Fill(const StreamCall& call, std::vector<Path>& rows) override {
    Reader reader = call.Read();
    const KPaths::Searches searches = SearchesOf(reader);
    const uint64_t count =
        std::min({std::max<uint64_t>(1, given_ * kGrowth), kMostPerCall, call.wanted});
    for (; rows.size() < count; ++given_) {
      const KPaths::Found found = paths_.Next(searches);
      if (found.vertices.empty()) return false;
      rows.push_back(reader.ToPath(found.length, found.vertices));
    }
    return true;
  }

 private:
  static constexpr uint64_t kGrowth = 9;
  static constexpr uint64_t kMostPerCall = 64;
  static constexpr std::string_view kTooLarge = "the search for another path passes";

  KPaths FromShortest(Reader& reader) const {
    Buffer<Vertex> shortest;
    const Distance length = reader.Search(source_, target_, reader.limit(), &shortest);
    reader.ToAnswer(length);  // It refuses a distance that overflows.
    return {shortest, length, reader.limit(), &base_->streams};
  }

  KPaths::Searches SearchesOf(Reader& reader) const {
    Router<PagedHierarchy>& router = reader.BeginRoutes(source_, target_);
    const auto lower_bound = [&](const Branch& branch) {
      reader.graph().Poll();
      return reader.WithRoomFor(kTooLarge, [&] { return router.LeastOf(branch); });
    };
    const auto shortest = [&](const Branch& branch, Distance lower, Buffer<Vertex>& rest) {
      return reader.WithRoomFor(
          kTooLarge, [&] { return router.ShortestOf(branch, lower, reader.limit(), rest); });
    };
    return {lower_bound, shortest,
            [&](Vertex from, Vertex to) { return reader.graph().Weight(kForward, from, to); }};
  }

  std::shared_ptr<StreamBase> base_;  // For its account.
  Vertex source_;
  Vertex target_;
  KPaths paths_;
  uint64_t given_ = 0;
};

class VertexProducer final : public Producer<Key> {
 public:
  bool Fill(const StreamCall& call, std::vector<Key>& rows) override {
    Reader reader = call.Read();
    PagedGraph& graph = reader.graph();
    for (; next_ < graph.slots() && rows.size() < kKeysPerCall; ++next_) {
      if (next_ % kKeysPerCall == 0) graph.Poll();
      if (graph.Contains(next_)) rows.push_back(graph.keys().KeyOf(next_));
    }
    return next_ < graph.slots();
  }

 private:
  Vertex next_ = 0;
};

class EdgeProducer final : public Producer<KeyEdge> {
 public:
  bool Fill(const StreamCall& call, std::vector<KeyEdge>& rows) override {
    return cursor_.Read(call.Read().graph(), false, rows);
  }

 private:
  EdgeCursor cursor_;
};

// A thread takes one source at a time, and shares that source's search among its targets.
class MatrixProducer final : public Producer<Answer> {
 public:
  MatrixProducer(std::vector<Key> sources, std::vector<Key> targets, int threads, const void* db)
      : sources_(std::move(sources)), targets_(std::move(targets)), threads_(threads), db_(db) {}

  bool Fill(const StreamCall& call, std::vector<Answer>& rows) override {
    constexpr uint64_t kAnswersPerCall = 131072;
    constexpr uint64_t kAnswersPerThread = 256;
    const uint64_t width = targets_.size();
    const uint64_t all = sources_.size() * width;
    const uint64_t count = std::min({kAnswersPerCall, call.wanted, all - done_});
    if (count == 0) return false;
    rows.resize(count);
    const uint64_t end_source = DivideUp(done_ + count, width);
    std::atomic<uint64_t> next = done_ / width;
    const auto answer_sources = [&] {
      for (uint64_t source; (source = next++) < end_source;) {
        const uint64_t end = std::min(done_ + count, (source + 1) * width);
        for (uint64_t cell = std::max(done_, source * width); cell < end;) {
          cell += call.Read().From(sources_[source],
                                   std::span(targets_).subspan(cell % width, end - cell),
                                   std::span(rows).subspan(cell - done_));
        }
      }
    };
    RunInParallel(std::clamp<size_t>(count / kAnswersPerThread, 1, threads_), [&](size_t /*part*/) {
      const RunningCall on_this_thread(db_, RunningCall::kQuery);
      const Status status = Guard(answer_sources);
      if (!status.ok()) next = end_source;
      Check(status);
    });
    done_ += count;
    return done_ < all;
  }

 private:
  std::vector<Key> sources_;
  std::vector<Key> targets_;
  size_t threads_;
  const void* db_;
  uint64_t done_ = 0;  // Cells, by source and then by target.
};

}  // namespace

std::unique_ptr<Producer<std::vector<Key>>> ProducePaths(Reader& reader, const Key& source,
                                                         const Key& target) {
  return std::make_unique<PathProducer>(reader, source, target);
}

std::unique_ptr<Producer<KeyDistance>> ProduceBall(Reader& reader, const Key& centre,
                                                   Follow follow) {
  return std::make_unique<BallProducer>(reader, centre, follow);
}

std::unique_ptr<Producer<NearestSource>> ProduceSourceBall(Reader& reader,
                                                           std::span<const Key> sources,
                                                           Follow follow) {
  return std::make_unique<SourceBallProducer<NearestSource, SourceBall::Tag::kSource>>(
      reader, sources, follow);
}

std::unique_ptr<Producer<TreeVertex>> ProduceTree(Reader& reader, std::span<const Key> sources,
                                                  Follow follow) {
  return std::make_unique<SourceBallProducer<TreeVertex, SourceBall::Tag::kParent>>(reader, sources,
                                                                                    follow);
}

std::unique_ptr<Producer<Path>> ProduceKPaths(Reader& reader, const Key& source,
                                              const Key& target) {
  return std::make_unique<KPathsProducer>(reader, source, target);
}

std::unique_ptr<Producer<Key>> ProduceVertices() { return std::make_unique<VertexProducer>(); }

std::unique_ptr<Producer<KeyEdge>> ProduceEdges() { return std::make_unique<EdgeProducer>(); }

std::unique_ptr<Producer<Answer>> ProduceMatrix(std::vector<Key> sources, std::vector<Key> targets,
                                                int threads, const void* db) {
  return std::make_unique<MatrixProducer>(std::move(sources), std::move(targets), threads, db);
}

}  // namespace rockhop
