// The read side of an open index: queries in users' keys and lengths.

#ifndef ROCKHOP_ENGINE_DB_READ_READER_H_
#define ROCKHOP_ENGINE_DB_READ_READER_H_

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "engine/db/shared_state.h"
#include "index/search/ball.h"
#include "rockhop/db.h"

namespace rockhop {

inline Length ToLength(Distance distance, bool weighted) {
  return weighted ? Length::Micros(distance) : Length::Units(distance);
}

inline Direction ToDirection(Follow follow) {
  return follow == Follow::kOutgoing ? kForward : kBackward;
}

// Throws if a query should stop.
void CheckInterrupt(const CloseGuard& close_guard, const QueryOptions& options);

// While it lives, it sees the graph as one commit left it. Everything throws.
class Reader {
 public:
  // `shared` is read only once the gate is passed. Without a `version`, it takes the last.
  Reader(CloseGuard& close_guard, const std::unique_ptr<SharedState>& shared,
         const QueryOptions& options, const HeldVersion* version);
  Reader(const Reader&) = delete;
  ~Reader();

  Answer Between(const Key& source, const Key& target);
  // Both answer from the start, and return how many they did before it was time to start anew.
  size_t Between(std::span<const KeyPair> pairs, std::span<Answer> answers);
  size_t From(const Key& source, std::span<const Key> targets, std::span<Answer> answers);

  Path ShortestPath(const Key& source, const Key& target);
  std::vector<KeyEdge> PathEdges(const Key& source, const Key& target);
  Path ShortestCycle(const Key& key);
  Bounds DistanceBounds(const Key& source, const Key& target);
  bool Contains(const Key& key) { return session_->graph.Find(key) != kNoVertex; }
  std::vector<Neighbour> Neighbours(const Key& key, Follow follow);
  uint64_t Degree(const Key& key, Follow follow);
  void Export(EdgeSink& sink);
  uint64_t CountPaths(const Key& source, const Key& target);
  // It leaves `paths` alone if there is none.
  void FindPaths(const Key& source, const Key& target, PathGraph& paths);
  std::vector<KeyDistance> Nearest(const Key& source, std::span<const Key> targets, size_t k);

  // For streams.

  PagedGraph& graph() { return session_->graph; }
  SharedState& shared() { return *shared_; }
  std::unique_ptr<HeldVersion> HoldVersion();
  Vertex Require(const Key& key);
  // Distances end below it, where QueryOptions::max says.
  Distance limit() const { return limit_; }
  // What the queue of one search may take before it spills.
  static size_t QueueBytes(const MemoryTracker& tracker);
  std::unique_ptr<Ball> NewBall(Vertex centre, Direction direction, Distance limit,
                                MemoryTracker& tracker);
  Answer ToAnswer(Distance distance) const;
  Path ToPath(Distance distance, std::span<const Vertex> vertices);
  // The distance under the conditions. Fills `path` too, unless that is null.
  Distance Search(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path = nullptr);

  bool has_conditions() const { return obstacles_ != nullptr; }
  // The router, for routes between these ends under the conditions, which may be none.
  Router<PagedHierarchy>& BeginRoutes(Vertex source, Vertex target);
  // Runs `search`, and if it is out of scratch space again with more. If that is too little as
  // well, it fails and says what was too large.
  template <class Work>
  auto WithRoomFor(std::string_view what, Work search) {
    return WithRoom(search, [&](size_t /*bytes*/) -> decltype(search()) {
      Fail(Code::kMemoryBudget, "{} more vertices than the budget holds; raise --memory", what);
    });
  }

 private:
  // Takes what the destructor gives back, so that the public one may throw after it.
  Reader(CloseGuard& close_guard, const std::unique_ptr<SharedState>& shared,
         const QueryOptions& options, std::optional<Versions::Handle> version);

  Answer Between(Vertex source, Vertex target);
  // As WithRoomFor, but in the end it runs last_resort(bytes).
  template <class Work, class LastResort>
  auto WithRoom(Work search, LastResort last_resort);
  // What the queue of a last resort may take of `bytes`.
  static size_t SpillingQueueBytes(size_t bytes) { return std::max(4 * kKiB, bytes / 2); }
  std::shared_ptr<const Obstacles> FindObstacles();
  Distance SearchWholeGraph(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path);
  bool PrefersSearchAtOnce(Vertex source, Vertex target);
  Distance SearchAllowed(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path);
  bool IsDense(size_t targets);
  void SearchDense(Vertex source, std::span<const Vertex> targets, std::span<Distance> distances);
  std::vector<Distance> SearchAll(Vertex source, std::span<const Vertex> targets);
  // If there is a path, it has the searcher find the edges of all shortest ones, and calls
  // use(source, target).
  template <class Use>
  void WithPathEdges(const Key& source, const Key& target, Use use);
  // Numbers the keys key_of(0) ... key_of(vertices.size() - 1).
  template <class KeyOf>
  void FindAll(std::span<Vertex> vertices, KeyOf key_of);
  // The same for the searches from one side, whose first pages it fetches.
  template <class KeyOf>
  void FindEnds(Direction side, std::span<Vertex> vertices, KeyOf key_of);

  CloseGuard& close_guard_;
  const QueryOptions& options_;
  const std::function<void()> poll_;
  SharedState* shared_ = nullptr;
  Session* session_ = nullptr;
  Versions::Handle version_;
  Distance limit_ = kInfinite;
  std::shared_ptr<const Obstacles> obstacles_;  // Null without conditions.
};

template <class Work, class LastResort>
auto Reader::WithRoom(Work search, LastResort last_resort) {
  try {
    return search();
  } catch (const OutOfScratch&) {
    session_->query.Release();
  }
  session_->graph.End();
  std::optional<decltype(search())> result;
  {
    const SessionPool::Overdraft overdraft(shared_->sessions, poll_);
    const PagedGraph::Use use(session_->graph, &poll_);
    try {
      result = search();
    } catch (const OutOfScratch&) {
      result.reset();
    }
    session_->query.Release();
    if (!result) result = last_resort(overdraft.bytes());
  }
  session_->graph.pages().Resume();
  return *result;
}

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_READER_H_
