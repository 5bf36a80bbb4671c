#include "engine/load/edges/key_numbering.h"

#include <algorithm>

#include "engine/base/process/machine.h"

namespace rockhop {
namespace {

constexpr size_t kMostShards = 16;
constexpr size_t kMemoryPerShard = 16 * kMiB;
constexpr size_t kMostBatchBytes = 2 * kMiB;
constexpr size_t kBytesPerWaitingKey = sizeof(HashedKey) + sizeof(uint32_t) + 1;
constexpr size_t kLeastKeysPerThread = 2048;
// Local numbers must fit in 32 bits.
constexpr size_t kMostChunkBytes = 4096 * kMiB;

}  // namespace

KeyNumbering::KeyNumbering(bool weighted, const Workspace& work)
    : weighted_(weighted),
      work_(work),
      shards_(std::clamp<size_t>(work.memory / kMemoryPerShard, 1,
                                 std::min<size_t>(work.threads, kMostShards))),
      batch_bytes_(std::min(work.memory / 32, kMostBatchBytes)),
      runs_(work.space, work.memory / 32),
      numbers_(work.space, work.memory / 16),
      number_writer_(numbers_) {
  waiting_bytes_.reserve(batch_bytes_ + 2 * (1 + Key::kMaxBytes));
}

inline void KeyNumbering::AddKey(const Key& key) {
  const size_t start = waiting_bytes_.size();
  AppendEncodedKey(key, waiting_bytes_);
  const std::string_view bytes = std::string_view(waiting_bytes_).substr(start);
  const uint64_t hash = Hash(bytes);
  const size_t shard = (hash & UINT32_MAX) * shards_.size() >> 32;
  shards_[shard].waiting.push_back({bytes, hash});
  waiting_shards_.push_back(static_cast<uint8_t>(shard));
}

void KeyNumbering::Add(const Key& source, const Key& target, Distance weight) {
  AddKey(source);
  AddKey(target);
  if (weighted_) waiting_weights_.push_back(weight);
  if (waiting_bytes_.size() + waiting_shards_.size() * kBytesPerWaitingKey < batch_bytes_) return;
  NumberWaiting();
  size_t used = 0;
  for (const Shard& shard : shards_) used += shard.table.used_bytes();
  // Growing or sorting takes up to two thirds as much again.
  if (used > std::min(work_.memory / 5, kMostChunkBytes)) CloseChunk();
}

void KeyNumbering::NumberWaiting() {
  const size_t threads =
      std::clamp<size_t>(waiting_shards_.size() / kLeastKeysPerThread, 1, shards_.size());
  RunInParallel(threads, [&](size_t part) {
    for (size_t i = part; i < shards_.size(); i += threads) {
      shards_[i].numbers.clear();
      shards_[i].table.InternAll(shards_[i].waiting, shards_[i].numbers);
      shards_[i].waiting.clear();
    }
  });
  size_t taken[kMostShards] = {};
  for (size_t edge = 0; edge < waiting_shards_.size() / 2; ++edge) {
    for (const size_t shard : {waiting_shards_[2 * edge], waiting_shards_[2 * edge + 1]}) {
      number_writer_.Push(LocalNumber(shard, shards_[shard].numbers[taken[shard]++]));
    }
    if (!weighted_) continue;
    number_writer_.Push(static_cast<uint32_t>(waiting_weights_[edge]));
    number_writer_.Push(static_cast<uint32_t>(waiting_weights_[edge] >> 32));
  }
  chunk_edges_ += waiting_shards_.size() / 2;
  waiting_bytes_.clear();
  waiting_shards_.clear();
  waiting_weights_.clear();
}

void KeyNumbering::CloseChunk() {
  std::vector<Buffer<uint32_t>> orders(shards_.size());
  RunInParallel(shards_.size(), [&](size_t shard) {
    KeyTable& table = shards_[shard].table;
    orders[shard] = table.Sorted();
    runs_.Write(chunks_.size() * shards_.size() + shard, table, orders[shard]);
    table.Clear();
  });
  Chunk& chunk = chunks_.emplace_back(Chunk{std::exchange(chunk_edges_, 0), {}});
  for (const Buffer<uint32_t>& order : orders) {
    chunk.keys.push_back(static_cast<uint32_t>(order.size()));
    for (const uint32_t number : order) number_writer_.Push(number);
  }
}

uint64_t KeyNumbering::Number(DictionaryWriter& dictionary) {
  NumberWaiting();
  CloseChunk();
  number_writer_.Flush();
  for (Shard& shard : shards_) shard = Shard();

  work_.reporter->Begin("numbering keys", runs_.keys());
  ranks_.emplace(work_.space, work_.memory / 4, work_.threads, work_.Poller());
  constexpr uint64_t kReportEvery = 65536;
  runs_.Merge(work_.memory / 2, [&](uint32_t run, std::string_view key, bool repeated) {
    if (!repeated) {
      if (dictionary.size() == kMaxVertices)
        Fail(Code::kOverflow, "the graph has more than the limit of {} vertices", kMaxVertices);
      dictionary.Add(key);
    }
    ranks_->Push(uint64_t{run} << 32 | (dictionary.size() - 1));
    if (ranks_->size() % kReportEvery == 0) work_.reporter->Advance(kReportEvery);
  });
  work_.reporter->Advance(ranks_->size() % kReportEvery);
  return dictionary.size();
}

void KeyNumbering::Translate(ArcSorter& arcs) {
  constexpr uint64_t kReportEvery = 65536;
  uint64_t edges = 0;
  for (const Chunk& chunk : chunks_) edges += chunk.edges;
  work_.reporter->Begin("numbering edges", edges);
  SortedCursor<uint64_t> rank(*ranks_);
  SpoolWindow<uint32_t> numbers(numbers_, 64 * kKiB);
  const size_t edge_words = weighted_ ? 4 : 2;
  Buffer<Vertex> vertices;
  uint64_t at = 0;
  for (const Chunk& chunk : chunks_) {
    uint64_t order = at + chunk.edges * edge_words;
    vertices.resize(std::ranges::max(chunk.keys) * shards_.size());
    for (size_t shard = 0; shard < shards_.size(); ++shard) {
      for (uint32_t i = 0; i < chunk.keys[shard]; ++i, rank.Advance()) {
        vertices[LocalNumber(shard, *numbers.Get(order++, 1))] = static_cast<Vertex>(*rank);
      }
    }
    for (uint64_t done = 1; done <= chunk.edges; ++done, at += edge_words) {
      const uint32_t* edge = numbers.Get(at, edge_words);
      arcs.Add(vertices[edge[0]], vertices[edge[1]], weighted_ ? LoadFixed<Distance>(edge + 2) : 1);
      if (done % kReportEvery == 0) work_.reporter->Advance(kReportEvery);
    }
    work_.reporter->Advance(chunk.edges % kReportEvery);
    at = order;
  }
}

}  // namespace rockhop
