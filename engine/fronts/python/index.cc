#include "engine/fronts/python/index.h"

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "engine/fronts/python/streams.h"
#include "engine/fronts/python/tables.h"
#include "rockhop/feed.h"

namespace rockhop::python {
namespace {

using Distances = nb::ndarray<nb::numpy, double, nb::ndim<1>>;
using Limit = std::optional<uint64_t>;

Follow Following(bool incoming) { return incoming ? Follow::kIncoming : Follow::kOutgoing; }

Distances ToArray(std::vector<double> values) {
  auto held = std::make_unique<std::vector<double>>(std::move(values));
  const size_t size = held->size();
  const nb::capsule owner(
      held.get(), [](void* vector) noexcept { delete static_cast<std::vector<double>*>(vector); });
  return {held.release()->data(), {size}, owner};
}

double ToDouble(const Answer& answer) {
  return answer.kind == Answer::kDistance ? answer.length.ToDouble() : INFINITY;
}

// What stands for the distance of an unknown vertex. Nothing: it raises KeyError.
using Unknown = std::optional<double>;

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
  Index(const std::string& path, const NamedOptions& names) : Index(path, ToSettings(names).open) {}

  Db& db() { return *db_; }

  nb::object Distance(nb::handle source, nb::handle target, nb::handle max, Timeout timeout) {
    const KeyPair pair{ToKey(source), ToKey(target)};
    const Answer answer = Ask(max, timeout, [&](const QueryOptions& options) {
      return db_->Distance(pair.source, pair.target, options);
    });
    return FromLength(Known(answer, pair), weighted());
  }

  nb::list ShortestPath(nb::handle source, nb::handle target, nb::handle max, Timeout timeout) {
    const KeyPair pair{ToKey(source), ToKey(target)};
    const Path path = Ask(max, timeout, [&](const QueryOptions& options) {
      return db_->ShortestPath(pair.source, pair.target, options);
    });
    Known(path.answer, pair);
    return ToList(path.keys, FromKey);
  }

  Stream Paths(nb::handle source, nb::handle target, Limit limit, nb::handle max, Timeout timeout) {
    const KeyPair pair{ToKey(source), ToKey(target)};
    return NamingKeys(pair, [&] {
      return OpenStream(max, limit, timeout, [&](const QueryOptions& options) {
        return db_->ShortestPaths(pair.source, pair.target, options);
      });
    });
  }

  uint64_t CountPaths(nb::handle source, nb::handle target, nb::handle max, Timeout timeout) {
    const KeyPair pair{ToKey(source), ToKey(target)};
    return NamingKeys(pair, [&] {
      return Ask(max, timeout, [&](const QueryOptions& options) {
        return db_->CountShortestPaths(pair.source, pair.target, options);
      });
    });
  }

  // `distance` is None for any.
  Stream Within(nb::handle centre, nb::handle distance, Limit limit, bool incoming,
                Timeout timeout) {
    const Key key = ToKey(centre);
    return NamingKeys({key, key}, [&] {
      return OpenStream(distance, limit, timeout, [&](const QueryOptions& options) {
        return db_->Within(key, Length::Micros(UINT64_MAX), Following(incoming), options);
      });
    });
  }

  nb::tuple Nearest(nb::handle source, nb::handle target_values, size_t k, nb::handle max,
                    Timeout timeout) {
    const Key key = ToKey(source);
    const KeyColumn targets(target_values);
    const std::vector<KeyDistance> nearest = NamingKeys({key, key}, [&] {
      return Ask(max, timeout, [&](const QueryOptions& options) {
        return db_->Nearest(key, targets.Keys(), k, options);
      });
    });
    return ToColumns(nearest, weighted());
  }

  // By source and then by target.
  Distances Matrix(nb::handle source_values, nb::handle target_values, nb::handle max,
                   Timeout timeout) {
    const KeyColumn sources(source_values);
    const KeyColumn targets(target_values);
    std::optional<size_t> unknown;
    std::vector<double> values = Ask(max, timeout, [&](const QueryOptions& options) {
      return Guard([&] {
        std::vector<double> cells;
        cells.reserve(sources.size() * targets.size());
        const auto add = [&](const Answer& answer) {
          if (answer.kind == Answer::kUnknown && !unknown) unknown = cells.size();
          cells.push_back(ToDouble(answer));
          return Status();
        };
        Check(ForEachRow(db_->Matrix(sources.Keys(), targets.Keys(), options), add, options));
        return cells;
      });
    });
    if (unknown)
      Known({Answer::kUnknown, {}},
            {sources[*unknown / targets.size()], targets[*unknown % targets.size()]});
    return ToArray(std::move(values));
  }

  Stream Vertices() {
    return OpenStream(nb::none(), {}, {},
                      [&](const QueryOptions& options) { return db_->Vertices(options); });
  }
  Stream Edges() {
    return OpenStream(nb::none(), {}, {},
                      [&](const QueryOptions& options) { return db_->Edges(options); });
  }

  // One source goes with every target.
  Distances Many(nb::handle source_values, nb::handle target_values, nb::handle max,
                 Timeout timeout, Unknown unknown) {
    const KeyColumn sources(source_values);
    const KeyColumn targets(target_values);
    const bool shared = sources.size() == 1;
    if (!shared && sources.size() != targets.size())
      throw nb::value_error("sources and targets differ in length");
    const std::vector<Answer> answers = Ask(max, timeout, [&](const QueryOptions& options) {
      if (shared) return db_->DistancesFrom(sources[0], targets.Keys(), options);
      std::vector<KeyPair> pairs;
      pairs.reserve(targets.size());
      for (size_t i = 0; i < targets.size(); ++i) pairs.push_back({sources[i], targets[i]});
      return db_->Distances(pairs, options);
    });
    return ToDistances(answers, unknown, [&](size_t i) {
      return KeyPair{sources[shared ? 0 : i], targets[i]};
    });
  }

  Distances OfTables(nb::handle parts, nb::handle max, Timeout timeout, Unknown unknown) {
    Released released;
    ReadOptions reading = Reading({}, released);
    reading.rows = Rows::kPairs;
    Tables tables(parts, released);
    PairCollector asked;
    released.Run([&] { return Guard([&] { tables.Read(reading, asked); }); });
    const std::vector<Answer> answers = Ask(max, timeout, [&](const QueryOptions& options) {
      return db_->Distances(asked.pairs, options);
    });
    return ToDistances(answers, unknown, [&](size_t i) { return asked.pairs[i]; });
  }

  nb::tuple DistanceBounds(nb::handle source, nb::handle target) {
    const Bounds bounds = Released().Run([&, pair = KeyPair{ToKey(source), ToKey(target)}] {
      return db_->DistanceBounds(pair.source, pair.target);
    });
    return nb::make_tuple(FromLength(bounds.lower, weighted()),
                          FromLength(bounds.upper, weighted()));
  }

  nb::dict Neighbours(nb::handle vertex, Follow follow) {
    nb::dict weights;
    const bool fractions = weighted();
    for (const Neighbour& neighbour :
         Released().Run([&, key = ToKey(vertex)] { return db_->Neighbours(key, follow); })) {
      weights[FromKey(neighbour.key)] = FromLength(neighbour.weight, fractions);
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
    figures["replaced"] = stats.replaced;
    figures["metrics"] = ToJson(stats.metrics);
    return figures;
  }

  Metrics GetMetrics() {
    return Released().Run([&] { return db_->GetMetrics(); });
  }

  Figures ApplyFeed(const std::vector<std::string>& files, nb::handle parts,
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
    const FeedSummary summary = released.Run([&] { return Apply(*db_, rows, settings.ForFeed()); });
    return {{"rows", summary.rows},
            {"rows_skipped", summary.rows_skipped},
            {"changes", summary.changes},
            {"commits", summary.commits}};
  }

 private:
  Index(const std::string& path, const Options& options)
      : db_(Released().Run([&] { return Db::Open(path, options); })) {
    if (!options.follow_replacement) weighted_ = db_->GetIndexOptions().weighted;
  }

  bool weighted() {
    if (weighted_) return *weighted_;
    return Released().Run([&] { return Result<bool>(db_->GetIndexOptions().weighted); });
  }

  // open(options) returns a stream.
  template <class Open>
  Stream OpenStream(nb::handle max, Limit limit, Timeout timeout, Open open) {
    auto stream = Ask(max, timeout, [&](QueryOptions options) {
      options.limit = limit;
      return open(options);
    });
    return {std::move(stream), weighted(), timeout};
  }

  // Makes the KeyError of an unknown vertex hold its key, as that of a distance does.
  template <class Query>
  std::invoke_result_t<Query> NamingKeys(const KeyPair& pair, Query query) {
    try {
      return query();
    } catch (const nb::python_error& error) {
      if (error.matches(PyExc_KeyError)) Known({Answer::kUnknown, {}}, pair);
      throw;
    }
  }

  template <class PairAt>
  Distances ToDistances(const std::vector<Answer>& answers, Unknown unknown, PairAt pair_at) {
    std::vector<double> values(answers.size());
    for (size_t i = 0; i < answers.size(); ++i) {
      values[i] = ToDouble(answers[i]);
      if (answers[i].kind != Answer::kUnknown) continue;
      if (unknown) {
        values[i] = *unknown;
      } else {
        Known(answers[i], pair_at(i));
      }
    }
    return ToArray(std::move(values));
  }

  // Raises KeyError for an unknown vertex.
  std::optional<Length> Known(const Answer& answer, const KeyPair& pair) {
    if (answer.kind != Answer::kUnknown)
      return answer.kind == Answer::kDistance ? std::optional(answer.length) : std::nullopt;
    const bool source_known = Released().Run([&] { return db_->Contains(pair.source); });
    PyErr_SetObject(PyExc_KeyError, FromKey(source_known ? pair.target : pair.source).ptr());
    throw nb::python_error();
  }

  std::unique_ptr<Db> db_;
  std::optional<bool> weighted_;  // Nothing if another index may take its place.
};

}  // namespace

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
  const auto any = nb::arg().none();
  const auto keeps_index = nb::keep_alive<0, 1>();
  nb::class_<Stream>(module, "Stream").def("next", &Stream::Next);
  nb::class_<Index>(module, "Index")
      .def(nb::init<const std::string&, const NamedOptions&>())
      .def("distance", &Index::Distance, any, any, any, any)
      .def("distances", &Index::Many, any, any, any, any, any)
      .def("distances_of", &Index::OfTables, any, any, any, any)
      .def("path", &Index::ShortestPath, any, any, any, any)
      .def("paths", &Index::Paths, any, any, any, any, any, keeps_index)
      .def("count_paths", &Index::CountPaths, any, any, any, any)
      .def("within", &Index::Within, any, any, any, any, any, keeps_index)
      .def("nearest", &Index::Nearest, any, any, any, any, any)
      .def("matrix", &Index::Matrix, any, any, any, any)
      .def("vertices", &Index::Vertices, keeps_index)
      .def("edges", &Index::Edges, keeps_index)
      .def("bounds", &Index::DistanceBounds)
      .def("neighbours", [](Index& index, nb::handle v,
                            bool incoming) { return index.Neighbours(v, Following(incoming)); })
      .def("degree",
           [](Index& index, nb::handle v, bool incoming) {
             return Released().Run(
                 [&, key = ToKey(v)] { return index.db().Degree(key, Following(incoming)); });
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
      .def("identity", [](Index& index) { return index.db().GetRevision().identity; })
      .def("commits", [](Index& index) { return index.db().GetRevision().commits; })
      .def("weighted", [](Index& index) { return index.db().GetIndexOptions().weighted; })
      .def("directed", [](Index& index) { return index.db().GetIndexOptions().directed; })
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
      .def("apply", &Index::ApplyFeed)
      .def("metrics", [](Index& index) { return ToJson(index.GetMetrics()); })
      .def("prometheus",
           [](Index& index, const std::string& name) {
             return ToPrometheus(index.GetMetrics(), name);
           })
      .def("verify",
           [](Index& index) {
             Released released;
             released.Run([&] { return index.db().Verify(released.Progress()); });
           })
      .def("close", [](Index& index) { Released().Run([&] { return index.db().Close(); }); });
}

}  // namespace rockhop::python
