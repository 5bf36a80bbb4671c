#include "index/labels/highway.h"

#include <utility>

namespace rockhop {

Highway::Highway(const RowFormat& format, std::vector<Distance> distances)
    : format_(format),
      distances_(std::move(distances)),
      rows_(format.landmarks() * format.bytes()) {
  const int count = format.landmarks();
  format.Clear(rows_.data(), count);
  covers_ = rows_;
  for (int q = 0; q < count; ++q) {
    for (int r = 0; r < count; ++r) {
      format.Set(&rows_[q * format.bytes()], r, Between(r, q));
      const bool twins = Between(r, q) == 0 && Between(q, r) == 0;
      if (!twins || q < r) format.Set(&covers_[q * format.bytes()], r, Between(r, q));
    }
  }
}

}  // namespace rockhop
