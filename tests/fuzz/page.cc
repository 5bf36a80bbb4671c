// Any bytes must decode as a page or a description, or be refused as corrupt. What decodes must be
// safe to use, and must encode to bytes that decode the same.

#include "engine/base/error.h"
#include "engine/graph/hierarchy/number_page.h"
#include "engine/graph/keys/key_pages.h"
#include "engine/graph/keys/key_table.h"
#include "engine/graph/labels/label_page.h"
#include "engine/graph/lists/list_page.h"
#include "engine/graph/lists/packed_lists.h"
#include "engine/graph/meta.h"

namespace rockhop {
namespace {

template <class Recode>
void ExpectStable(std::string_view bytes, Recode recode) {
  const Result<std::string> once = Guard([&] { return recode(bytes); });
  if (once.ok() ? recode(*once) != *once : once.status().code() != Code::kCorruption) std::abort();
}

constexpr uint64_t kSlots = 100000;
constexpr uint64_t kChunksStored = 100;

// Reads each list of a page that stays packed, and holds it to `page` if that is given.
void ReadPacked(std::string_view bytes, const ListPage::Limits& limits, const ListPage* page) {
  PageBuffer buffer;
  if (bytes.empty() || !PackedLists::Make({bytes, limits.weighted}, buffer)) return;
  const PackedLists& packed = PackedLists::At({buffer.data(), buffer.size()});
  for (uint32_t slot = 0; slot < ListPage::kVertices; ++slot) {
    const uint64_t degree = packed.Degree(slot);
    if (page != nullptr && degree != page->Degree(slot)) std::abort();
    if (packed.hub(slot)) {
      if (packed.Chunk(slot, 0, limits) >= limits.chunks) std::abort();
      continue;
    }
    ArcsBuffer room;
    const Arcs arcs = packed.Unpack(slot, limits, room);
    if (page != nullptr && !std::ranges::equal(arcs.heads, page->Words(slot))) std::abort();
  }
}

std::string RecodeLists(std::string_view bytes, const ListPage::Limits& limits) {
  static_cast<void>(Guard([&] { ReadPacked(bytes, limits, nullptr); }));
  PageBuffer buffer;
  const ListPage& page = ListPage::Decode(bytes, limits, buffer);
  for (uint32_t slot = 0; slot < ListPage::kVertices; ++slot) {
    const HubDirectory directory(page.Words(slot));
    if (page.hub(slot) && directory.chunk(directory.Find(500)) >= kChunksStored) std::abort();
    for (const Vertex head : page.Words(slot)) {
      if (!page.hub(slot) && head >= kSlots) std::abort();
    }
  }
  ReadPacked(bytes, limits, &page);
  std::string out;
  page.Encode(out);
  return out;
}

std::string RecodeNumbers(std::string_view bytes) {
  PageBuffer buffer;
  NumberPage::Decode(bytes, kSlots, buffer);
  const auto& page = *reinterpret_cast<const NumberPage*>(buffer.data());
  for (const Vertex number : page.numbers) {
    if (number != kNoVertex && number >= kSlots) std::abort();
  }
  std::string out;
  page.Encode(out);
  return out;
}

std::string RecodeLabels(std::string_view bytes, int width) {
  const Highway highway(RowFormat(3, width), {0, 2, kInfinite, 2, 0, 0, 5, 0, 0});
  RowCopy row;
  const Status alone = Guard([&] { LabelPage::DecodeRow(bytes, highway, 0, row.data()); });
  LabelPage page;
  page.Decode(bytes);
  std::vector<char> rows(LabelPage::kVertices * highway.format().bytes());
  page.ToRows(highway, rows.data());
  if (!alone.ok() || std::memcmp(row.data(), rows.data(), highway.format().bytes()) != 0) {
    std::abort();
  }
  std::string out;
  page.Encode(out);
  page.FromRows(highway, rows.data());
  return out;
}

}  // namespace
}  // namespace rockhop

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace rockhop;  // NOLINT(google-build-using-namespace)
  if (size == 0) return 0;
  ExpectStable({reinterpret_cast<const char*>(data) + 1, size - 1},
               [kind = data[0] % 11](std::string_view bytes) {
                 if (kind < 4) return RecodeLabels(bytes, 1 << kind);
                 if (kind < 6) return RecodeLists(bytes, {kind == 5, kSlots, kChunksStored});
                 if (kind == 9) return RecodeNumbers(bytes);
                 if (kind == 10) return RecodeLists(bytes, {true, kSlots, kChunksStored, kClosed});
                 if (kind == 6) return Meta::Decode(bytes).Encode();
                 if (kind == 7) {
                   static_cast<void>(HashName(NameIn(bytes, bytes.size() % kNamesPerPage)));
                   return std::string(bytes);
                 }
                 std::string key;
                 EncodeKey(DecodeKey(bytes), key);
                 return key;
               });
  return 0;
}
