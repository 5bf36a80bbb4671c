#include "engine/db/read/reader.h"

#include <algorithm>
#include <optional>

#include "engine/base/text.h"
#include "engine/db/read/inspect.h"
#include "index/search/nearest.h"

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
    version_ = version != nullptr ? shared_->versions.Share(version->version())
                                  : shared_->versions.Acquire(poll_);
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

Distance Reader::Search(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path) {
  constexpr size_t kLeastQueueBytes = 4 * kKiB;
  Searcher& query = session_->query;
  return WithRoom(
      [&] {
        return path == nullptr ? query.Between(source, target, limit)
                               : query.Path(source, target, limit, *path);
      },
      [&](size_t bytes) {
        return query.Spilling(source, target, limit, path, shared_->space,
                              std::max(kLeastQueueBytes, bytes / 2));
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

template <class KeyOf>
void Reader::FindAll(std::span<Vertex> vertices, KeyOf key_of) {
  constexpr size_t kMost = Dictionary::kMostAtOnce;
  for (size_t first = 0; first < vertices.size(); first += kMost) {
    const std::span<Vertex> part =
        vertices.subspan(first, std::min(kMost, vertices.size() - first));
    const Key* keys[kMost];
    for (size_t i = 0; i < part.size(); ++i) keys[i] = &key_of(first + i);
    session_->graph.keys().FindAll({keys, part.size()}, part);
  }
}

template <class KeyOf>
void Reader::FindEnds(Direction side, std::span<Vertex> vertices, KeyOf key_of) {
  constexpr size_t kMost = Dictionary::kMostAtOnce;
  FindAll(vertices, key_of);
  if (graph().labels().rows_resident() &&
      (graph().lists_resident() || !session_->query.has_hierarchy()))
    return;
  for (size_t first = 0; first < vertices.size(); first += kMost) {
    const std::span<Vertex> part =
        vertices.subspan(first, std::min(kMost, vertices.size() - first));
    Vertex known[kMost];
    session_->graph.FetchEnds(side, {known, std::ranges::remove_copy(part, known, kNoVertex).out});
  }
}

size_t Reader::Between(std::span<const KeyPair> pairs, std::span<Answer> answers) {
  constexpr size_t kStages = Searcher::kStages;
  // Few where searches evict what is fetched for those to come.
  constexpr size_t kMostPairs = 128;
  constexpr size_t kMostPairsPastMemory = 16;
  const size_t count = std::min(
      pairs.size(), session_->graph.labels().rows_resident() ? kMostPairs : kMostPairsPastMemory);
  Vertex sources[kMostPairs];
  Vertex targets[kMostPairs];
  FindEnds(kForward, {sources, count}, [&](size_t i) -> const Key& { return pairs[i].source; });
  FindEnds(kBackward, {targets, count}, [&](size_t i) -> const Key& { return pairs[i].target; });
  for (size_t i = 0; i < count + kStages; ++i) {
    for (size_t stage = 0; stage < kStages && stage <= i; ++stage) {
      const size_t pair = i - stage;
      if (pair >= count || sources[pair] == kNoVertex || targets[pair] == kNoVertex) continue;
      session_->query.Prefetch(stage, sources[pair], targets[pair]);
    }
    if (i < kStages) continue;
    answers[i - kStages] = Between(sources[i - kStages], targets[i - kStages]);
    session_->answers = i - kStages + 1;
    if (close_guard_.lock.wanted()) return i - kStages + 1;
  }
  return count;
}

std::vector<Distance> Reader::SearchAll(Vertex source, std::span<const Vertex> targets) {
  std::vector<Distance> distances(targets.size());
  size_t done = 0;
  try {
    // A hierarchy's shared search can start again where it has outgrown its memory.
    for (size_t more = 1; more > 0 && done < targets.size(); done += more) {
      if (done > 0 && !session_->query.has_hierarchy()) break;
      more = session_->query.FromOne(source, targets.subspan(done), limit_,
                                     std::span(distances).subspan(done));
    }
  } catch (const OutOfScratch&) {
    session_->query.Release();
  }
  for (; done < targets.size(); ++done) distances[done] = Search(source, targets[done], limit_);
  return distances;
}

size_t Reader::From(const Key& source, std::span<const Key> targets, std::span<Answer> answers) {
  constexpr size_t kScratchPerTarget = 1024;
  const size_t count = std::min(
      targets.size(),
      std::clamp<size_t>(shared_->sessions.tracker().limit() / kScratchPerTarget, 64, 65536));
  session_->answers = count;
  std::fill_n(answers.begin(), count, Answer{Answer::kUnknown, {}});
  const Vertex start = session_->graph.Find(source);
  if (start == kNoVertex) return count;
  std::vector<Vertex> numbers(count);
  FindEnds(kBackward, numbers, [&](size_t i) -> const Key& { return targets[i]; });
  std::vector<Vertex> vertices;
  std::vector<size_t> places;
  for (size_t i = 0; i < count; ++i) {
    if (numbers[i] == kNoVertex || !session_->graph.Contains(numbers[i])) continue;
    vertices.push_back(numbers[i]);
    places.push_back(i);
  }
  const std::vector<Distance> distances = SearchAll(start, vertices);
  for (size_t i = 0; i < places.size(); ++i) {
    answers[places[i]] = ToAnswer(distances[i]);
  }
  return count;
}

Path Reader::ShortestPath(const Key& source, const Key& target) {
  const Vertex start = session_->graph.Find(source);
  const Vertex end = session_->graph.Find(target);
  if (start == kNoVertex || end == kNoVertex) return {{Answer::kUnknown, {}}, {}};
  Buffer<Vertex> vertices;
  Path path{ToAnswer(Search(start, end, limit_, &vertices)), {}};
  path.keys.reserve(vertices.size());
  for (const Vertex v : vertices) path.keys.push_back(session_->graph.keys().KeyOf(v));
  return path;
}

template <class Use>
void Reader::WithDistance(const Key& source, const Key& target, Use use) {
  const Vertex start = Require(source);
  const Vertex end = Require(target);
  const Distance distance = Search(start, end, limit_);
  if (ToAnswer(distance).kind != Answer::kDistance) return;
  const auto search = [&] {
    use(start, end, distance);
    return true;
  };
  WithRoom(search, [](size_t /*bytes*/) -> bool {
    Fail(Code::kMemoryBudget,
         "the shortest paths pass more vertices than the budget holds; raise --memory");
  });
}

uint64_t Reader::CountPaths(const Key& source, const Key& target) {
  uint64_t count = 0;
  WithDistance(source, target, [&](auto... ends) { count = session_->query.CountPaths(ends...); });
  return count;
}

void Reader::FindPaths(const Key& source, const Key& target, PathGraph& paths) {
  WithDistance(source, target, [&](auto... ends) { session_->query.AllPaths(ends..., paths); });
}

std::vector<KeyDistance> Reader::Nearest(const Key& source, std::span<const Key> targets,
                                         size_t k) {
  const Vertex start = Require(source);
  std::vector<Vertex> vertices(targets.size());
  FindAll(vertices, [&](size_t i) -> const Key& { return targets[i]; });
  // A removed vertex keeps its number, and nothing leads to it.
  std::erase(vertices, kNoVertex);
  if (k == 0) return {};
  NearestTargets<PagedLists> search(graph(), vertices, k, limit_);
  bool found = false;
  try {
    found = search.SearchBall(*NewBall(start, kForward, shared_->sessions.tracker()));
  } catch (const OutOfScratch&) {
    session_->query.Release();
  }
  const auto for_each_bounds = [&](std::span<const Vertex> all, auto visit) {
    // Under a hierarchy, a distance among many costs less than its bounds alone.
    if (session_->query.has_hierarchy()) {
      const std::vector<Distance> distances = SearchAll(start, all);
      for (size_t i = 0; i < all.size(); ++i) visit(all[i], distances[i], distances[i]);
      return;
    }
    ForEachWithRow(graph().labels(), kForward, all, [&](Vertex target) {
      const auto [lower, upper] = session_->query.Bounds(start, target);
      visit(target, lower, upper);
    });
  };
  if (!found)
    search.SearchByBounds(for_each_bounds, [&](Vertex target, Distance limit) {
      return Search(start, target, limit);
    });

  std::vector<KeyDistance> nearest;
  for (const auto [distance, v] : search.nearest())
    nearest.push_back({graph().keys().KeyOf(v), ToAnswer(distance).length});
  return nearest;
}

std::unique_ptr<HeldVersion> Reader::HoldVersion() {
  return std::make_unique<HeldVersion>(shared_->streams, shared_->versions.Share(version_));
}

std::unique_ptr<Ball> Reader::NewBall(Vertex centre, Direction direction, MemoryTracker& tracker) {
  constexpr size_t kQueuesPerTracker = 16;
  return std::make_unique<Ball>(centre, direction, limit_, shared_->space,
                                tracker.limit() / kQueuesPerTracker, &tracker);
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
