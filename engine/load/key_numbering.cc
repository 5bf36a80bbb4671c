#include "engine/load/key_numbering.h"

#include <algorithm>

#include "engine/base/coding.h"

namespace rockhop {
namespace {

// Reads the keys of one run in order.
class RunReader {
 public:
  RunReader(const Spool& runs, uint64_t begin, uint64_t end, size_t buffer_bytes)
      : window_(runs, buffer_bytes), next_(begin), end_(end) {}

  std::string_view key() const { return key_; }
  bool Advance() {
    if (next_ == end_) return false;
    const size_t size = LoadFixed<uint16_t>(window_.Get(next_, 2));
    key_ = {window_.Get(next_ + 2, size), size};
    next_ += 2 + size;
    return true;
  }

 private:
  SpoolWindow<char> window_;
  uint64_t next_;
  uint64_t end_;
  std::string_view key_;
};

}  // namespace

KeyNumbering::KeyNumbering(bool weighted, const Workspace& work)
    : weighted_(weighted),
      work_(work),
      runs_(work.space, work.memory / 16),
      numbers_(work.space, work.memory / 16),
      number_writer_(numbers_) {}

uint32_t KeyNumbering::Intern(const Key& key) {
  EncodeKey(key, encoded_);
  return table_.Intern(encoded_);
}

void KeyNumbering::Add(const Key& source, const Key& target, Distance weight) {
  number_writer_.Push(Intern(source));
  number_writer_.Push(Intern(target));
  if (weighted_) {
    number_writer_.Push(static_cast<uint32_t>(weight));
    number_writer_.Push(static_cast<uint32_t>(weight >> 32));
  }
  ++chunk_edges_;
  // The table's next growth can double it.
  if (table_.used_bytes() > std::min(work_.memory / 6, 4096 * kMiB)) CloseChunk();
}

void KeyNumbering::CloseChunk() {
  const uint64_t begin = runs_.size();
  std::string run;
  for (const uint32_t local : table_.Sorted()) {
    number_writer_.Push(local);
    PutFixed(run, static_cast<uint16_t>(table_[local].size()));
    run.append(table_[local]);
    if (run.size() < 64 * kKiB) continue;
    runs_.Append(run.data(), run.size());
    run.clear();
  }
  runs_.Append(run.data(), run.size());
  chunks_.push_back({begin, runs_.size(), table_.size(), std::exchange(chunk_edges_, 0)});
  table_ = KeyTable();
}

uint64_t KeyNumbering::Number(DictionaryWriter& dictionary) {
  CloseChunk();
  number_writer_.Flush();
  constexpr size_t kLeastBuffer = 256;
  const size_t buffer_bytes = std::min(64 * kKiB, work_.memory / 2 / chunks_.size());
  if (buffer_bytes < kLeastBuffer) {
    Fail(Code::kMemoryBudget, "there are too many keys to number in this budget; double --memory");
  }
  std::vector<RunReader> readers;
  readers.reserve(chunks_.size());
  std::vector<uint32_t> heap;
  uint64_t total = 0;
  for (const Chunk& chunk : chunks_) {
    readers.emplace_back(runs_, chunk.run_begin, chunk.run_end, buffer_bytes);
    if (readers.back().Advance()) heap.push_back(static_cast<uint32_t>(readers.size() - 1));
    total += chunk.keys;
  }
  const auto later = [&](uint32_t a, uint32_t b) { return readers[a].key() > readers[b].key(); };
  std::make_heap(heap.begin(), heap.end(), later);

  work_.reporter->Begin("numbering keys", total);
  ranks_.emplace(work_.space, work_.memory / 4, work_.threads);
  constexpr uint64_t kReportEvery = 65536;
  std::string last;
  uint64_t count = 0;
  while (!heap.empty()) {
    std::pop_heap(heap.begin(), heap.end(), later);
    RunReader& reader = readers[heap.back()];
    if (reader.key() != last) {
      if (count == kMaxVertices)
        Fail(Code::kOverflow, "the graph has more than the limit of {} vertices", kMaxVertices);
      last = reader.key();
      dictionary.Add(last);
      ++count;
    }
    ranks_->Push(uint64_t{heap.back()} << 32 | (count - 1));
    if (ranks_->size() % kReportEvery == 0) work_.reporter->Advance(kReportEvery);
    if (reader.Advance()) {
      std::push_heap(heap.begin(), heap.end(), later);
    } else {
      heap.pop_back();
    }
  }
  runs_.Clear();
  return count;
}

void KeyNumbering::Translate(ArcSorter& arcs) {
  work_.reporter->Begin("numbering edges", chunks_.size());
  SortedCursor<uint64_t> rank(*ranks_);
  SpoolWindow<uint32_t> numbers(numbers_, 64 * kKiB);
  const size_t edge_words = weighted_ ? 4 : 2;
  Buffer<Vertex> vertices;
  uint64_t at = 0;
  for (const Chunk& chunk : chunks_) {
    const uint64_t order = at + chunk.edges * edge_words;
    vertices.resize(chunk.keys);
    for (uint64_t i = 0; i < chunk.keys; ++i, rank.Advance()) {
      vertices[*numbers.Get(order + i, 1)] = static_cast<Vertex>(*rank);
    }
    for (; at < order; at += edge_words) {
      const uint32_t* edge = numbers.Get(at, edge_words);
      arcs.Add(vertices[edge[0]], vertices[edge[1]], weighted_ ? LoadFixed<Distance>(edge + 2) : 1);
    }
    at += chunk.keys;
    work_.reporter->Advance(1);
  }
}

}  // namespace rockhop
