// Any bytes must decode as a page or a description, or be refused as corrupt. What decodes must be
// safe to use, and must encode to bytes that decode the same.

#include "engine/base/error.h"
#include "engine/store/key_table.h"
#include "engine/store/label_page.h"
#include "engine/store/list_page.h"
#include "engine/store/meta.h"

namespace rockhop {
namespace {

template <class Recode>
void ExpectStable(std::string_view bytes, Recode recode) {
  const Result<std::string> once = Guard([&] { return recode(bytes); });
  if (once.ok() ? recode(*once) != *once : once.status().code() != Code::kCorruption) std::abort();
}

std::string RecodeLists(std::string_view bytes, bool weighted) {
  constexpr uint64_t kSlots = 100000;
  PageBuffer buffer;
  const ListPage& page = ListPage::Decode(bytes, {weighted, kSlots, 100}, buffer);
  for (uint32_t slot = 0; slot < ListPage::kVertices; ++slot) {
    const HubDirectory directory(page.Words(slot));
    if (page.hub(slot) && directory.chunk(directory.Find(500)) >= 100) std::abort();
    for (const Vertex head : page.Words(slot)) {
      if (!page.hub(slot) && head >= kSlots) std::abort();
    }
  }
  std::string out;
  page.Encode(out);
  return out;
}

std::string RecodeLabels(std::string_view bytes, int width) {
  const Highway highway(RowFormat(3, width), {0, 2, kInfinite, 2, 0, 0, 5, 0, 0});
  LabelPage page;
  page.Decode(bytes);
  std::vector<char> rows(LabelPage::kVertices * highway.format().bytes());
  page.ToRows(highway, rows.data());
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
               [kind = data[0] % 8](std::string_view bytes) {
                 if (kind < 4) return RecodeLabels(bytes, 1 << kind);
                 if (kind < 6) return RecodeLists(bytes, kind == 5);
                 if (kind == 6) return Meta::Decode(bytes).Encode();
                 std::string key;
                 EncodeKey(DecodeKey(bytes), key);
                 return key;
               });
  return 0;
}
