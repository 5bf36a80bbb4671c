#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_END_DOUBTS_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_END_DOUBTS_H_

#include "engine/formats/emitter.h"
#include "engine/formats/inference/end_guess.h"

namespace rockhop {

// Gives a note for each way in which the guessed ends of a table of edges may be the wrong ones.
// Refuses a table whose keys plainly hold punctuation that was not understood.
void RaiseDoubts(const TableSample& sample, const EndGuess& guess, Emitter& out);
// The note for rows that may be lists of neighbours.
void NoteLists(Emitter& out);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_END_DOUBTS_H_
