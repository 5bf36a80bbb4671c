#include "engine/fronts/python/tables.h"

#include "rockhop/arrow_abi.h"

namespace rockhop::python {

void TakeStream(nb::handle capsule, ArrowArrayStream* out) {
  auto* const stream =
      static_cast<ArrowArrayStream*>(PyCapsule_GetPointer(capsule.ptr(), "arrow_array_stream"));
  if (stream == nullptr) throw nb::python_error();
  *out = *stream;
  stream->release = nullptr;
}

void Tables::Read(const ReadOptions& options, EdgeSink& sink) {
  std::optional<FrameReader> of_edges;
  // Lone vertices are keys as they stand.
  FrameReader of_vertices({.rows = Rows::kKeys, .progress = options.progress}, sink);
  while (Advance()) {
    if (use_.rows == Rows::kKeys) {
      ReadCurrent(of_vertices);
      continue;
    }
    if (!of_edges) {
      ReadOptions for_table = options;
      if (in_order_) for_table.columns.clear();
      of_edges.emplace(for_table, sink);
    }
    use_.rows = options.rows;
    ReadCurrent(*of_edges);
  }
  if (of_edges) Check(of_edges->Finish());
}

bool Tables::Advance() {
  bool any = false;
  Check(released_.WithGil([&] {
    objects_.reset();
    const nb::object table = NextOf(tables_);
    any = !table.is_none();
    if (!any) return;
    use_.name = nb::cast<std::string>(table.attr("name"));
    const auto key_columns = nb::cast<size_t>(table.attr("key_columns"));
    use_.rows = key_columns == 1 ? Rows::kKeys : Rows::kEdges;
    in_order_ = key_columns == 2;
    use_.two_way = nb::cast<bool>(table.attr("two_way"));
    use_.declared_vertices = nb::cast<uint64_t>(table.attr("declared_vertices"));
    streams_ = table.attr("streams");
    if (streams_.is_none()) objects_.emplace(table, released_);
  }));
  return any;
}

void Tables::ReadCurrent(FrameReader& reader) {
  if (objects_) return Check(reader.Read(*objects_, use_));
  ArrowArrayStream first{};
  NextStream(&first);
  if (first.release == nullptr) return;
  Check(reader.Read(&first, use_, [this](ArrowArrayStream* out) { NextStream(out); }));
}

void Tables::NextStream(ArrowArrayStream* out) {
  Check(released_.WithGil([&] {
    const nb::object capsule = NextOf(streams_);
    if (capsule.is_none()) return;
    TakeStream(capsule, out);
    if (out->release == nullptr) throw nb::value_error("the Arrow stream has been used already");
  }));
}

TableOpener OpenWithPyarrow(Released& released) {
  return [&released](const std::string& path, ArrowArrayStream* out) {
    Status opened;
    const Status called = released.WithGil([&] {
      const nb::object open = nb::module_::import_("rockhop._parquet").attr("open_stream");
      const nb::object result = CallPython(open, nb::bytes(path.data(), path.size()));
      if (nb::isinstance<nb::str>(result)) {
        opened = {Code::kInvalidArgument, nb::cast<std::string>(result)};
      } else {
        TakeStream(result, out);
      }
    });
    return called.ok() ? opened : called;
  };
}

}  // namespace rockhop::python
