#ifndef ROCKHOP_ENGINE_FORMATS_STREAM_H_
#define ROCKHOP_ENGINE_FORMATS_STREAM_H_

#include "engine/formats/containers/containers.h"
#include "engine/formats/read_call.h"

namespace rockhop {

// Reads one input of any supported kind to its end. Throws.
void ReadStream(ByteSource& source, const InputName& name, ReadCall& call);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_STREAM_H_
