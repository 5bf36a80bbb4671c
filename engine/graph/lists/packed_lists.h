#ifndef ROCKHOP_ENGINE_GRAPH_LISTS_PACKED_LISTS_H_
#define ROCKHOP_ENGINE_GRAPH_LISTS_PACKED_LISTS_H_

#include <string_view>

#include "engine/graph/lists/stored_lists.h"

namespace rockhop {

// Room for one piece of a list.
struct ArcsBuffer {
  Vertex heads[Arcs::kMaxSize];
  Distance weights[Arcs::kMaxSize];
};

// A page of lists in the cache, whose columns are still packed. This header leads straight to any
// one list, and is followed by the bits of the words and then by the column of weights.
class PackedLists {
 public:
  // Makes `buffer` such a page. Returns false if it has too many words, as only the largest hubs
  // give.
  static bool Make(const StoredLists& stored, PageBuffer& buffer);
  // Of bytes that Make has made, or of none for a page without vertices.
  static const PackedLists& At(std::string_view bytes) {
    static constexpr PackedLists kEmpty{};
    return bytes.empty() ? kEmpty : *reinterpret_cast<const PackedLists*>(bytes.data());
  }

  bool present(uint32_t slot) const { return (present_ >> slot & 1) != 0; }
  bool hub(uint32_t slot) const { return (hubs_ >> slot & 1) != 0; }
  uint32_t size(uint32_t slot) const { return starts_[slot + 1] - starts_[slot]; }
  const void* SlotAddress(uint32_t slot) const { return &starts_[slot]; }
  std::span<const char> BytesOf(uint32_t slot) const {
    return {bits() + starts_[slot] * width_ / 8, size(slot) * width_ / 8};
  }

  // These throw Code::kCorruption.

  uint64_t Degree(uint32_t slot) const;
  // For a slot that is no hub.
  Arcs Unpack(uint32_t slot, const ListPage::Limits& limits, ArcsBuffer& buffer) const;
  // For a hub: the index of the chunk where `head` is or belongs.
  size_t FindChunk(uint32_t slot, Vertex head) const;
  // For a hub, which has size(slot) / 2 of them.
  uint32_t Chunk(uint32_t slot, size_t index, const ListPage::Limits& limits) const;

 private:
  const char* bits() const { return reinterpret_cast<const char*>(this + 1); }
  // The page ends in padding, so that any word can be loaded with eight bytes.
  uint32_t Word(size_t index) const {
    return base_ +
           static_cast<uint32_t>(LoadBits(bits(), index * width_, (uint64_t{1} << width_) - 1));
  }

  uint32_t present_ = 0;
  uint32_t hubs_ = 0;
  uint32_t base_ = 0;
  uint32_t weight_bytes_ = 0;
  uint16_t width_ = 0;
  uint16_t starts_[ListPage::kVertices + 1] = {};
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LISTS_PACKED_LISTS_H_
