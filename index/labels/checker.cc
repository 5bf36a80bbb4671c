#include "index/labels/checker.h"

namespace rockhop {
namespace {

bool Covered(const Highway& highway, std::span<const Distance> distances, int r) {
  for (int q = 0; q < std::ssize(distances); ++q) {
    if (highway.Between(r, q) + distances[q] != distances[r]) continue;
    const bool twins = highway.Between(r, q) == 0 && highway.Between(q, r) == 0;
    if (!twins || q < r) return true;
  }
  return false;
}

}  // namespace

std::optional<LabelFault> CheckLabel(const Highway& highway, std::span<const Distance> distances,
                                     std::span<const Distance> entries) {
  for (int r = 0; r < std::ssize(distances); ++r) {
    const bool stored = entries[r] != kInfinite;
    if (stored && entries[r] != distances[r]) return LabelFault{LabelFault::kWrong, r};
    const bool needed = distances[r] != kInfinite && !Covered(highway, distances, r);
    if (stored != needed)
      return LabelFault{needed ? LabelFault::kMissing : LabelFault::kRedundant, r};
  }
  return std::nullopt;
}

}  // namespace rockhop
