// The read side of an open index: queries in users' keys and lengths.

#ifndef ROCKHOP_ENGINE_DB_READER_H_
#define ROCKHOP_ENGINE_DB_READER_H_

#include <functional>
#include <memory>
#include <span>

#include "engine/db/shared_state.h"
#include "rockhop/db.h"

namespace rockhop {

inline Length ToLength(Distance distance, bool weighted) {
  return weighted ? Length::Micros(distance) : Length::Units(distance);
}

// Throws if a query should stop.
void CheckInterrupt(const Gate& gate, const QueryOptions& options);

// While it lives, it sees the graph as one commit left it. Everything throws.
class Reader {
 public:
  // `shared` is read only once the gate is passed.
  Reader(Gate& gate, const std::unique_ptr<SharedState>& shared, const QueryOptions& options);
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

 private:
  Vertex Require(const Key& key);
  Answer Between(Vertex source, Vertex target);
  // Fills `path` too, unless that is null.
  Distance Search(Vertex source, Vertex target, Buffer<Vertex>* path);
  Distance UsualSearch(Vertex source, Vertex target, Buffer<Vertex>* path);
  Distance LargeSearch(Vertex source, Vertex target, Buffer<Vertex>* path);
  // Numbers the keys key_of(0) ... of the searches from one side, and fetches their first pages.
  template <class KeyOf>
  void FindEnds(Direction side, std::span<Vertex> vertices, KeyOf key_of);
  Answer ToAnswer(Distance distance) const;

  Gate& gate_;
  const QueryOptions& options_;
  const std::function<void()> poll_;
  SharedState* shared_ = nullptr;
  Session* session_ = nullptr;
  Versions::Handle version_;
  Distance limit_ = kInfinite;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READER_H_
