#ifndef ROCKHOP_ENGINE_FORMATS_STREAM_H_
#define ROCKHOP_ENGINE_FORMATS_STREAM_H_

#include "engine/formats/emitter.h"

namespace rockhop {

// Reads one input of any supported kind to its end. Throws.
void ReadStream(ByteSource& source, const InputName& name, const ReadOptions& options, Notes& notes,
                EdgeSink& sink);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_STREAM_H_
