#include "engine/db/read/reader.h"

#include <algorithm>
#include <optional>

#include "engine/base/text.h"
#include "engine/db/read/inspect.h"

namespace rockhop {

void CheckInterrupt(const CloseGuard& close_guard, const QueryOptions& options) {
  if (options.cancelled && options.cancelled()) Fail(Code::kCancelled, "the query was cancelled");
  // The callback can do either, and Python's runs signal handlers.
  if (close_guard.closing) Check(ClosedStatus());
  if (close_guard.forks != ForkCount())
    Fail(Code::kCancelled, "the process forked during the query");
  if (options.deadline && std::chrono::steady_clock::now() >= *options.deadline) {
    Fail(Code::kDeadlineExceeded, "the query passed its deadline");
  }
}

Reader::Reader(CloseGuard& close_guard, const std::unique_ptr<SharedState>& shared,
               const QueryOptions& options, const HeldVersion* version)
    : Reader(close_guard, shared, options,
             version != nullptr ? std::optional(version->version()) : std::nullopt) {
  if (version != nullptr) {
    obstacles_ = version->obstacles();
  } else if (!options.conditions.empty()) {
    obstacles_ = FindObstacles();
  }
}

Reader::Reader(CloseGuard& close_guard, const std::unique_ptr<SharedState>& shared,
               const QueryOptions& options, std::optional<Versions::Handle> version)
    : close_guard_(close_guard),
      options_(options),
      poll_([this] { CheckInterrupt(close_guard_, options_); }) {
  CheckInterrupt(close_guard, options);
  close_guard.lock.LockShared(poll_);
  try {
    shared_ = shared.get();
    if (shared_ == nullptr) Check(ClosedStatus());
    session_ = &shared_->sessions.Acquire(poll_);
    session_->timer.Start();
    session_->answers = 1;
    version_ = version ? shared_->versions.Share(*version) : shared_->versions.Acquire(poll_);
  } catch (...) {
    if (session_ != nullptr) shared_->sessions.Release(*session_);
    close_guard.lock.unlock_shared();
    throw;
  }
  session_->graph.Bind(static_cast<const GraphState&>(*version_->state), version_->era);
  session_->graph.Begin(options.deadline || options.cancelled ? &poll_ : nullptr);
  if (options.max) {
    const uint64_t max = session_->graph.weighted() ? options.max->micros() : options.max->units();
    limit_ = max < kTooFar ? max + 1 : kInfinite;
  }
}

Reader::~Reader() {
  shared_->sessions.Release(*session_);
  shared_->versions.Release(version_);
  close_guard_.lock.unlock_shared();
}

Answer Reader::ToAnswer(Distance distance) const {
  if (distance >= limit_) return options_.max ? Answer{Answer::kBeyond, *options_.max} : Answer{};
  if (distance >= kTooFar) {
    Fail(Code::kOverflow, "the distance overflows: the limit is {}",
         Length::Micros(kTooFar - 1).ToString());
  }
  return {Answer::kDistance, ToLength(distance, session_->graph.weighted())};
}

Path Reader::ToPath(Distance distance, std::span<const Vertex> vertices) {
  Path path{ToAnswer(distance), {}};
  if (path.answer.kind != Answer::kDistance) return path;
  path.keys.reserve(vertices.size());
  for (const Vertex v : vertices) path.keys.push_back(graph().keys().KeyOf(v));
  return path;
}

Distance Reader::Search(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path) {
  return has_conditions() ? SearchAllowed(source, target, limit, path)
                          : SearchWholeGraph(source, target, limit, path);
}

Distance Reader::SearchWholeGraph(Vertex source, Vertex target, Distance limit,
                                  Buffer<Vertex>* path) {
  Searcher& query = session_->query;
  return WithRoom(
      [&] {
        return path == nullptr ? query.Between(source, target, limit)
                               : query.Path(source, target, limit, *path);
      },
      [&](size_t bytes) {
        return query.Spilling(source, target, limit, path, shared_->space,
                              SpillingQueueBytes(bytes));
      });
}

Answer Reader::Between(Vertex source, Vertex target) {
  PagedGraph& graph = session_->graph;
  if (source == kNoVertex || target == kNoVertex) return {Answer::kUnknown, {}};
  session_->query.Prefetch(0, source, target);
  if (!graph.Contains(source) || !graph.Contains(target)) return {Answer::kUnknown, {}};
  return ToAnswer(Search(source, target, limit_));
}

Answer Reader::Between(const Key& source, const Key& target) {
  Dictionary& keys = session_->graph.keys();
  return Between(keys.Find(source), keys.Find(target));
}

Path Reader::ShortestPath(const Key& source, const Key& target) {
  const Vertex start = session_->graph.Find(source);
  const Vertex end = session_->graph.Find(target);
  if (start == kNoVertex || end == kNoVertex) return {{Answer::kUnknown, {}}, {}};
  Buffer<Vertex> vertices;
  const Distance distance = Search(start, end, limit_, &vertices);
  return ToPath(distance, vertices);
}

template <class Use>
void Reader::WithPathEdges(const Key& source, const Key& target, Use use) {
  const Vertex start = Require(source);
  const Vertex end = Require(target);
  const Distance distance = Search(start, end, limit_);
  if (ToAnswer(distance).kind != Answer::kDistance) return;
  WithRoomFor("the shortest paths pass", [&] {
    if (has_conditions()) {
      BeginRoutes(start, end);
      session_->query.FindAllowedPathEdges(
          start, end, distance,
          *NewBall(end, kBackward, distance + 1, shared_->sessions.tracker()));
    } else {
      session_->query.FindPathEdges(start, end, distance);
    }
    use(start, end);
    return true;
  });
}

uint64_t Reader::CountPaths(const Key& source, const Key& target) {
  uint64_t count = 0;
  WithPathEdges(source, target, [&](auto... ends) { count = session_->query.CountPaths(ends...); });
  return count;
}

void Reader::FindPaths(const Key& source, const Key& target, PathGraph& paths) {
  WithPathEdges(source, target, [&](auto... ends) { session_->query.AllPaths(ends..., paths); });
}

std::unique_ptr<HeldVersion> Reader::HoldVersion() {
  return std::make_unique<HeldVersion>(shared_->streams, shared_->versions.Share(version_),
                                       obstacles_);
}

size_t Reader::QueueBytes(const MemoryTracker& tracker) {
  constexpr size_t kQueuesPerTracker = 16;
  return tracker.limit() / kQueuesPerTracker;
}

std::unique_ptr<Ball> Reader::NewBall(Vertex centre, Direction direction, Distance limit,
                                      MemoryTracker& tracker) {
  return std::make_unique<Ball>(centre, direction, limit, shared_->space, QueueBytes(tracker),
                                &tracker);
}

Vertex Reader::Require(const Key& key) {
  const Vertex v = session_->graph.Find(key);
  if (v == kNoVertex) Fail(Code::kUnknownVertex, "unknown vertex {}", Excerpt(key.ToString()));
  return v;
}

Bounds Reader::DistanceBounds(const Key& source, const Key& target) {
  const Vertex start = Require(source);
  const Vertex end = Require(target);
  const auto no_bounds = [](size_t /*bytes*/) {
    return std::pair<Distance, Distance>(0, kInfinite);
  };
  const auto [lower, upper] =
      WithRoom([&] { return session_->query.Bounds(start, end); }, no_bounds);
  const bool weighted = session_->graph.weighted();
  Bounds bounds;
  if (lower != kInfinite)
    bounds.lower =
        ToLength(weighted || upper == 0 ? lower : std::max<Distance>(lower, 1), weighted);
  if (upper < kTooFar) bounds.upper = ToLength(upper, weighted);
  return bounds;
}

std::vector<Neighbour> Reader::Neighbours(const Key& key, Follow follow) {
  PagedGraph& graph = session_->graph;
  std::vector<Neighbour> neighbours;
  NeighbourWalker().Walk(
      graph, ToDirection(follow), Require(key), [](Vertex /*w*/) {},
      [&](Vertex w, Distance weight) {
        neighbours.push_back({graph.keys().KeyOf(w), ToLength(weight, graph.weighted())});
        return true;
      });
  return neighbours;
}

void Reader::Export(EdgeSink& sink) {
  session_->graph.End();
  ExportGraph(session_->graph, sink);
}

uint64_t Reader::Degree(const Key& key, Follow follow) {
  return session_->graph.Degree(ToDirection(follow), Require(key));
}

}  // namespace rockhop
