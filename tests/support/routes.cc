#include "tests/support/routes.h"

#include <algorithm>
#include <queue>

namespace rockhop::test {
namespace {

// The arcs that the conditions leave, as a directed graph.
Model Allowed(const Model& model, const Conditions& conditions, const std::set<std::string>& ends) {
  const Model reversed = model.Reversed();
  const auto stays = [&](const std::string& v) {
    const size_t incoming = model.kind().directed ? reversed.lists().at(v).size() : 0;
    const bool too_large =
        model.lists().at(v).size() + incoming > conditions.max_degree.value_or(SIZE_MAX);
    return ends.contains(v) || (!too_large && std::ranges::count(conditions.avoid, Key(v)) == 0);
  };
  const auto is_avoided = [&](const Key& u, const Key& v) {
    return std::ranges::any_of(conditions.avoid_edges, [&](const KeyPair& edge) {
      return (edge.source == u && edge.target == v) ||
             (!model.kind().directed && edge.source == v && edge.target == u);
    });
  };
  Model allowed({true, model.kind().weighted});
  for (const auto& [u, list] : model.lists()) {
    Check(allowed.AddVertex(u));
    for (const auto& [v, micros] : list) {
      if (stays(u) && stays(v) && !is_avoided(u, v) && (!conditions.keep || conditions.keep(u, v)))
        Check(allowed.AddEdge(u, v, Length::Micros(micros)));
    }
  }
  return allowed;
}

// The lengths of the `k` shortest paths that repeat no vertex, by extending the most promising one.
// Nothing if that takes too long.
std::optional<std::vector<uint64_t>> PlainKLengths(const Model& model, const std::string& source,
                                                   const std::string& target, size_t k) {
  constexpr int kMostSteps = 1000;
  const Reach left = model.Reversed().From(target);
  using Item = std::pair<uint64_t, Route>;
  std::priority_queue<Item, std::vector<Item>, std::greater<>> queue;
  if (left.contains(source)) queue.emplace(left.at(source), Route{source});
  std::vector<uint64_t> lengths;
  for (int steps = 0; !queue.empty() && lengths.size() < k; ++steps) {
    if (steps == kMostSteps) return std::nullopt;
    const auto [least, route] = queue.top();
    queue.pop();
    if (route.back() == target) {
      lengths.push_back(least);
      continue;
    }
    for (const auto& [next, weight] : model.lists().at(route.back())) {
      if (!left.contains(next) || std::ranges::count(route, next) > 0) continue;
      Route longer = route;
      longer.push_back(next);
      queue.emplace(least - left.at(route.back()) + weight + left.at(next), longer);
    }
  }
  return lengths;
}

void ExpectKPaths(Db& db, const Model& allowed, const std::string& source,
                  const std::string& target, const QueryOptions& options) {
  constexpr size_t kPaths = 12;
  std::vector<uint64_t> lengths;
  std::vector<std::vector<Key>> paths;
  for (const Path& path : Drain(db.KShortestPaths(source, target, kPaths, options))) {
    ExpectPath(path, allowed, source, target, path.answer);
    EXPECT_EQ(std::ranges::count(paths, path.keys), 0);
    paths.push_back(path.keys);
    lengths.push_back(path.answer.length.micros());
  }
  EXPECT_EQ(lengths, PlainKLengths(allowed, source, target, kPaths).value_or(lengths));
  if (lengths.empty() || lengths.size() == kPaths) return;
  QueryOptions bounded = options;
  bounded.max = Length::Micros(lengths[0]);
  const size_t ties = std::ranges::count(lengths, lengths[0]);
  EXPECT_EQ(Drain(db.KShortestPaths(source, target, kPaths, bounded)).size(), ties);
}

void ExpectCycle(Db& db, const Model& model, const std::string& v, const QueryOptions& options) {
  const Model allowed = Allowed(model, options.conditions, {v});
  Answer truth;
  for (const auto& [first, weight] : allowed.lists().at(v)) {
    Model rest = allowed;
    if (!model.kind().directed) rest.Apply({Change::kRemoveEdge, first, v});
    const Answer back = rest.Distance(first, v);
    const Length length = Length::Micros(weight + back.length.micros());
    if (back.kind == Answer::kDistance &&
        (truth.kind != Answer::kDistance || length < truth.length))
      truth = {Answer::kDistance, length};
  }
  Path cycle = Check(db.ShortestCycle(v, options));
  ASSERT_EQ(cycle.answer, truth);
  if (truth.kind != Answer::kDistance) return;
  ASSERT_GE(cycle.keys.size(), model.kind().directed ? 3U : 4U);
  ASSERT_EQ(cycle.keys.front(), Key(v));
  cycle.keys.erase(cycle.keys.begin());
  const std::string first = cycle.keys.front().ToString();
  cycle.answer.length = Length::Micros(truth.length.micros() - allowed.lists().at(v).at(first));
  ExpectPath(cycle, allowed, first, v, cycle.answer);
}

}  // namespace

// Most hit the path, since others change nothing.
Conditions RouteChecker::RandomConditions(const std::vector<Key>& path) {
  Conditions conditions;
  const auto sometimes = [&] { return random_() % 3 == 0; };
  if (sometimes()) conditions.avoid = {Pick(), Pick(), "no such vertex"};
  if (random_() % 2 == 0 && !path.empty())
    conditions.avoid.push_back(path[random_() % path.size()]);
  if (sometimes() && path.size() > 1) {
    const size_t step = 1 + random_() % (path.size() - 1);
    conditions.avoid_edges = {{path[step - 1], path[step]}, {Pick(), "no such vertex"}};
    if (sometimes()) std::swap(conditions.avoid_edges[0].source, conditions.avoid_edges[0].target);
  }
  if (random_() % 5 == 0) conditions.max_degree = 2 + random_() % 12;
  if (random_() % 5 == 0) {
    conditions.keep = [salt = random_()](const Key& source, const Key& target) {
      return std::hash<std::string>()(
                 fmt::format("{} {} {}", salt, source.ToString(), target.ToString())) %
                 6 !=
             0;
    };
  }
  return conditions;
}

void RouteChecker::ExpectBetween(Db& db, const Model& model, const std::string& source,
                                 const std::string& target, const QueryOptions& options) {
  const Model allowed = Allowed(model, options.conditions, {source, target});
  const Answer truth = allowed.Distance(source, target);
  if (truth != model.Distance(source, target))
    ++(truth.kind == Answer::kDistance ? detours_ : cut_off_);
  ASSERT_EQ(Check(db.Distance(source, target, options)), truth);
  EXPECT_EQ(Drain(db.Matrix({source}, {target, target}, options)), std::vector(2, truth));
  EXPECT_EQ(Check(db.Nearest(source, std::vector<Key>{target}, 1, options)).size(),
            truth.kind == Answer::kDistance ? 1U : 0U);
  ExpectPath(Check(db.ShortestPath(source, target, options)), allowed, source, target, truth);
  uint64_t length = 0;
  for (const KeyEdge& edge : Check(db.PathEdges(source, target, options))) {
    EXPECT_EQ(edge.weight.micros(),
              allowed.lists().at(edge.source.ToString()).at(edge.target.ToString()));
    length += edge.weight.micros();
  }
  EXPECT_EQ(length, truth.length.micros());
  if (truth.length > Length()) {
    QueryOptions bounded = options;
    bounded.max = truth.length;
    EXPECT_EQ(Check(db.Distance(source, target, bounded)), truth);
    bounded.max = Length::Micros(truth.length.micros() - 1);
    EXPECT_EQ(Check(db.Distance(source, target, bounded)).kind, Answer::kBeyond);
  }
  ExpectAllShortestPaths(db, allowed, source, target, options);
  ExpectKPaths(db, allowed, source, target, options);
}

void RouteChecker::ExpectAround(Db& db, const Model& model, const QueryOptions& options) {
  const std::vector<Key> sources = {Pick(), Pick(), Pick()};
  std::set<std::string> names;
  for (const Key& source : sources) names.insert(source.ToString());
  const Follow follow = random_() % 2 == 0 ? Follow::kIncoming : Follow::kOutgoing;
  Model allowed = Allowed(model, options.conditions, names);
  if (follow == Follow::kIncoming) allowed = allowed.Reversed();
  const Length radius = Length::Units(random_() % 2 == 0 ? 2 : UINT32_MAX);
  std::map<std::string, Reach> reaches;
  Reach nearest;
  for (const std::string& source : names) {
    for (const auto& [v, distance] : reaches[source] = allowed.From(source)) {
      if (distance > radius.micros()) continue;
      uint64_t& least = nearest.try_emplace(v, distance).first->second;
      least = std::min(least, distance);
    }
  }
  std::vector<KeyDistance> rows;
  for (const NearestSource& row : Drain(db.WithinAny(sources, radius, follow, options))) {
    EXPECT_EQ(reaches.at(row.source.ToString()).at(row.key.ToString()), row.distance.micros());
    EXPECT_TRUE(row.key == row.source || !names.contains(row.key.ToString()));
    rows.push_back({row.key, row.distance});
  }
  ExpectNearestOf(nearest, SIZE_MAX, rows);

  Reach given;
  for (const TreeVertex& row : Drain(db.ShortestPathTree(sources, radius, follow, options))) {
    const std::string parent = row.parent.ToString();
    const std::string key = row.key.ToString();
    given[key] = key == parent ? 0 : given.at(parent) + allowed.lists().at(parent).at(key);
  }
  EXPECT_EQ(given, nearest);
}

void RouteChecker::ExpectAll(Db& db, const Model& model, int pairs) {
  keys_ = model.Keys();
  for (int i = 0; i < pairs && !testing::Test::HasFailure(); ++i) {
    const std::string source = Pick();
    const std::string target = Pick();
    SCOPED_TRACE(fmt::format("routes from {} to {}", source, target));
    const QueryOptions options{.conditions =
                                   RandomConditions(Check(db.ShortestPath(source, target)).keys)};
    ExpectBetween(db, model, source, target, options);
    if (i % 2 == 0) continue;
    ExpectCycle(db, model, source, options);
    ExpectAround(db, model, options);
    const Reach reach = Allowed(model, options.conditions, {source}).From(source);
    ExpectNearestOf(
        reach, SIZE_MAX,
        Drain(db.Within(source, Length::Units(UINT32_MAX), Follow::kOutgoing, options)));
  }
}

}  // namespace rockhop::test
