#include "engine/graph/lists/list_page.h"

#include <algorithm>
#include <cstring>

#include "engine/graph/lists/stored_lists.h"

namespace rockhop {

ListPage& ListPage::Make(PageBuffer& buffer, size_t words, bool weighted) {
  // The cache allots whole lines of 64 bytes. The rest of the last is room for insertions.
  const size_t word_bytes = sizeof(Vertex) + (weighted ? sizeof(Distance) : 0);
  buffer.resize(RoundUp(sizeof(ListPage) + RoundUp(words + 1, 2) * word_bytes, 64));
  const size_t capacity = (buffer.size() - sizeof(ListPage)) / word_bytes / 2 * 2;
  auto* page = new (buffer.data()) ListPage();
  page->shape_ = static_cast<uint32_t>(capacity << 1) | (weighted ? 1 : 0);
  return *page;
}

ListPage& ListPage::CopyTo(PageBuffer& buffer, size_t words) const {
  ListPage& copy = Make(buffer, used() + words, weighted());
  std::copy_n(slots_, kVertices + 1, copy.slots_);
  std::copy_n(this->words(), used(), copy.words());
  if (weighted()) std::copy_n(weights(), used(), copy.weights());
  return copy;
}

void ListPage::Splice(uint32_t slot, size_t position, size_t count, Arcs added) {
  ROCKHOP_ASSERT(position + count <= Words(slot).size());
  ROCKHOP_ASSERT(used() - count + added.size() <= capacity());
  const size_t at = Start(slot) + position;
  const size_t behind = used() - at - count;
  if (behind > 0)
    std::memmove(words() + at + added.size(), words() + at + count, behind * sizeof(Vertex));
  std::copy(added.heads.begin(), added.heads.end(), words() + at);
  if (weighted()) {
    std::memmove(weights() + at + added.size(), weights() + at + count, behind * sizeof(Distance));
    for (size_t i = 0; i < added.size(); ++i) {
      weights()[at + i] = added.weights != nullptr ? added.weights[i] : 0;
    }
  }
  const auto shift = static_cast<uint32_t>(added.size() - count) << kFlagBits;
  for (uint32_t later = slot + 1; later <= kVertices; ++later) slots_[later] += shift;
}

void ListPage::Encode(std::string& out) const {
  uint32_t present_mask = 0;
  uint32_t hub_mask = 0;
  uint32_t sizes[kVertices];
  for (uint32_t slot = 0; slot < kVertices; ++slot) {
    present_mask |= (present(slot) ? 1U : 0U) << slot;
    hub_mask |= (hub(slot) ? 1U : 0U) << slot;
    sizes[slot] = Start(slot + 1) - Start(slot);
  }
  if (present_mask == 0 && used() == 0) return;
  PutFixed(out, present_mask);
  PutVarint(out, hub_mask);
  PutPacked(out, sizes);
  PutPacked(out, {words(), used()});
  if (weighted()) PutPacked(out, {weights(), used()});
}

ListPage& ListPage::Decode(std::string_view bytes, const Limits& limits, PageBuffer& buffer) {
  const StoredLists stored(bytes, limits.weighted);
  ListPage& page = Make(buffer, stored.total(), limits.weighted);
  for (uint32_t slot = 0; slot < kVertices; ++slot) {
    page.slots_[slot] = stored.starts[slot] << kFlagBits | (stored.present >> slot & 1) * kPresent |
                        (stored.hubs >> slot & 1) * kHub;
  }
  page.slots_[kVertices] = stored.total() << kFlagBits;
  stored.words.Unpack(0, {page.words(), stored.total()});
  if (limits.weighted) stored.weights.Unpack(0, {page.weights(), stored.total()});
  RequireSoundLists(page.Sound(limits));
  return page;
}

// Whether following the page stays inside the graph, and no slot is one word over and over.
bool ListPage::Sound(const Limits& limits) const {
  const auto below = [](auto* first, size_t count, uint64_t limit) {
    std::remove_cvref_t<decltype(*first)> most = 0;
    for (size_t i = 0; i < count; ++i) most = std::max(most, first[i]);
    return count == 0 || most < limit;
  };
  size_t checked = 0;
  for (uint32_t slot = 0; slot < kVertices; ++slot) {
    const std::span<const uint32_t> list = Words(slot);
    if (!hub(slot)) {
      if (list.size() > kMaxChunk || (list.size() > 1 && list.front() >= list.back())) return false;
      continue;
    }
    const HubDirectory directory(list);
    if (list.size() % 2 == 0 || directory.chunks() == 0) return false;
    if (directory.chunks() > 1 && directory.chunk(0) == directory.chunk(1)) return false;
    for (size_t i = 0; i < directory.chunks(); ++i) {
      if (directory.chunk(i) >= limits.chunks) return false;
    }
    if (!below(words() + checked, Start(slot) - checked, limits.slots)) return false;
    checked = Start(slot + 1);
  }
  return below(words() + checked, used() - checked, limits.slots) &&
         (!weighted() || below(weights(), used(), limits.heaviest + 1));
}

}  // namespace rockhop
