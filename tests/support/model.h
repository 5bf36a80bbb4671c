// A graph simple enough to trust, which the index is held to.

#ifndef ROCKHOP_TESTS_SUPPORT_MODEL_H_
#define ROCKHOP_TESTS_SUPPORT_MODEL_H_

#include <map>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "engine/graph/changes.h"
#include "rockhop/edges.h"

namespace rockhop::test {

using Random = std::mt19937_64;
// Millionths, by key. A vertex that is not reached is absent.
using Reach = std::map<std::string, uint64_t>;

struct Kind {
  bool directed = false;
  bool weighted = false;

  std::string Name() const;
  friend bool operator==(const Kind&, const Kind&) = default;
};

inline constexpr Kind kKinds[] = {{false, false}, {true, false}, {false, true}, {true, true}};

class Model final : public EdgeSink {
 public:
  explicit Model(Kind kind = {}) : kind_(kind) {}

  Status AddEdge(const Key& source, const Key& target, Length weight) override;
  Status AddVertex(const Key& key) override;
  void Apply(const Change& change);
  Status SendTo(EdgeSink& sink) const;

  Kind kind() const { return kind_; }
  // For each vertex, the weight of the edge to each neighbour.
  const std::map<std::string, Reach>& lists() const { return lists_; }
  std::vector<std::string> Keys() const;
  uint64_t CountEdges() const;
  Model Reversed() const;

  // Dijkstra.
  Reach From(const std::string& source) const;
  Answer Distance(const std::string& source, const std::string& target) const;
  // Everything on a shortest path from the source of `reach` that has passed `start`.
  std::set<std::string> Behind(const Reach& reach, const std::string& start) const;

  friend bool operator==(const Model& a, const Model& b) {
    return a.kind_ == b.kind_ && a.lists_ == b.lists_;
  }

 private:
  Kind kind_;
  std::map<std::string, Reach> lists_;
};

Answer AnswerIn(const Reach& reach, const std::string& target);
Batch ToBatch(const std::vector<Change>& changes);

enum class Shape { kTree, kGrid, kPath, kStar, kPowerLaw, kIslands, kCrawl };
inline constexpr Shape kShapes[] = {Shape::kTree,     Shape::kGrid,    Shape::kPath, Shape::kStar,
                                    Shape::kPowerLaw, Shape::kIslands, Shape::kCrawl};

// Few distinct values, zero among them, so that paths tie.
Length RandomWeight(Random& random);
// Keys are 0 to vertices - 1. A crawl is rich in twins, leaves and cliques.
Model MakeGraph(Shape shape, Kind kind, int vertices, Random& random);
// Insertions, of new vertices too, and with `removals` all other changes as well.
std::vector<Change> RandomChanges(const Model& model, size_t count, bool removals, Random& random);

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_MODEL_H_
