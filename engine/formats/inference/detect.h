#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_DETECT_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_DETECT_H_

#include <string_view>

#include "engine/formats/containers/containers.h"
#include "engine/formats/containers/lines.h"

namespace rockhop {

enum class Format {
  kTable,
  kVertices,
  kMatrixMarket,
  kDimacs,
  kMetis,
  kPajek,
  kAdjacency,
  kSif,
  kNTriples,
  kGraphMl
};

struct FormatChoice {
  Format format = Format::kTable;
  std::string_view separator;  // Empty if it is to be detected.
};

// What --format means. Throws Code::kInvalidArgument with the names that there are.
FormatChoice FormatNamed(std::string_view name);
// Goes by the content, and by the name where the content leaves it open. Refuses binary data and
// the graph formats that are not supported, by name.
Format DetectFormat(const TextSample& sample, const InputName& name);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_DETECT_H_
