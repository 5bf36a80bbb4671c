#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_FRAME_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_FRAME_H_

#include <optional>
#include <span>

#include "engine/formats/inference/table_sample.h"
#include "engine/formats/read_call.h"

namespace rockhop {

void ReadFrame(Frame& frame, const FrameUse& use, ReadCall& call);

FrameColumns ChooseFrameColumns(Frame& frame, const FrameUse& use, ReadCall& call);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_FRAME_H_
