// Numbers arbitrary keys out of core, by sorting.
//
// Edges arrive in chunks. A chunk numbers its own keys in a table, keeps its edges in those local
// numbers, and writes its keys as a sorted run. Merging the runs gives every key its rank among
// all keys, which is its vertex number, and tells each chunk how to translate its edges.

#ifndef ROCKHOP_ENGINE_LOAD_KEY_NUMBERING_H_
#define ROCKHOP_ENGINE_LOAD_KEY_NUMBERING_H_

#include <optional>
#include <string>
#include <vector>

#include "engine/load/arc_sorter.h"
#include "engine/load/dictionary_writer.h"
#include "engine/store/key_table.h"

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

 private:
  struct Chunk {
    uint64_t run_begin;  // In runs_.
    uint64_t run_end;
    uint64_t keys;
    uint64_t edges;
  };

  uint32_t Intern(const Key& key);
  void CloseChunk();

  bool weighted_;
  Workspace work_;
  KeyTable table_;
  std::string encoded_;
  uint64_t chunk_edges_ = 0;
  std::vector<Chunk> chunks_;
  Spool runs_;     // Each key after its length in two bytes.
  Spool numbers_;  // For each chunk: its edges' ends and weights, then its keys' order.
  SpoolWriter<uint32_t> number_writer_;
  std::optional<Sorter<uint64_t>> ranks_;  // A chunk's index, above the rank of one of its keys.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_KEY_NUMBERING_H_
