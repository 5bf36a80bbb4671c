// Finds out whether two id spaces, such as authors and books, use the same key.

#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_ID_SPACES_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_ID_SPACES_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "rockhop/types.h"

namespace rockhop {

// It holds the hashes of the keys. Past a fixed number it keeps those in a shrinking range, which
// is the same for all spaces, and so still finds any overlap that is not tiny.
class IdSpaces {
 public:
  // Returns the name of another space that has `key`, or null.
  const std::string* Add(const Key& key, std::string_view space);

  const std::vector<std::string>& names() const { return names_; }
  // Whether every key has been compared.
  bool exact() const { return dropped_bits_ == 0; }

 private:
  uint64_t NumberOf(std::string_view space);
  uint64_t& Slot(uint64_t hash);
  bool InRange(uint64_t hash) const;
  void Shrink();

  std::vector<std::string> names_;
  std::vector<uint64_t> slots_;  // A hash whose low bits are the number of its space, or 0.
  size_t used_ = 0;
  int dropped_bits_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_ID_SPACES_H_
