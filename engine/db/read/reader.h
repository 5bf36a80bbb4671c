// The read side of an open index: queries in users' keys and lengths.

#ifndef ROCKHOP_ENGINE_DB_READ_READER_H_
#define ROCKHOP_ENGINE_DB_READ_READER_H_

#include <functional>
#include <memory>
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
  // It ends where QueryOptions::max says.
  std::unique_ptr<Ball> NewBall(Vertex centre, Direction direction, MemoryTracker& tracker);
  Answer ToAnswer(Distance distance) const;

 private:
  Answer Between(Vertex source, Vertex target);
  // Runs `search`, and if it is out of scratch space again with more. If that is too little as
  // well, it runs last_resort(bytes).
  template <class Work, class LastResort>
  auto WithRoom(Work search, LastResort last_resort);
  // Fills `path` too, unless that is null.
  Distance Search(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path = nullptr);
  std::vector<Distance> SearchAll(Vertex source, std::span<const Vertex> targets);
  // Calls use(source, target, distance) if there is a path.
  template <class Use>
  void WithDistance(const Key& source, const Key& target, Use use);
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
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_READER_H_
