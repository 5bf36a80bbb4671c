// The formats that number their vertices and declare their size. Each function reads a whole file.

#ifndef ROCKHOP_ENGINE_FORMATS_PARSERS_NUMBERED_H_
#define ROCKHOP_ENGINE_FORMATS_PARSERS_NUMBERED_H_

#include "engine/formats/containers/lines.h"
#include "engine/formats/emitter.h"

namespace rockhop {

void ReadMatrixMarket(LineReader& lines, Emitter& out);
void ReadDimacs(LineReader& lines, Emitter& out);  // And PACE.
void ReadMetis(LineReader& lines, Emitter& out);
void ReadPajek(LineReader& lines, Emitter& out);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_PARSERS_NUMBERED_H_
