// How a table's text keeps a separator inside a field, and how that is told from a sample.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_QUOTING_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_QUOTING_H_

#include <optional>
#include <string>
#include <string_view>

#include "rockhop/reader.h"

namespace rockhop {

struct Quoting {
  char mark() const { return quotes == Quotes::kSingle ? '\'' : '"'; }

  Quotes quotes = Quotes::kDouble;
  bool tuples = false;  // "(1, 2)" is one field, as NetworkX writes the vertices of a grid.
};

struct TextSample;

Quoting DetectQuoting(const TextSample& sample, std::optional<Quotes> given);

// The size of the balanced brackets that `text` starts with, or 0.
size_t TupleSize(std::string_view text);
std::string WithoutTuples(std::string_view line);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_QUOTING_H_
