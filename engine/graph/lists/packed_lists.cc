#include "engine/graph/lists/packed_lists.h"

#include <algorithm>

namespace rockhop {

bool PackedLists::Make(const StoredLists& stored, PageBuffer& buffer) {
  const PackedColumn& words = stored.words;
  if (stored.total() > UINT16_MAX) return false;
  RequireSoundLists(words.width() <= 32 && !words.scaled());
  buffer.resize(sizeof(PackedLists) + words.bytes().size() + stored.weight_bytes.size() +
                sizeof(uint64_t));
  auto* page = new (buffer.data()) PackedLists();
  page->present_ = stored.present;
  page->hubs_ = stored.hubs;
  page->base_ = static_cast<uint32_t>(words.base());
  page->weight_bytes_ = static_cast<uint32_t>(stored.weight_bytes.size());
  page->width_ = static_cast<uint16_t>(words.width());
  std::ranges::copy(stored.starts, page->starts_);
  char* next = std::ranges::copy(words.bytes(), buffer.data() + sizeof(PackedLists)).out;
  next = std::ranges::copy(stored.weight_bytes, next).out;
  std::fill_n(next, sizeof(uint64_t), 0);
  return true;
}

uint64_t PackedLists::Degree(uint32_t slot) const {
  if (!hub(slot)) return size(slot);
  RequireSoundLists(size(slot) > 0);
  return Word(starts_[slot]);
}

Arcs PackedLists::Unpack(uint32_t slot, const ListPage::Limits& limits, ArcsBuffer& buffer) const {
  const size_t count = size(slot);
  if (count == 0) return {};
  RequireSoundLists(count <= Arcs::kMaxSize);
  const uint64_t width = width_;
  const uint64_t mask = (uint64_t{1} << width) - 1;
  const uint32_t base = base_;
  Vertex most = 0;
  for (uint64_t i = 0, bit = starts_[slot] * width; i < count; ++i, bit += width) {
    buffer.heads[i] = base + static_cast<uint32_t>(LoadBits(bits(), bit, mask));
    most = std::max(most, buffer.heads[i]);
  }
  RequireSoundLists(most < limits.slots);
  if (!limits.weighted) return {{buffer.heads, count}, nullptr};

  const uint64_t total = starts_[ListPage::kVertices];
  Decoder in({bits() + DivideUp(total * width, 8), weight_bytes_}, "a column of weights");
  const std::span weights(buffer.weights, count);
  const PackedColumn column(in, total);
  column.Unpack(starts_[slot], weights);
  RequireSoundLists(column.IsSurelyWithin(limits.heaviest) ||
                    std::ranges::max(weights) <= limits.heaviest);
  return {{buffer.heads, count}, buffer.weights};
}

size_t PackedLists::FindChunk(uint32_t slot, Vertex head) const {
  const auto least = [&](size_t i) { return Word(starts_[slot] + HubDirectory::Position(i)); };
  return HubDirectory::Find(size(slot) / 2, least, head);
}

uint32_t PackedLists::Chunk(uint32_t slot, size_t index, const ListPage::Limits& limits) const {
  const size_t position = HubDirectory::Position(index) + 1;
  RequireSoundLists(position < size(slot));
  const uint32_t chunk = Word(starts_[slot] + position);
  RequireSoundLists(chunk < limits.chunks);
  return chunk;
}

}  // namespace rockhop
