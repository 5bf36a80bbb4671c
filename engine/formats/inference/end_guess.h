// Which two columns of a table are the ends of its edges. Each rule is for one kind of table. Where
// none fits, they are the first two.

#ifndef ROCKHOP_ENGINE_FORMATS_INFERENCE_END_GUESS_H_
#define ROCKHOP_ENGINE_FORMATS_INFERENCE_END_GUESS_H_

#include "engine/formats/inference/column_names.h"
#include "engine/formats/inference/table_sample.h"
#include "rockhop/reader.h"

namespace rockhop {

struct EndGuess {
  enum Basis {
    kNames,     // They mean nothing else.
    kEvidence,  // Weaker names, or the values.
    kPosition,
    kVertices,  // It lists vertices, whose keys are in ends.first.
  };

  ColumnPair ends;
  Basis basis = kPosition;
  std::string reason;  // Why the first two were not taken, if that needs saying.
  std::optional<size_t> relation;
  std::vector<size_t> passed_over;  // These come before an end, and are no weights either.
};

EndGuess GuessEnds(const TableSample& sample, Rows rows, bool weighted);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_INFERENCE_END_GUESS_H_
