// The frames that are not Arrow: batches of NumPy arrays and lists.

#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_OBJECT_FRAME_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_OBJECT_FRAME_H_

#include "engine/fronts/python/released.h"
#include "rockhop/frame.h"

namespace rockhop::python {

// It is made and destroyed with the GIL, and read without.
class ObjectFrame final : public Frame {
 public:
  // `table` is a rockhop._tables.Table that has no streams.
  ObjectFrame(nb::handle table, Released& released);

  FrameSchema Describe() override { return description_; }
  std::optional<size_t> NextBatch() override;
  void Get(size_t column, size_t row, Field& field) override;
  bool GetIntegers(size_t column, size_t first, std::span<uint64_t> out) override;

 private:
  template <class T>
  using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

  // Of a list, only the columns that are read are converted.
  struct Column {
    nb::object values;
    Array<uint64_t> integers;
    Array<double> doubles;
    Array<float> floats;
    std::vector<Field> fields;
  };

  void Convert(size_t column);

  Released& released_;
  nb::object batches_;
  size_t key_columns_;  // The first so many may hold nothing but keys.
  FrameSchema description_;
  std::vector<Column> columns_;
};

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_OBJECT_FRAME_H_
