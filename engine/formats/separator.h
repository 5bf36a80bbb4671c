// The first rows of a table, and the separator that makes the best sense of them.

#ifndef ROCKHOP_ENGINE_FORMATS_SEPARATOR_H_
#define ROCKHOP_ENGINE_FORMATS_SEPARATOR_H_

#include <cstdint>
#include <string_view>
#include <vector>

#include "engine/formats/fields.h"
#include "rockhop/reader.h"

namespace rockhop {

struct SampleRow {
  Row fields;
  uint64_t last_line = 0;
  bool before_blank = false;
};

// The rows that are neither blank nor comments, up to `most`.
std::vector<SampleRow> SplitSample(std::string_view sample, char separator, size_t most);
// The most common number of fields, not counting empty ones at the end.
size_t UsualWidth(const std::vector<SampleRow>& rows);

// Whether rows end in a Python dictionary, as NetworkX writes them.
bool HasAttributes(std::string_view sample);
char ChooseSeparator(std::string_view sample, Rows rows);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_SEPARATOR_H_
