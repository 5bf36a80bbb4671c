// The first rows of a table, and the separator that makes the best sense of them.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_SEPARATOR_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_SEPARATOR_H_

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "engine/formats/tables/fields.h"
#include "rockhop/reader.h"

namespace rockhop {

struct SampleRow {
  Row fields;
  uint64_t last_line = 0;
  bool before_blank = false;
};

// The rows that are neither blank nor comments, up to `most`.
std::vector<SampleRow> SplitSample(const TextSample& sample, std::string_view separator,
                                   size_t most);
// The most common number of fields, not counting empty ones at the end.
size_t UsualWidth(std::span<const SampleRow> rows);
// The same, counting them.
size_t UsualSize(std::span<const SampleRow> rows);

// Whether rows end in a Python dictionary, as NetworkX writes them.
bool HasAttributes(const TextSample& sample);
// Replaces the dictionary at the end of `line` by its weight, if it has one.
std::string WithoutAttributes(std::string_view line, std::string_view separator);

std::string ChooseSeparator(const TextSample& sample, Rows rows);
// Whether the first field of every row has commas that cut the rows as evenly as `chosen` does.
bool CommasMaySeparate(const TextSample& sample, std::string_view chosen);
// Such as "comma-separated".
std::string DescribeSeparator(std::string_view separator);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_SEPARATOR_H_
