#include "tests/support/questions.h"

#include <algorithm>
#include <optional>

namespace rockhop::test {

namespace {

// Every path without a repeated vertex whose length is the distance, by trying them all. Nothing if
// there are too many to try.
class PlainPaths {
 public:
  PlainPaths(const Model& model, const std::string& target)
      : model_(model), target_(target), left_(model.Reversed().From(target)) {}

  std::optional<std::multiset<Route>> From(const std::string& source) {
    if (left_.contains(source)) Extend({source});
    return steps_ <= kMostSteps ? std::optional(found_) : std::nullopt;
  }

 private:
  static constexpr int kMostSteps = 3000;

  void Extend(Route route) {  // NOLINT(misc-no-recursion)
    if (++steps_ > kMostSteps) return;
    const std::string last = route.back();
    if (last == target_) {
      found_.insert(route);
      return;
    }
    for (const auto& [next, weight] : model_.lists().at(last)) {
      if (!left_.contains(next) || left_.at(next) + weight != left_.at(last)) continue;
      if (std::ranges::count(route, next) > 0) continue;
      route.push_back(next);
      Extend(route);
      route.pop_back();
    }
  }

  const Model& model_;
  std::string target_;
  Reach left_;
  std::multiset<Route> found_;
  int steps_ = 0;
};

}  // namespace

std::multiset<Route> Routes(const std::vector<std::vector<Key>>& paths) {
  std::multiset<Route> routes;
  for (const std::vector<Key>& path : paths) {
    Route route;
    for (const Key& key : path) route.push_back(key.ToString());
    routes.insert(route);
  }
  return routes;
}

void ExpectNearestOf(const Reach& reach, size_t count, const std::vector<KeyDistance>& rows) {
  std::vector<uint64_t> distances;
  for (const auto& [key, distance] : reach) distances.push_back(distance);
  std::ranges::sort(distances);
  ASSERT_EQ(rows.size(), std::min(count, distances.size()));
  std::set<std::string> seen;
  for (size_t i = 0; i < rows.size(); ++i) {
    const std::string key = rows[i].key.ToString();
    ASSERT_TRUE(reach.contains(key) && seen.insert(key).second) << key;
    ASSERT_EQ(rows[i].distance.micros(), reach.at(key));
    ASSERT_EQ(rows[i].distance.micros(), distances[i]);
  }
}

size_t ExpectAllShortestPaths(Db& db, const Model& model, const std::string& source,
                              const std::string& target, QueryOptions options) {
  const auto expected = PlainPaths(model, target).From(source);
  if (!expected) return 0;
  SCOPED_TRACE(fmt::format("paths from {} to {}", source, target));
  EXPECT_TRUE(Routes(Drain(db.ShortestPaths(source, target, options))) == *expected);
  EXPECT_EQ(Check(db.CountShortestPaths(source, target, options)), expected->size());
  options.limit = 2;
  EXPECT_EQ(Drain(db.ShortestPaths(source, target, options)).size(),
            std::min<size_t>(2, expected->size()));
  return expected->size();
}

void QuestionChecker::ExpectWithin(Db& db, const Model& model, const std::string& centre) {
  const bool incoming = random_() % 2 == 0;
  Reach reach = incoming ? model.Reversed().From(centre) : model.From(centre);
  const uint64_t radius =
      std::next(reach.begin(), static_cast<ptrdiff_t>(random_() % reach.size()))->second;
  std::erase_if(reach, [&](const auto& entry) { return entry.second > radius; });
  for (const uint64_t limit : {UINT64_MAX, random_() % 9}) {
    ExpectNearestOf(
        reach, limit,
        Drain(db.Within(centre, Length::Micros(radius),
                        incoming ? Follow::kIncoming : Follow::kOutgoing, {.limit = limit})));
  }
}

// Few targets leave the work to the labels, and many to the ball.
void QuestionChecker::ExpectNearest(Db& db, const Model& model, const std::string& source,
                                    const std::vector<std::string>& keys) {
  const Reach reach = model.From(source);
  for (const size_t count : {1, 4, 40}) {
    std::vector<Key> targets = {"no such vertex"};
    Reach reached;
    for (size_t i = 0; i < count; ++i) {
      const std::string target = Pick(keys);
      targets.emplace_back(target);
      if (reach.contains(target)) reached[target] = reach.at(target);
    }
    const size_t k = random_() % 6;
    ExpectNearestOf(reached, k, Check(db.Nearest(source, targets, k)));
  }
}

void QuestionChecker::ExpectMatrix(Db& db, const Model& model,
                                   const std::vector<std::string>& keys) {
  const std::vector<Key> sources = {Pick(keys), Pick(keys), Pick(keys)};
  std::vector<Key> targets;
  while (targets.size() < 7) targets.emplace_back(Pick(keys));
  std::vector<Answer> expected;
  for (const Key& source : sources) {
    const Reach reach = model.From(source.ToString());
    for (const Key& target : targets) expected.push_back(AnswerIn(reach, target.ToString()));
  }
  EXPECT_EQ(Drain(db.Matrix(sources, targets)), expected);
}

void QuestionChecker::ExpectAll(Db& db, const Model& model) {
  const std::vector<std::string> keys = model.Keys();
  for (int i = 0; i < 8; ++i) {
    if (ExpectAllShortestPaths(db, model, Pick(keys), Pick(keys)) > 1) ++ties_;
  }
  for (int i = 0; i < 2; ++i) {
    ExpectWithin(db, model, Pick(keys));
    ExpectNearest(db, model, Pick(keys), keys);
  }
  ExpectMatrix(db, model, keys);
  Model listed(model.kind());
  for (const Key& key : Drain(db.Vertices())) Check(listed.AddVertex(key));
  const std::vector<KeyEdge> edges = Drain(db.Edges());
  for (const KeyEdge& edge : edges) Check(listed.AddEdge(edge.source, edge.target, edge.weight));
  EXPECT_TRUE(listed == model);
  EXPECT_EQ(edges.size(), model.CountEdges());
}

}  // namespace rockhop::test
