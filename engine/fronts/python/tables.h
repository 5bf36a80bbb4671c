// Reads the tables that rockhop/_tables.py makes of a program's data.

#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_TABLES_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_TABLES_H_

#include "engine/fronts/python/object_frame.h"

namespace rockhop::python {

// It is made and destroyed with the GIL, and read inside Released::Run.
class Tables {
 public:
  Tables(nb::handle tables, Released& released) : tables_(nb::iter(tables)), released_(released) {}

  // Throws.
  void Read(const ReadOptions& options, EdgeSink& sink);

 private:
  bool Advance();
  void ReadCurrent(FrameReader& reader);
  void NextStream(ArrowArrayStream* out);

  nb::object tables_;
  Released& released_;
  // The current table has one of these.
  std::optional<ObjectFrame> objects_;
  nb::object streams_;
  FrameUse use_;
  bool in_order_ = false;  // Its columns have been chosen already, as a graph's have.
};

// Moves the stream out of a capsule from __arrow_c_stream__. It needs the GIL.
void TakeStream(nb::handle capsule, ArrowArrayStream* out);

// Opens Parquet and Arrow files with pyarrow. For use inside Released::Run.
TableOpener OpenWithPyarrow(Released& released);

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_TABLES_H_
