#include "bench/streamed_bfs.h"

#include <algorithm>

#include "engine/base/error.h"

namespace rockhop::bench {

Status StreamedBfs::AddEdges(std::span<const IntegerEdge> edges) {
  for (const auto [source, target] : edges) {
    slots_ = std::max({slots_, source + 1, target + 1});
    writer_.Push({static_cast<uint32_t>(source), static_cast<uint32_t>(target)});
  }
  return {};
}

Status StreamedBfs::AddEdge(const Key& source, const Key& target, Length /*weight*/) {
  const IntegerEdge edge{source.integer(), target.integer()};
  return AddEdges({&edge, 1});
}

// Returns whether the level has a vertex.
bool StreamedBfs::AddLevel(Buffer<Reached>& reached) const {
  constexpr uint64_t kBlockBytes = 256 * kKiB;
  std::vector<Edge> block;
  for (uint64_t at = 0; at < edges_.size(); at += kBlockBytes) {
    block.resize(std::min(kBlockBytes, edges_.size() - at) / sizeof(Edge));
    edges_.Read(at, block.data(), block.size() * sizeof(Edge));
    for (const auto [u, v] : block) {
      reached[u].in_level |= reached[v].before_level;
      reached[v].in_level |= reached[u].before_level;
    }
  }
  bool grown = false;
  for (Reached& bits : reached) {
    grown = grown || (bits.in_level & ~bits.before_level) != 0;
    bits.before_level |= bits.in_level;
  }
  return grown;
}

std::vector<Answer> StreamedBfs::Distances(std::span<const IntegerEdge> pairs) {
  writer_.Flush();
  Buffer<Reached> reached(slots_, Reached{0, 0});
  for (size_t i = 0; i < pairs.size(); ++i) {
    reached.at(pairs[i].source).before_level |= uint32_t{1} << i % kMostSources;
  }
  std::vector<Answer> answers(pairs.size(), Answer{Answer::kNoPath, {}});
  size_t left = pairs.size();
  for (uint64_t depth = 0;; ++depth) {
    for (size_t i = 0; i < pairs.size(); ++i) {
      const bool found = (reached.at(pairs[i].target).before_level >> i % kMostSources & 1) != 0;
      if (!found || answers[i].kind == Answer::kDistance) continue;
      answers[i] = {Answer::kDistance, Length::Units(depth)};
      --left;
    }
    if (left == 0 || !AddLevel(reached)) return answers;
  }
}

}  // namespace rockhop::bench
