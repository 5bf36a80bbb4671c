#include "engine/graph/hierarchy/number_page.h"

#include "engine/graph/packed.h"

namespace rockhop {

// Each number is stored plus one, which makes kNoVertex 0.
void NumberPage::Decode(std::string_view bytes, uint64_t limit, PageBuffer& buffer) {
  buffer.resize(sizeof(NumberPage));
  auto* const page = new (buffer.data()) NumberPage();
  Decoder in(bytes, "a page of the hierarchy's numbers");
  if (!bytes.empty()) PackedColumn(in, kSize).Unpack(0, page->numbers);
  in.Require(in.done() && std::ranges::max(page->numbers) <= limit);
  for (Vertex& number : page->numbers) --number;
}

void NumberPage::Encode(std::string& out) const {
  Vertex stored[kSize];
  for (uint32_t i = 0; i < kSize; ++i) stored[i] = numbers[i] + 1;
  if (std::ranges::max(stored) > 0) PutPacked(out, stored);
}

}  // namespace rockhop
