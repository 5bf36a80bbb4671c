// The fast path for the commonest input: rows that start with two plain integers.

#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_INTEGER_ROWS_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_INTEGER_ROWS_H_

#include <vector>

#include "engine/formats/containers/lines.h"
#include "engine/formats/emitter.h"

namespace rockhop {

class IntegerRows {
 public:
  IntegerRows(char separator, int threads) : separator_(separator), parts_(threads) {}

  // Until this is called, a row with a third field needs a closer look.
  void AllowMoreFields() { more_fields_ = true; }

  // Passes on the buffered rows up to the first that needs a closer look, parsing on several
  // threads while it keeps succeeding.
  void Read(LineReader& lines, Emitter& out);

 private:
  struct Part {
    Buffer<IntegerEdge> edges;
    size_t parsed = 0;  // Bytes.
  };

  static constexpr size_t kLeastWindow = 4 * kKiB;

  char separator_;
  bool more_fields_ = false;
  std::vector<Part> parts_;
  size_t window_ = kLeastWindow;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_INTEGER_ROWS_H_
