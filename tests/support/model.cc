#include "tests/support/model.h"

#include <cmath>
#include <queue>

namespace rockhop::test {

std::string Kind::Name() const {
  return std::string(directed ? "Directed" : "Undirected") + (weighted ? "Weighted" : "");
}

Status Model::AddEdge(const Key& source, const Key& target, Length weight) {
  Apply({Change::kInsertEdge, source, target, weight});
  return {};
}

Status Model::AddVertex(const Key& key) {
  lists_[key.ToString()];
  return {};
}

void Model::Apply(const Change& change) {
  const std::string u = change.source.ToString();
  const std::string v = change.target.ToString();
  const uint64_t weight = kind_.weighted ? change.weight.micros() : Length::kMicrosPerUnit;
  const auto lower = [&](Reach& list, const std::string& head) {
    uint64_t& stored = list.try_emplace(head, weight).first->second;
    stored = std::min(stored, weight);
  };
  switch (change.kind) {
    case Change::kSetWeight:
      Apply({Change::kRemoveEdge, change.source, change.target});
      [[fallthrough]];
    case Change::kInsertEdge:
      lists_[v];
      if (u != v) lower(lists_[u], v);
      if (u != v && !kind_.directed) lower(lists_[v], u);
      break;
    case Change::kInsertVertex:
      lists_[u];
      break;
    case Change::kRemoveEdge:
      if (lists_.contains(u)) lists_[u].erase(v);
      if (lists_.contains(v) && !kind_.directed) lists_[v].erase(u);
      break;
    case Change::kRemoveVertex:
      lists_.erase(u);
      for (auto& list : lists_) list.second.erase(u);
      break;
  }
}

Status Model::SendTo(EdgeSink& sink) const {
  for (const auto& [u, list] : lists_) {
    Check(sink.AddVertex(u));
    for (const auto& [v, weight] : list) Check(sink.AddEdge(u, v, Length::Micros(weight)));
  }
  return {};
}

std::vector<std::string> Model::Keys() const {
  std::vector<std::string> keys;
  keys.reserve(lists_.size());
  for (const auto& list : lists_) keys.push_back(list.first);
  return keys;
}

uint64_t Model::CountEdges() const {
  uint64_t arcs = 0;
  for (const auto& list : lists_) arcs += list.second.size();
  return kind_.directed ? arcs : arcs / 2;
}

Model Model::Reversed() const {
  Model reversed(kind_);
  for (const auto& [u, list] : lists_) {
    reversed.lists_[u];
    for (const auto& [v, weight] : list) reversed.lists_[v][u] = weight;
  }
  return reversed;
}

Reach Model::From(const std::string& source) const {
  Reach reach;
  using Item = std::pair<uint64_t, std::string_view>;
  std::priority_queue<Item, std::vector<Item>, std::greater<>> queue;
  if (lists_.contains(source)) queue.emplace(0, source);
  while (!queue.empty()) {
    const auto [distance, u] = queue.top();
    queue.pop();
    const auto [place, fresh] = reach.emplace(u, distance);
    if (!fresh) continue;
    for (const auto& [v, weight] : lists_.at(place->first)) queue.emplace(distance + weight, v);
  }
  return reach;
}

Answer Model::Distance(const std::string& source, const std::string& target) const {
  if (!lists_.contains(source) || !lists_.contains(target)) return {Answer::kUnknown, {}};
  return AnswerIn(From(source), target);
}

std::set<std::string> Model::Behind(const Reach& reach, const std::string& start) const {
  std::set<std::string> found{start};
  for (std::vector<std::string> stack{start}; !stack.empty();) {
    const std::string u = stack.back();
    stack.pop_back();
    for (const auto& [v, weight] : lists_.at(u)) {
      if (reach.at(u) + weight == reach.at(v) && found.insert(v).second) stack.push_back(v);
    }
  }
  return found;
}

Answer AnswerIn(const Reach& reach, const std::string& target) {
  const auto found = reach.find(target);
  return found == reach.end() ? Answer() : Answer{Answer::kDistance, Length::Micros(found->second)};
}

Batch ToBatch(const std::vector<Change>& changes) {
  Batch batch;
  for (const Change& change : changes) BatchAccess::Append(batch, change);
  return batch;
}

Length RandomWeight(Random& random) {
  constexpr uint64_t kMicros[] = {0,         0,         100'000,   200'000,    300'000,
                                  1'000'000, 1'000'000, 2'000'000, 900'000'000};
  return Length::Micros(kMicros[random() % std::size(kMicros)]);
}

namespace {

// Gives `v` most of the edges of `original`, no lighter, and sometimes an edge to it too.
void Imitate(Model& model, int v, int original, Random& random) {
  const std::string name = std::to_string(original);
  const bool exactly = random() % 3 != 0;
  std::vector<Change> changes;
  const auto copy = [&](const Key& source, const Key& target, uint64_t micros) {
    if (!exactly && random() % 4 == 0) return;
    const uint64_t extra = exactly ? 0 : RandomWeight(random).micros();
    changes.push_back({Change::kInsertEdge, source, target, Length::Micros(micros + extra)});
  };
  for (const auto& [u, list] : model.lists()) {
    if (list.contains(name)) copy(u, v, list.at(name));
  }
  for (const auto& [w, micros] : model.lists().at(name)) copy(v, w, micros);
  if (random() % 2 == 0) {
    copy(v, original, 0);
    copy(original, v, 0);
  }
  for (const Change& change : changes) model.Apply(change);
}

}  // namespace

Model MakeGraph(Shape shape, Kind kind, int vertices, Random& random) {
  Model model(kind);
  const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
  const auto join = [&](int u, int v) {
    const int way = below(4);
    if (way != 0) model.Apply({Change::kInsertEdge, u, v, RandomWeight(random)});
    if (way != 1) model.Apply({Change::kInsertEdge, v, u, RandomWeight(random)});
  };
  const int side = static_cast<int>(std::sqrt(vertices));
  join(0, 0);
  for (int v = 1; v < vertices; ++v) {
    join(v, v);
    if (shape == Shape::kTree) join(v, below(v));
    if (shape == Shape::kPath || (shape == Shape::kGrid && v % side != 0)) join(v, v - 1);
    if (shape == Shape::kGrid && v >= side) join(v, v - side);
    if (shape == Shape::kStar) join(v, v % 16 == 0 ? below(v) : 0);
    if (shape == Shape::kCrawl && v % 2 == 0) Imitate(model, v, below(v), random);
    if (shape == Shape::kCrawl && v % 2 == 1) join(v, below(v));
    if (shape == Shape::kCrawl && v % 6 == 1) join(v, below(v));
    for (int i = 0; i < 2; ++i) {
      if (shape == Shape::kPowerLaw) join(v, below(below(v) + 1));
      if (shape == Shape::kIslands && v >= 5) join(v, v % 5 + 5 * below(v / 5));
    }
  }
  return model;
}

std::vector<Change> RandomChanges(const Model& model, size_t count, bool removals, Random& random) {
  std::vector<std::string> keys = model.Keys();
  const auto fresh = [&] {
    const uint64_t number = random() % 4000;
    return keys.emplace_back(number % 8 == 0 ? fmt::format("key {}", number)
                                             : std::to_string(number));
  };
  const auto any = [&] {
    return keys.empty() || random() % 16 == 0 ? fresh() : keys[random() % keys.size()];
  };
  std::vector<Change> changes;
  while (changes.size() < count) {
    // Changes in one batch often meet at a vertex, or at an edge.
    const std::string u =
        !changes.empty() && random() % 4 == 0 ? changes.back().source.ToString() : any();
    std::string neighbour = any();
    if (const auto list = model.lists().find(u);
        list != model.lists().end() && !list->second.empty()) {
      neighbour =
          std::next(list->second.begin(), static_cast<ptrdiff_t>(random() % list->second.size()))
              ->first;
    }
    const uint64_t choice = random() % (removals ? 20 : 9);
    if (choice == 0) changes.push_back({Change::kInsertVertex, fresh()});
    if (choice >= 1 && choice < 7)
      changes.push_back({Change::kInsertEdge, u, any(), RandomWeight(random)});
    if (choice == 18) changes.push_back({Change::kSetWeight, u, neighbour, RandomWeight(random)});
    if (choice >= 9 && choice < 18) changes.push_back({Change::kRemoveEdge, u, neighbour});
    if (choice >= 7 && choice < 12)
      changes.push_back({Change::kInsertEdge, u, neighbour, RandomWeight(random)});
    if (choice == 19) changes.push_back({Change::kRemoveVertex, u});
  }
  return changes;
}

}  // namespace rockhop::test
