#include "engine/fronts/python/index.h"

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "engine/fronts/python/streams.h"
#include "engine/fronts/python/tables.h"
#include "rockhop/feed.h"

namespace rockhop::python {
namespace {

nb::dict Describe(Index& index) {
  const Stats stats = Released().Run([&] { return index.db().GetStats(); });
  auto figures = nb::cast<nb::dict>(nb::cast(FiguresOf(stats)));
  figures["landmarks"] = ToKeys(stats.landmarks, index.spelling());
  figures["directed"] = stats.directed;
  figures["weighted"] = stats.weighted;
  figures["replaced"] = stats.replaced;
  figures["metrics"] = ToJson(stats.metrics);
  return figures;
}

Metrics GetMetrics(Index& index) {
  return Released().Run([&] { return index.db().GetMetrics(); });
}

Figures ApplyFeed(Index& index, const std::vector<std::string>& files, nb::handle parts,
                  const NamedOptions& names, const std::vector<std::string>& conditions) {
  const Settings settings = WithConditions(names, conditions);
  Released released;
  ReadOptions reading = Reading(settings, released);
  reading.rows = Rows::kChanges;
  Tables tables(parts, released);
  const auto rows = [&](EdgeSink& sink) {
    tables.Read(reading, sink);
    return ReadEdges(files, reading, sink);
  };
  const FeedSummary summary =
      released.Run([&] { return Apply(index.db(), rows, settings.ForFeed()); });
  return {{"rows", summary.rows},
          {"rows_skipped", summary.rows_skipped},
          {"changes", summary.changes},
          {"commits", summary.commits}};
}

}  // namespace

Index::Index(const std::string& path, NamedOptions names) : text_keys_(names.erase("keys") > 0) {
  const Options options = ToSettings(names).open;
  db_ = Released().Run([&] { return Db::Open(path, options); });
  if (!options.follow_replacement) weighted_ = db_->GetIndexOptions().weighted;
}

Spelling Index::spelling() {
  if (weighted_) return {*weighted_, text_keys_};
  return {Report([](Db& db) { return db.GetIndexOptions().weighted; }), text_keys_};
}

Settings ToSettings(const NamedOptions& names) {
  Settings settings;
  settings.open.note = PendingNotes::Add;
  for (const auto& option : names) Raise(Guard([&] { settings.Set(option.first, option.second); }));
  return settings;
}

Settings WithConditions(const NamedOptions& names, const std::vector<std::string>& conditions) {
  Settings settings = ToSettings(names);
  for (const std::string& condition : conditions)
    Raise(Guard([&] { settings.Set("where", condition); }));
  return settings;
}

ReadOptions Reading(const Settings& settings, Released& released) {
  ReadOptions options = settings.ForRead();
  options.progress = released.Progress();
  options.open_table = OpenWithPyarrow(released);
  options.note = [&released](std::string_view text) {
    PendingNotes::Add(text);
    Check(released.WithGil(PendingNotes::Log));
  };
  return options;
}

void DefineIndex(nb::module_& module) {
  nb::class_<Stream>(module, "Stream").def("next", &Stream::Next);
  nb::class_<Index> type(module, "Index");
  DefineQueries(type);
  type.def(nb::init<const std::string&, NamedOptions>())
      // A copy, because another thread may change the batch once the GIL is released.
      .def("write",
           [](Index& index, const Batch& batch, bool sync) {
             return Released().Run([&, copy = batch] { return index.db().Write(copy, {sync}); });
           })
      .def("position",
           [](Index& index) { return index.Report([](Db& db) { return db.Position(); }); })
      .def("identity",
           [](Index& index) {
             return index.Report([](Db& db) { return db.GetRevision().identity; });
           })
      .def("commits",
           [](Index& index) {
             return index.Report([](Db& db) { return db.GetRevision().commits; });
           })
      .def("weighted",
           [](Index& index) {
             return index.Report([](Db& db) { return db.GetIndexOptions().weighted; });
           })
      .def("directed",
           [](Index& index) {
             return index.Report([](Db& db) { return db.GetIndexOptions().directed; });
           })
      .def("stats", Describe)
      .def("counters",
           [](Index& index) {
             return index.Report(
                 [](Db& db) { return FiguresOf(db.GetCounters(), db.GetRecovery()); });
           })
      .def("backup",
           [](Index& index, const std::string& path) {
             Released().Run([&] { return index.db().Backup(path); });
           })
      .def("checkpoint",
           [](Index& index) { Released().Run([&] { return index.db().Checkpoint(); }); })
      .def("rebuild",
           [](Index& index, const NamedOptions& names) {
             Released released;
             released.Run([&, settings = ToSettings(names)] {
               return index.db().RebuildWith(settings.ForRebuild(released.Progress()));
             });
           })
      .def("run_upkeep",
           [](Index& index) {
             Released released;
             released.Run([&] { return index.db().RunUpkeep(released.Progress()); });
           })
      .def("apply", ApplyFeed)
      .def("metrics", [](Index& index) { return ToJson(GetMetrics(index)); })
      .def("prometheus",
           [](Index& index, const std::string& name) {
             return ToPrometheus(GetMetrics(index), name);
           })
      .def("verify",
           [](Index& index) {
             Released released;
             released.Run([&] { return index.db().Verify(released.Progress()); });
           })
      .def("close", [](Index& index) { Released().Run([&] { return index.db().Close(); }); });
}

}  // namespace rockhop::python
