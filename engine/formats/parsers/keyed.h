// The formats, other than tables, that name their vertices. Each function reads a whole file.

#ifndef ROCKHOP_ENGINE_FORMATS_PARSERS_KEYED_H_
#define ROCKHOP_ENGINE_FORMATS_PARSERS_KEYED_H_

#include "engine/formats/containers/lines.h"
#include "engine/formats/emitter.h"

namespace rockhop {

// Each row is a vertex and then its neighbours.
void ReadAdjacency(const TextSample& sample, LineReader& lines, Emitter& out);
// Cytoscape's: a source, a relation and any number of targets.
void ReadSif(const TextSample& sample, LineReader& lines, Emitter& out);
// And N-Quads.
void ReadNTriples(LineReader& lines, Emitter& out);
bool LooksLikeNTriples(std::string_view line);
// `recoded` says that the text is UTF-8 by now, whatever it declares.
void ReadGraphMl(ByteSource& text, bool recoded, const InputName& name, ReadCall& call);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_PARSERS_KEYED_H_
