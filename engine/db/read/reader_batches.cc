// Reader's questions about many pairs or targets.

#include <algorithm>

#include "engine/db/read/reader.h"
#include "index/search/nearest.h"

namespace rockhop {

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

bool Reader::IsDense(size_t targets) {
  constexpr size_t kShareOfScratch = 4;
  const uint64_t work = graph().slots() + graph().arc_count();
  const bool fits =
      graph().slots() * sizeof(Distance) <= shared_->sessions.tracker().limit() / kShareOfScratch;
  return !has_conditions() && fits && work <= tuning.search.arcs_per_dense_target * targets;
}

void Reader::SearchDense(Vertex source, std::span<const Vertex> targets,
                         std::span<Distance> distances) {
  MemoryTracker& tracker = shared_->sessions.tracker();
  Buffer<Distance> of_vertex(graph().slots(), limit_, &tracker);
  const std::unique_ptr<Ball> ball = NewBall(source, kForward, limit_, tracker);
  for (std::span<const Vertex> found; !(found = ball->Next(graph())).empty();) {
    for (const Vertex v : found) of_vertex[v] = ball->distance();
  }
  for (size_t i = 0; i < targets.size(); ++i) distances[i] = of_vertex[targets[i]];
}

std::vector<Distance> Reader::SearchAll(Vertex source, std::span<const Vertex> targets) {
  std::vector<Distance> distances(targets.size());
  size_t done = 0;
  try {
    if (IsDense(targets.size())) {
      SearchDense(source, targets, distances);
      return distances;
    }
    // A hierarchy's shared search can start again where it has outgrown its memory.
    for (size_t more = has_conditions() ? 0 : 1; more > 0 && done < targets.size(); done += more) {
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
  const size_t most =
      std::clamp<size_t>(shared_->sessions.tracker().limit() / kScratchPerTarget, 64, 65536);
  const size_t count = IsDense(targets.size()) ? targets.size() : std::min(targets.size(), most);
  session_->answers = count;
  std::fill_n(answers.begin(), count, Answer{Answer::kUnknown, {}});
  const Vertex start = session_->graph.Find(source);
  if (start == kNoVertex) return count;
  std::vector<Vertex> numbers(count);
  FindEnds(kBackward, numbers, [&](size_t i) -> const Key& { return targets[i]; });
  std::vector<Vertex> vertices;
  std::vector<size_t> places;
  vertices.reserve(count);
  places.reserve(count);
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
    if (!has_conditions())
      found = search.SearchBall(*NewBall(start, kForward, limit_, shared_->sessions.tracker()));
  } catch (const OutOfScratch&) {
    session_->query.Release();
  }
  const auto for_each_bounds = [&](std::span<const Vertex> all, auto visit) {
    // Under a hierarchy, a distance among many costs less than its bounds alone. Under conditions,
    // the upper bounds do not hold.
    if (session_->query.has_hierarchy() || has_conditions()) {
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

}  // namespace rockhop
