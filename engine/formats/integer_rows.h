// The fast path for the commonest input: rows that start with two plain integers.

#ifndef ROCKHOP_ENGINE_FORMATS_INTEGER_ROWS_H_
#define ROCKHOP_ENGINE_FORMATS_INTEGER_ROWS_H_

#include <vector>

#include "engine/formats/emitter.h"

namespace rockhop {

class IntegerRows {
 public:
  IntegerRows(char separator, int threads) : separator_(separator), parts_(threads) {}

  // Passes on the buffered rows up to the first that needs a closer look, parsing on several
  // threads while it keeps succeeding.
  void Read(Emitter& out);

 private:
  struct Part {
    Buffer<IntegerEdge> edges;
    size_t parsed = 0;  // Bytes.
  };

  static constexpr size_t kLeastWindow = 4 * kKiB;

  char separator_;
  std::vector<Part> parts_;
  size_t window_ = kLeastWindow;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INTEGER_ROWS_H_
