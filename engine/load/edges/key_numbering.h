// Numbers arbitrary keys out of core, by sorting.
//
// Edges arrive in chunks. A chunk numbers its own keys, keeps its edges in those local numbers, and
// writes its keys as sorted runs. Merging the runs gives every key its rank among all keys, which
// is its vertex number, and tells each chunk how to translate its edges. Within a chunk each thread
// has a shard of the keys, by their hash, with a table and a run of its own.

#ifndef ROCKHOP_ENGINE_LOAD_EDGES_KEY_NUMBERING_H_
#define ROCKHOP_ENGINE_LOAD_EDGES_KEY_NUMBERING_H_

#include <optional>
#include <string>
#include <vector>

#include "engine/load/edges/arc_sorter.h"
#include "engine/load/edges/dictionary_writer.h"
#include "engine/load/edges/key_runs.h"

namespace rockhop {

// Takes half of the workspace's memory.
class KeyNumbering {
 public:
  KeyNumbering(bool weighted, const Workspace& work);

  void Add(const Key& source, const Key& target, Distance weight);
  // Writes the dictionary and returns the number of keys.
  uint64_t Number(DictionaryWriter& dictionary);
  // After Number: passes on the edges in vertex numbers.
  void Translate(ArcSorter& arcs);

  // The scratch bytes that it has on disk until Number, and those until Translate.
  uint64_t run_bytes() const { return runs_.disk_bytes(); }
  uint64_t edge_bytes() const { return numbers_.disk_bytes(); }

 private:
  struct alignas(64) Shard {
    KeyTable table;
    std::vector<HashedKey> waiting;
    std::vector<uint32_t> numbers;  // Of those.
  };

  struct Chunk {
    uint64_t edges;
    std::vector<uint32_t> keys;  // By shard.
  };

  void AddKey(const Key& key);
  void NumberWaiting();
  void CloseChunk();
  uint32_t LocalNumber(size_t shard, uint32_t number) const {
    return static_cast<uint32_t>(number * shards_.size() + shard);
  }

  bool weighted_;
  Workspace work_;
  std::vector<Shard> shards_;

  // The edges that wait to be numbered. The bytes never move.
  size_t batch_bytes_;
  std::string waiting_bytes_;
  std::vector<uint8_t> waiting_shards_;  // For each end.
  std::vector<Distance> waiting_weights_;

  uint64_t chunk_edges_ = 0;
  std::vector<Chunk> chunks_;
  KeyRuns runs_;
  Spool numbers_;  // For each chunk: its edges' ends and weights, then its shards' orders of keys.
  SpoolWriter<uint32_t> number_writer_;
  std::optional<Sorter<uint64_t>> ranks_;  // A run's index, above the rank of one of its keys.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_EDGES_KEY_NUMBERING_H_
