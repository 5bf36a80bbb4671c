// WebGraph's BV format (Boldi and Vigna, WWW 2004): NAME.graph is a stream of bits, and
// NAME.properties says how to decode it. Each vertex in turn has its degree and then its
// successors: some copied from the list of a vertex shortly before, some in intervals, and the rest
// as gaps.

#ifndef ROCKHOP_ENGINE_FORMATS_PARSERS_WEBGRAPH_H_
#define ROCKHOP_ENGINE_FORMATS_PARSERS_WEBGRAPH_H_

#include <optional>
#include <string>
#include <string_view>

#include "engine/formats/containers/containers.h"
#include "engine/formats/containers/source.h"
#include "engine/formats/read_call.h"

namespace rockhop {

// The text of the properties beside `file`, if they say that it is WebGraph's.
std::optional<std::string> FindWebGraphProperties(const std::string& file);

void ReadWebGraph(std::string_view properties, ByteSource& graph, const InputName& name,
                  ReadCall& call);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_PARSERS_WEBGRAPH_H_
