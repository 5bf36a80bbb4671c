// IncPLL (Akiba, Iwata and Yoshida, WWW 2014): pruned 2-hop labels in the order of degree. An
// insertion resumes the pruned BFS of each hub of either end at the other, and leaves outdated
// entries. It has no bit-parallel labels, which would make its labels smaller.

#include <algorithm>

#include "bench/measure.h"
#include "bench/methods.h"

namespace rockhop::bench {
namespace {

class IncPll final : public Method {
 public:
  explicit IncPll(PlainGraph graph)
      : graph_(std::move(graph)),
        hubs_(graph_.ByDegree()),
        labels_(graph_.size()),
        via_(graph_.size(), kUnreached),
        seen_(graph_.size()) {}

  bool Build(double seconds) {
    for (uint32_t rank = 0; rank < graph_.size() && seconds > 0; ++rank)
      seconds -= Seconds([&] { Resume(rank, hubs_[rank], 0); });
    return seconds > 0;
  }

  void Insert(Pair edge) override {
    graph_.Insert(edge);
    std::vector<std::pair<Entry, uint32_t>> resumed;
    for (const Entry& entry : labels_[edge.source]) resumed.emplace_back(entry, edge.target);
    for (const Entry& entry : labels_[edge.target]) resumed.emplace_back(entry, edge.source);
    std::sort(resumed.begin(), resumed.end());
    for (const auto& [entry, v] : resumed) Resume(entry.first, v, entry.second + 1);
  }

  uint32_t Distance(Pair pair) override {
    uint32_t best = kUnreached;
    const Label& a = labels_[pair.source];
    const Label& b = labels_[pair.target];
    for (size_t i = 0, j = 0; i < a.size() && j < b.size();) {
      const uint32_t hub = std::min(a[i].first, b[j].first);
      if (a[i].first == b[j].first) best = std::min(best, a[i].second + b[j].second);
      i += a[i].first == hub ? 1 : 0;
      j += b[j].first == hub ? 1 : 0;
    }
    return best;
  }

  // As its authors count it: four bytes for a hub and one for a distance.
  uint64_t LabelBytes() override {
    uint64_t entries = 0;
    for (const Label& label : labels_) entries += label.size();
    return 5 * entries;
  }

 private:
  using Entry = std::pair<uint32_t, uint32_t>;  // A hub's rank, and the distance to it.
  using Label = std::vector<Entry>;

  // Whether hubs up to `rank` already give `v` this distance from that hub.
  bool Known(uint32_t rank, uint32_t v, uint32_t distance) const {
    for (const auto& [hub, to_hub] : labels_[v]) {
      if (hub > rank) break;
      if (via_[hub] + to_hub <= distance) return true;
    }
    return false;
  }

  void Resume(uint32_t rank, uint32_t start, uint32_t distance) {
    for (const auto& [hub, to_hub] : labels_[hubs_[rank]]) via_[hub] = to_hub;
    queue_.assign(1, {start, distance});
    seen_[start] = 1;
    for (size_t i = 0; i < queue_.size(); ++i) {
      const auto [v, depth] = queue_[i];
      if (Known(rank, v, depth)) continue;
      Label& label = labels_[v];
      const auto place = std::lower_bound(label.begin(), label.end(), Entry(rank, 0));
      if (place != label.end() && place->first == rank) {
        place->second = depth;
      } else {
        label.emplace(place, rank, depth);
      }
      for (const uint32_t w : graph_.lists[v]) {
        if (std::exchange(seen_[w], 1) == 0) queue_.emplace_back(w, depth + 1);
      }
    }
    for (const auto& item : queue_) seen_[item.first] = 0;
    for (const Entry& entry : labels_[hubs_[rank]]) via_[entry.first] = kUnreached;
  }

  PlainGraph graph_;
  std::vector<uint32_t> hubs_;
  std::vector<Label> labels_;
  std::vector<uint32_t> via_;
  std::vector<uint8_t> seen_;
  std::vector<std::pair<uint32_t, uint32_t>> queue_;
};

}  // namespace

std::unique_ptr<Method> MakeIncPll(const PlainGraph& graph, double seconds) {
  auto method = std::make_unique<IncPll>(graph);
  return method->Build(seconds) ? std::move(method) : nullptr;
}

}  // namespace rockhop::bench
