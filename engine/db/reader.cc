#include "engine/db/reader.h"

#include <algorithm>
#include <array>

#include "engine/base/text.h"

namespace rockhop {
namespace {

Direction ToDirection(Follow follow) { return follow == Follow::kOutgoing ? kForward : kBackward; }

}  // namespace

Reader::Reader(Gate& gate, const std::unique_ptr<Core>& core, const QueryOptions& options)
    : gate_(gate), options_(options), poll_([this] { CheckInterrupt(); }) {
  CheckInterrupt();
  gate.lock.LockShared(poll_);
  try {
    Check(gate.unreadable);
    core_ = core.get();
    session_ = &core_->sessions.Acquire(poll_);
  } catch (...) {
    gate.lock.unlock_shared();
    throw;
  }
  session_->graph.Begin(options.deadline || options.cancelled ? &poll_ : nullptr);
  if (options.max) {
    const uint64_t max = session_->graph.weighted() ? options.max->micros() : options.max->units();
    limit_ = max < kTooFar ? max + 1 : kInfinite;
  }
}

Reader::~Reader() {
  core_->sessions.Release(*session_);
  gate_.lock.unlock_shared();
}

void Reader::CheckInterrupt() const {
  if (options_.cancelled && options_.cancelled()) Fail(Code::kCancelled, "the query was cancelled");
  // The callback can do either, and Python's runs signal handlers.
  if (gate_.closing) Check(ClosedStatus());
  if (gate_.forks != ForkCount()) Fail(Code::kCancelled, "the process forked during the query");
  if (options_.deadline && std::chrono::steady_clock::now() >= *options_.deadline) {
    Fail(Code::kDeadlineExceeded, "the query passed its deadline");
  }
}

Answer Reader::ToAnswer(Distance distance) const {
  if (distance >= limit_) return options_.max ? Answer{Answer::kBeyond, *options_.max} : Answer{};
  if (distance >= kTooFar) {
    Fail(Code::kOverflow, "the distance overflows: the limit is {}",
         Length::Micros(kTooFar - 1).ToString());
  }
  return {Answer::kDistance, ToLength(distance, session_->graph.weighted())};
}

Answer Reader::Between(Vertex source, Vertex target) {
  PagedGraph& graph = session_->graph;
  if (source == kNoVertex || target == kNoVertex) return {Answer::kUnknown, {}};
  session_->query.Prefetch(0, source, target);
  if (!graph.Contains(source) || !graph.Contains(target)) return {Answer::kUnknown, {}};
  return ToAnswer(session_->query.Between(source, target, limit_));
}

Answer Reader::Between(const Key& source, const Key& target) {
  return Between(core_->state.keys.Find(source), core_->state.keys.Find(target));
}

size_t Reader::Between(std::span<const KeyPair> pairs, std::span<Answer> answers) {
  constexpr size_t kStages = Query<PagedGraph>::kStages;
  std::array<std::pair<Vertex, Vertex>, 2 * kStages> recent;
  const auto pair = [&](size_t i) -> auto& { return recent[i % recent.size()]; };
  for (size_t i = 0; i < pairs.size() + kStages; ++i) {
    if (i < pairs.size())
      pair(i) = {core_->state.keys.Find(pairs[i].source), core_->state.keys.Find(pairs[i].target)};
    for (size_t stage = 0; stage < kStages && stage <= i; ++stage) {
      if (i - stage >= pairs.size()) continue;
      const auto [source, target] = pair(i - stage);
      if (source != kNoVertex && target != kNoVertex)
        session_->query.Prefetch(stage, source, target);
    }
    if (i < kStages) continue;
    answers[i - kStages] = Between(pair(i - kStages).first, pair(i - kStages).second);
    if (gate_.lock.wanted()) return i - kStages + 1;
  }
  return pairs.size();
}

size_t Reader::From(const Key& source, std::span<const Key> targets, std::span<Answer> answers) {
  const size_t count = std::min(
      targets.size(), std::clamp<size_t>(core_->sessions.account().limit() / 1024, 64, 65536));
  std::fill_n(answers.begin(), count, Answer{Answer::kUnknown, {}});
  const Vertex start = session_->graph.Find(source);
  std::vector<Vertex> vertices;
  std::vector<size_t> places;
  for (size_t i = 0; start != kNoVertex && i < count; ++i) {
    if (const Vertex v = session_->graph.Find(targets[i]); v != kNoVertex) {
      vertices.push_back(v);
      places.push_back(i);
    }
  }
  if (vertices.empty()) return count;
  std::vector<Distance> distances(vertices.size());
  session_->query.FromOne(start, vertices, limit_, distances);
  for (size_t i = 0; i < places.size(); ++i) answers[places[i]] = ToAnswer(distances[i]);
  return count;
}

Path Reader::ShortestPath(const Key& source, const Key& target) {
  const Vertex start = session_->graph.Find(source);
  const Vertex end = session_->graph.Find(target);
  if (start == kNoVertex || end == kNoVertex) return {{Answer::kUnknown, {}}, {}};
  Buffer<Vertex> vertices(&core_->sessions.account());
  Path path{ToAnswer(session_->query.Path(start, end, limit_, vertices)), {}};
  session_->graph.End();
  path.keys.reserve(vertices.size());
  for (const Vertex v : vertices) path.keys.push_back(core_->state.keys.KeyOf(v));
  return path;
}

Vertex Reader::Require(const Key& key) {
  const Vertex v = session_->graph.Find(key);
  if (v == kNoVertex) Fail(Code::kUnknownVertex, "unknown vertex {}", Excerpt(key.ToString()));
  return v;
}

Bounds Reader::DistanceBounds(const Key& source, const Key& target) {
  const Vertex start = Require(source);
  const auto [lower, upper] = session_->query.Bounds(start, Require(target));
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
  graph.ForEachArcs(ToDirection(follow), Require(key), [&](Arcs arcs) {
    for (size_t i = 0; i < arcs.size(); ++i) {
      neighbours.push_back(
          {core_->state.keys.KeyOf(arcs.heads[i]), ToLength(arcs.weight(i), graph.weighted())});
    }
    return true;
  });
  return neighbours;
}

uint64_t Reader::Degree(const Key& key, Follow follow) {
  return session_->graph.Degree(ToDirection(follow), Require(key));
}

}  // namespace rockhop
