// rockhop._native. The package's Python code gives it its public face.

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "engine/base/settings.h"
#include "engine/db/database.h"
#include "engine/fronts/cli/run.h"
#include "engine/fronts/python/tables.h"

namespace rockhop::python {
namespace {

using Names = std::map<std::string, std::string>;
using Distances = nb::ndarray<nb::numpy, double, nb::ndim<1>>;

Settings ToSettings(const Names& names) {
  Settings settings;
  settings.open.note = PendingNotes::Add;
  for (const auto& option : names) Raise(Guard([&] { settings.Set(option.first, option.second); }));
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

nb::dict Load(const std::string& path, const std::vector<std::string>& files, nb::handle parts,
              const Names& names, const std::vector<std::string>& conditions) {
  Settings settings = ToSettings(names);
  for (const std::string& condition : conditions)
    Raise(Guard([&] { settings.Set("where", condition); }));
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

class PairCollector final : public EdgeSink {
 public:
  Status AddEdge(const Key& source, const Key& target, Length /*weight*/) override {
    pairs.push_back({source, target});
    return {};
  }
  Status AddVertex(const Key& /*key*/) override { return {}; }

  std::vector<KeyPair> pairs;
};

class Index {
 public:
  Index(const std::string& path, const Names& names)
      : db_(Released().Run([&, options = ToSettings(names).open] {
          return Guard([&] { return OpenIndex(path, options, Environment(options)); });
        })),
        weighted_(db_->GetIndexOptions().weighted) {}

  InspectableDb& db() { return *db_; }

  nb::object Distance(nb::handle source, nb::handle target, nb::handle max,
                      std::optional<double> timeout) {
    const KeyPair pair{ToKey(source), ToKey(target)};
    const Answer answer = Ask(max, timeout, [&](const QueryOptions& options) {
      return db_->Distance(pair.source, pair.target, options);
    });
    return FromLength(Known(answer, pair), weighted_);
  }

  nb::list ShortestPath(nb::handle source, nb::handle target, nb::handle max,
                        std::optional<double> timeout) {
    const KeyPair pair{ToKey(source), ToKey(target)};
    const Path path = Ask(max, timeout, [&](const QueryOptions& options) {
      return db_->ShortestPath(pair.source, pair.target, options);
    });
    Known(path.answer, pair);
    nb::list keys;
    for (const Key& key : path.keys) keys.append(FromKey(key));
    return keys;
  }

  // One source goes with every target.
  Distances Many(nb::handle source_values, nb::handle target_values, nb::handle max,
                 std::optional<double> timeout) {
    const KeyColumn sources(source_values);
    const KeyColumn targets(target_values);
    const bool shared = sources.size() == 1;
    if (!shared && sources.size() != targets.size())
      throw nb::value_error("sources and targets differ in length");
    const std::vector<Answer> answers = Ask(max, timeout, [&](const QueryOptions& options) {
      std::vector<Key> keys;
      std::vector<KeyPair> pairs;
      if (shared) {
        keys.reserve(targets.size());
      } else {
        pairs.reserve(targets.size());
      }
      for (size_t i = 0; i < targets.size(); ++i)
        if (shared) {
          keys.push_back(targets[i]);
        } else {
          pairs.push_back({sources[i], targets[i]});
        }
      return shared ? db_->DistancesFrom(sources[0], keys, options)
                    : db_->Distances(pairs, options);
    });
    return ToArray(answers, [&](size_t i) { return KeyPair{sources[shared ? 0 : i], targets[i]}; });
  }

  Distances OfTables(nb::handle parts, nb::handle max, std::optional<double> timeout) {
    Released released;
    ReadOptions reading = Reading({}, released);
    reading.rows = Rows::kPairs;
    Tables tables(parts, released);
    PairCollector asked;
    released.Run([&] { return Guard([&] { tables.Read(reading, asked); }); });
    const std::vector<Answer> answers = Ask(max, timeout, [&](const QueryOptions& options) {
      return db_->Distances(asked.pairs, options);
    });
    return ToArray(answers, [&](size_t i) { return asked.pairs[i]; });
  }

  nb::tuple DistanceBounds(nb::handle source, nb::handle target) {
    const Bounds bounds = Released().Run([&, pair = KeyPair{ToKey(source), ToKey(target)}] {
      return db_->DistanceBounds(pair.source, pair.target);
    });
    return nb::make_tuple(FromLength(bounds.lower, weighted_), FromLength(bounds.upper, weighted_));
  }

  nb::dict Neighbours(nb::handle vertex, Follow follow) {
    nb::dict weights;
    for (const Neighbour& neighbour :
         Released().Run([&, key = ToKey(vertex)] { return db_->Neighbours(key, follow); })) {
      weights[FromKey(neighbour.key)] = FromLength(neighbour.weight, weighted_);
    }
    return weights;
  }

  nb::dict Describe() {
    const Stats stats = Released().Run([&] { return db_->GetStats(); });
    auto figures = nb::cast<nb::dict>(nb::cast(FiguresOf(stats)));
    nb::list landmarks;
    for (const Key& key : stats.landmarks) landmarks.append(FromKey(key));
    figures["landmarks"] = landmarks;
    figures["directed"] = stats.directed;
    figures["weighted"] = stats.weighted;
    return figures;
  }

 private:
  template <class Query,
            class Value = std::remove_cvref_t<decltype(*std::declval<Query>()(QueryOptions()))>>
  static Value Ask(nb::handle max, std::optional<double> timeout, Query query) {
    Released released;
    QueryOptions options;
    if (!max.is_none()) options.max = ToLength(max);
    if (timeout && *timeout < 1e9) {
      options.deadline = std::chrono::steady_clock::now() +
                         std::chrono::microseconds(std::llround(std::max(*timeout, 0.0) * 1e6));
    }
    options.cancelled = [&] { return released.Stopped(); };
    return released.Run([&] { return query(options); });
  }

  template <class PairAt>
  Distances ToArray(const std::vector<Answer>& answers, PairAt pair_at) {
    auto values = std::make_unique<std::vector<double>>(answers.size());
    for (size_t i = 0; i < answers.size(); ++i) {
      if (answers[i].kind == Answer::kUnknown) Known(answers[i], pair_at(i));
      (*values)[i] = answers[i].kind == Answer::kDistance ? answers[i].length.ToDouble() : INFINITY;
    }
    const nb::capsule owner(values.get(), [](void* vector) noexcept {
      delete static_cast<std::vector<double>*>(vector);
    });
    return {values.release()->data(), {answers.size()}, owner};
  }

  // Raises KeyError for an unknown vertex.
  std::optional<Length> Known(const Answer& answer, const KeyPair& pair) {
    if (answer.kind != Answer::kUnknown)
      return answer.kind == Answer::kDistance ? std::optional(answer.length) : std::nullopt;
    const bool source_known = Released().Run([&] { return db_->Contains(pair.source); });
    PyErr_SetObject(PyExc_KeyError, FromKey(source_known ? pair.target : pair.source).ptr());
    throw nb::python_error();
  }

  std::unique_ptr<InspectableDb> db_;
  bool weighted_;
};

void DefineBatch(nb::module_& module) {
  nb::class_<Batch>(module, "Batch")
      .def(nb::init<>())
      .def("__len__", &Batch::size)
      .def("insert_edge",
           [](Batch& batch, nb::handle u, nb::handle v, nb::handle weight) {
             Raise(batch.InsertEdge(ToKey(u), ToKey(v), ToLength(weight)).status());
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

void DefineIndex(nb::module_& module) {
  const auto follow = [](bool incoming) {
    return incoming ? Follow::kIncoming : Follow::kOutgoing;
  };
  const auto any = nb::arg().none();
  nb::class_<Index>(module, "Index")
      .def(nb::init<const std::string&, const Names&>())
      .def("distance", &Index::Distance, any, any, any, any)
      .def("distances", &Index::Many, any, any, any, any)
      .def("distances_of", &Index::OfTables, any, any, any)
      .def("path", &Index::ShortestPath, any, any, any, any)
      .def("bounds", &Index::DistanceBounds)
      .def("neighbours", [=](Index& index, nb::handle v,
                             bool incoming) { return index.Neighbours(v, follow(incoming)); })
      .def("degree",
           [=](Index& index, nb::handle v, bool incoming) {
             return Released().Run(
                 [&, key = ToKey(v)] { return index.db().Degree(key, follow(incoming)); });
           })
      .def("contains",
           [](Index& index, nb::handle v) {
             return Released().Run([&, key = ToKey(v)] { return index.db().Contains(key); });
           })
      // A copy, because another thread may change the batch once the GIL is released.
      .def("write",
           [](Index& index, const Batch& batch, bool sync) {
             return Released().Run([&, copy = batch] { return index.db().Write(copy, {sync}); });
           })
      .def("position", [](Index& index) { return index.db().Position(); })
      .def("identity", [](Index& index) { return index.db().IndexIdentity(); })
      .def("stats", &Index::Describe)
      .def("counters",
           [](Index& index) {
             return FiguresOf(index.db().GetCounters(), index.db().GetRecovery());
           })
      .def("backup",
           [](Index& index, const std::string& path) {
             Released().Run([&] { return index.db().Backup(path); });
           })
      .def("checkpoint",
           [](Index& index) { Released().Run([&] { return index.db().Checkpoint(); }); })
      .def("rebuild",
           [](Index& index, const Names& names) {
             Released released;
             released.Run([&, landmarks = ToSettings(names).ForRebuild()] {
               return index.db().Rebuild(landmarks, released.Progress());
             });
           })
      .def("verify",
           [](Index& index) {
             Released released;
             released.Run([&] { return index.db().Verify(released.Progress()); });
           })
      .def("close", [](Index& index) { Released().Run([&] { return index.db().Close(); }); });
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
  module.def("destroy", rockhop::python::Destroy);
  module.def("main", rockhop::python::Main);
  module.def("version", rockhop::Version);
}
