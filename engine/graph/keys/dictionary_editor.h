#ifndef ROCKHOP_ENGINE_GRAPH_KEYS_DICTIONARY_EDITOR_H_
#define ROCKHOP_ENGINE_GRAPH_KEYS_DICTIONARY_EDITOR_H_

#include "engine/graph/graph_writer.h"
#include "engine/graph/keys/dictionary.h"

namespace rockhop {

// Adds keys to a draft.
class DictionaryEditor : private Dictionary {
 public:
  explicit DictionaryEditor(GraphWriter& writer)
      : Dictionary(writer.pages()), writer_(writer), info_(writer.info()) {}

  // Numbers a key that Find does not know, and raises GraphInfo::slots above that number.
  Vertex Add(const Key& key);

 private:
  // The page, dirty and with room for `bytes` more.
  BytePage& Edit(PageId page, size_t bytes);
  void SetBucket(uint32_t number, std::span<const uint64_t> entries);
  void AddBucket();

  GraphWriter& writer_;
  GraphInfo& info_;
  PageBuffer buffer_;
  std::string name_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_KEYS_DICTIONARY_EDITOR_H_
