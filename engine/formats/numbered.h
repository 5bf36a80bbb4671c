// The formats that number their vertices and declare their size. Each function reads a whole file.

#ifndef ROCKHOP_ENGINE_FORMATS_NUMBERED_H_
#define ROCKHOP_ENGINE_FORMATS_NUMBERED_H_

#include "engine/formats/emitter.h"

namespace rockhop {

void ReadMatrixMarket(Emitter& out);
void ReadDimacs(Emitter& out);  // And PACE.
void ReadMetis(Emitter& out);
void ReadPajek(Emitter& out);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_NUMBERED_H_
