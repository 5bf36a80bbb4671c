// rockhop._native. The package's Python code gives it its public face.

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "engine/fronts/cli/run.h"
#include "engine/fronts/python/index.h"
#include "engine/fronts/python/tables.h"
#include "rockhop/arrow_abi.h"

namespace rockhop::python {
namespace {

class NoEdges final : public EdgeSink {
 public:
  Status AddEdge(const Key& /*source*/, const Key& /*target*/, Length /*weight*/) override {
    return {};
  }
  Status AddVertex(const Key& /*key*/) override { return {}; }
};

// Returns the ends, the weight if there is one that is used, all columns that are used, and whether
// a row is no more than its ends and its weight.
nb::tuple ChooseColumnsOf(nb::handle sample, const NamedOptions& names,
                          const std::vector<std::string>& conditions, bool pairs) {
  Released released;
  ReadOptions reading = Reading(WithConditions(names, conditions), released);
  reading.rows = pairs ? Rows::kPairs : Rows::kEdges;
  ArrowArrayStream stream{};
  TakeStream(sample, &stream);
  const FrameColumns columns = released.Run([&] {
    NoEdges none;
    return FrameReader(reading, none).ChooseColumns(&stream, {.rows = reading.rows});
  });
  return nb::make_tuple(columns.source, columns.target, columns.weight, columns.used,
                        columns.plain);
}

nb::dict Load(const std::string& path, const std::vector<std::string>& files, nb::handle parts,
              const NamedOptions& names, const std::vector<std::string>& conditions) {
  const Settings settings = WithConditions(names, conditions);
  Released released;
  LoadOptions options = settings.ForLoad();
  options.progress = released.Progress();
  const ReadOptions reading = Reading(settings, released);
  Tables tables(parts, released);
  const auto edges = [&](EdgeSink& sink) {
    tables.Read(reading, sink);
    return ReadEdges(files, reading, sink);
  };
  const LoadSummary summary = released.Run([&] { return Db::Load(path, edges, options); });
  return nb::cast<nb::dict>(nb::cast(Figures{{"vertices", summary.vertices},
                                             {"edges", summary.edges},
                                             {"loops_dropped", summary.loops_dropped},
                                             {"repeats_dropped", summary.repeats_dropped},
                                             {"disk_bytes", summary.disk_bytes}}));
}

void Destroy(const std::string& path) {
  Released().Run([&] { return Db::Destroy(path); });
}

void DefineBatch(nb::module_& module) {
  nb::class_<Batch>(module, "Batch")
      .def(nb::init<>())
      .def("__len__", &Batch::size)
      .def("insert_edge",
           [](Batch& batch, nb::handle u, nb::handle v, nb::handle weight) {
             Raise(batch.InsertEdge(ToKey(u), ToKey(v), ToLength(weight)).status());
           })
      .def("set_weight",
           [](Batch& batch, nb::handle u, nb::handle v, nb::handle weight) {
             Raise(batch.SetWeight(ToKey(u), ToKey(v), ToLength(weight)).status());
           })
      .def("insert_vertex",
           [](Batch& batch, nb::handle v) { Raise(batch.InsertVertex(ToKey(v)).status()); })
      .def("remove_edge",
           [](Batch& batch, nb::handle u, nb::handle v) {
             Raise(batch.RemoveEdge(ToKey(u), ToKey(v)).status());
           })
      .def("remove_vertex",
           [](Batch& batch, nb::handle v) { Raise(batch.RemoveVertex(ToKey(v)).status()); })
      .def("set_position",
           [](Batch& batch, uint64_t position) { Raise(batch.SetPosition(position).status()); });
}

int Main(const std::vector<nb::bytes>& words) {
  std::vector<const char*> argv;
  argv.reserve(words.size());
  for (const nb::bytes& word : words) argv.push_back(word.c_str());
  Released released;
  return released.Run([&] {
    return Result<int>(
        cli::Main(static_cast<int>(argv.size()), argv.data(), OpenWithPyarrow(released)));
  });
}

}  // namespace
}  // namespace rockhop::python

NB_MODULE(_native, module) {           // NOLINT
  nanobind::set_leak_warnings(false);  // An index may rightly be open at exit.
  rockhop::python::DefineBatch(module);
  rockhop::python::DefineIndex(module);
  module.def("load", rockhop::python::Load);
  module.def("choose_columns", rockhop::python::ChooseColumnsOf);
  module.def("destroy", rockhop::python::Destroy);
  module.def("main", rockhop::python::Main);
  module.def("version", rockhop::Version);
}
