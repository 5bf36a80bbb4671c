// The queries of an open index. Each takes its vertices, and then a tuple of its Terms.

#include <nanobind/stl/optional.h>

#include <algorithm>

#include "engine/base/row_collector.h"
#include "engine/fronts/python/index.h"
#include "engine/fronts/python/streams.h"
#include "engine/fronts/python/tables.h"

namespace rockhop::python {
namespace {

using Array = nb::ndarray<nb::numpy, double, nb::ndim<1>>;
using Limit = std::optional<uint64_t>;
// What stands for the distance of an unknown vertex. Nothing: it raises KeyError.
using Unknown = std::optional<double>;

constexpr Length kAnyDistance = Length::Micros(UINT64_MAX);

Terms ToTerms(const nb::tuple& terms) { return {terms[0], nb::cast<Timeout>(terms[1]), terms[2]}; }

Array ToArray(std::vector<double> values) {
  auto held = std::make_unique<std::vector<double>>(std::move(values));
  const size_t size = held->size();
  const nb::capsule owner(
      held.get(), [](void* vector) noexcept { delete static_cast<std::vector<double>*>(vector); });
  return {held.release()->data(), {size}, owner};
}

double ToDouble(const Answer& answer, Unknown unknown) {
  if (answer.kind == Answer::kUnknown) return unknown.value_or(NAN);
  return answer.kind == Answer::kDistance ? answer.length.ToDouble() : INFINITY;
}

// Raises a KeyError that holds the first of `keys` that names no vertex, or else the last.
[[noreturn]] void RaiseUnknown(Index& index, const std::vector<Key>& keys) {
  const auto is_unknown = [&](const Key& key) {
    return !Released().Run([&] { return index.db().Contains(key); });
  };
  const Key& unknown = *std::find_if(keys.begin(), keys.end() - 1, is_unknown);
  PyErr_SetObject(PyExc_KeyError, index.spelling().OfKey(unknown).ptr());
  throw nb::python_error();
}

// Returns the value of query(db, options), which needs `keys` to be vertices.
template <class Query>
auto AskAbout(Index& index, const std::vector<Key>& keys, const nb::tuple& terms, Query query) {
  bool unknown = false;
  try {
    return Ask(ToTerms(terms), index.spelling(), [&](QueryOptions& options) {
      auto result = query(index.db(), options);
      unknown = result.status().code() == Code::kUnknownVertex;
      return result;
    });
  } catch (const nb::python_error&) {
    if (!unknown) throw;
  }
  RaiseUnknown(index, keys);
}

// open(db, options) returns a stream.
template <class Open>
Stream OpenStream(Index& index, const std::vector<Key>& keys, Limit limit, const nb::tuple& terms,
                  Open open) {
  auto stream = AskAbout(index, keys, terms, [&](Db& db, QueryOptions& options) {
    options.limit = limit;
    return open(db, options);
  });
  return {std::move(stream), index.spelling(), ToTerms(terms)};
}

nb::object Distance(Index& index, nb::handle source, nb::handle target, const nb::tuple& terms) {
  const KeyPair ends{ToKey(source), ToKey(target)};
  const Spelling spelling = index.spelling();
  const Answer answer = Ask(ToTerms(terms), spelling, [&](const QueryOptions& options) {
    return index.db().Distance(ends.source, ends.target, options);
  });
  if (answer.kind == Answer::kUnknown) RaiseUnknown(index, {ends.source, ends.target});
  return spelling.OfLength(answer.kind == Answer::kDistance ? std::optional(answer.length)
                                                            : std::nullopt);
}

nb::list ShortestPath(Index& index, nb::handle source, nb::handle target, const nb::tuple& terms) {
  const KeyPair ends{ToKey(source), ToKey(target)};
  const Spelling spelling = index.spelling();
  const Path path = Ask(ToTerms(terms), spelling, [&](const QueryOptions& options) {
    return index.db().ShortestPath(ends.source, ends.target, options);
  });
  if (path.answer.kind == Answer::kUnknown) RaiseUnknown(index, {ends.source, ends.target});
  return ToKeys(path.keys, spelling);
}

nb::tuple PathEdges(Index& index, nb::handle source, nb::handle target, const nb::tuple& terms) {
  const std::vector<Key> ends{ToKey(source), ToKey(target)};
  const auto query = [&](Db& db, const QueryOptions& options) {
    return db.PathEdges(ends[0], ends[1], options);
  };
  return ToColumns(AskAbout(index, ends, terms, query), index.spelling());
}

nb::list Cycle(Index& index, nb::handle vertex, const nb::tuple& terms) {
  const Key key = ToKey(vertex);
  const auto query = [&](Db& db, const QueryOptions& options) {
    return db.ShortestCycle(key, options);
  };
  return ToKeys(AskAbout(index, {key}, terms, query).keys, index.spelling());
}

Stream Paths(Index& index, nb::handle source, nb::handle target, Limit limit,
             const nb::tuple& terms) {
  const std::vector<Key> ends{ToKey(source), ToKey(target)};
  return OpenStream(index, ends, limit, terms, [&](Db& db, const QueryOptions& options) {
    return db.ShortestPaths(ends[0], ends[1], options);
  });
}

Stream KPaths(Index& index, nb::handle source, nb::handle target, Limit k, const nb::tuple& terms) {
  const std::vector<Key> ends{ToKey(source), ToKey(target)};
  return OpenStream(index, ends, k, terms, [&](Db& db, const QueryOptions& options) {
    return db.KShortestPaths(ends[0], ends[1], UINT64_MAX, options);
  });
}

uint64_t CountPaths(Index& index, nb::handle source, nb::handle target, const nb::tuple& terms) {
  const std::vector<Key> ends{ToKey(source), ToKey(target)};
  return AskAbout(index, ends, terms, [&](Db& db, const QueryOptions& options) {
    return db.CountShortestPaths(ends[0], ends[1], options);
  });
}

// These go as far as the terms' max.

Stream Within(Index& index, nb::handle centre, Limit limit, bool incoming, const nb::tuple& terms) {
  const Key key = ToKey(centre);
  return OpenStream(index, {key}, limit, terms, [&](Db& db, const QueryOptions& options) {
    return db.Within(key, kAnyDistance, Following(incoming), options);
  });
}

template <auto kOpen>
Stream AroundSources(Index& index, nb::handle sources, Limit limit, bool incoming,
                     const nb::tuple& terms) {
  const std::vector<Key> keys = KeyColumn(sources).Keys();
  return OpenStream(index, keys, limit, terms, [&](Db& db, const QueryOptions& options) {
    return (db.*kOpen)(keys, kAnyDistance, Following(incoming), options);
  });
}

nb::tuple Nearest(Index& index, nb::handle source, nb::handle target_values, size_t k,
                  const nb::tuple& terms) {
  const Key key = ToKey(source);
  const KeyColumn targets(target_values);
  const auto query = [&](Db& db, const QueryOptions& options) {
    return db.Nearest(key, targets.Keys(), k, options);
  };
  return ToColumns(AskAbout(index, {key}, terms, query), index.spelling());
}

// By source and then by target.
Array Matrix(Index& index, nb::handle source_values, nb::handle target_values, Unknown unknown,
             const nb::tuple& terms) {
  const KeyColumn sources(source_values);
  const KeyColumn targets(target_values);
  std::vector<double> values =
      Ask(ToTerms(terms), index.spelling(), [&](const QueryOptions& options) {
        return Guard([&] {
          std::vector<double> cells;
          cells.reserve(sources.size() * targets.size());
          const auto stream = Check(index.db().Matrix(sources.Keys(), targets.Keys(), options));
          for (std::vector<Answer> rows; !(rows = Check(stream->Next(options))).empty();) {
            for (const Answer& answer : rows) cells.push_back(ToDouble(answer, unknown));
          }
          return cells;
        });
      });
  const size_t cell = unknown ? values.size() : std::ranges::find_if(values, [](double value) {
                                                  return std::isnan(value);
                                                }) - values.begin();
  if (cell < values.size())
    RaiseUnknown(index, {sources[cell / targets.size()], targets[cell % targets.size()]});
  return ToArray(std::move(values));
}

template <class PairAt>
Array ToDistances(Index& index, const std::vector<Answer>& answers, Unknown unknown,
                  PairAt pair_at) {
  std::vector<double> values(answers.size());
  for (size_t i = 0; i < answers.size(); ++i) {
    if (answers[i].kind == Answer::kUnknown && !unknown)
      RaiseUnknown(index, {pair_at(i).source, pair_at(i).target});
    values[i] = ToDouble(answers[i], unknown);
  }
  return ToArray(std::move(values));
}

// One source goes with every target, and one target with every source.
Array Many(Index& index, nb::handle source_values, nb::handle target_values, Unknown unknown,
           const nb::tuple& terms) {
  const KeyColumn sources(source_values);
  const KeyColumn targets(target_values);
  const bool one_source = sources.size() == 1;
  const bool one_target = targets.size() == 1;
  if (!one_source && !one_target && sources.size() != targets.size())
    throw nb::value_error("sources and targets differ in length");
  const auto pair_at = [&](size_t i) {
    return KeyPair{sources[one_source ? 0 : i], targets[one_target ? 0 : i]};
  };
  const std::vector<Answer> answers =
      Ask(ToTerms(terms), index.spelling(), [&](const QueryOptions& options) {
        Db& db = index.db();
        if (one_source) return db.DistancesFrom(sources[0], targets.Keys(), options);
        if (one_target && !db.GetIndexOptions().directed && !options.conditions.keep)
          return db.DistancesFrom(targets[0], sources.Keys(), options);
        std::vector<KeyPair> pairs;
        pairs.reserve(sources.size());
        for (size_t i = 0; i < sources.size(); ++i) pairs.push_back(pair_at(i));
        return db.Distances(pairs, options);
      });
  return ToDistances(index, answers, unknown, pair_at);
}

Array OfTables(Index& index, nb::handle parts, Unknown unknown, const nb::tuple& terms) {
  Released released;
  ReadOptions reading = Reading({}, released);
  reading.rows = Rows::kPairs;
  Tables tables(parts, released);
  RowCollector asked;
  released.Run([&] { return Guard([&] { tables.Read(reading, asked); }); });
  const std::vector<Answer> answers =
      Ask(ToTerms(terms), index.spelling(),
          [&](const QueryOptions& options) { return index.db().Distances(asked.pairs, options); });
  return ToDistances(index, answers, unknown, [&](size_t i) { return asked.pairs[i]; });
}

template <auto kOpen>
Stream Listing(Index& index) {
  const auto open = [&](const QueryOptions& options) { return (index.db().*kOpen)(options); };
  return {Ask({}, index.spelling(), open), index.spelling(), {}};
}

nb::tuple DistanceBounds(Index& index, nb::handle source, nb::handle target) {
  const Bounds bounds = Released().Run([&, pair = KeyPair{ToKey(source), ToKey(target)}] {
    return index.db().DistanceBounds(pair.source, pair.target);
  });
  const Spelling spelling = index.spelling();
  return nb::make_tuple(spelling.OfLength(bounds.lower), spelling.OfLength(bounds.upper));
}

nb::dict Neighbours(Index& index, nb::handle vertex, bool incoming) {
  nb::dict weights;
  const Spelling spelling = index.spelling();
  for (const Neighbour& neighbour : Released().Run(
           [&, key = ToKey(vertex)] { return index.db().Neighbours(key, Following(incoming)); })) {
    weights[spelling.OfKey(neighbour.key)] = spelling.OfLength(neighbour.weight);
  }
  return weights;
}

uint64_t Degree(Index& index, nb::handle vertex, bool incoming) {
  return Released().Run(
      [&, key = ToKey(vertex)] { return index.db().Degree(key, Following(incoming)); });
}

bool Contains(Index& index, nb::handle vertex) {
  return Released().Run([&, key = ToKey(vertex)] { return index.db().Contains(key); });
}

}  // namespace

void DefineQueries(nb::class_<Index>& index) {
  const auto any = nb::arg().none();
  const auto keeps_index = nb::keep_alive<0, 1>();
  index.def("distance", Distance, any, any, any)
      .def("distances", Many, any, any, any, any)
      .def("distances_of", OfTables, any, any, any)
      .def("path", ShortestPath, any, any, any)
      .def("path_edges", PathEdges, any, any, any)
      .def("cycle", Cycle, any, any)
      .def("paths", Paths, any, any, any, any, keeps_index)
      .def("k_paths", KPaths, any, any, any, any, keeps_index)
      .def("count_paths", CountPaths, any, any, any)
      .def("within", Within, any, any, any, any, keeps_index)
      .def("within_any", AroundSources<&Db::WithinAny>, any, any, any, any, keeps_index)
      .def("tree", AroundSources<&Db::ShortestPathTree>, any, any, any, any, keeps_index)
      .def("nearest", Nearest, any, any, any, any)
      .def("matrix", Matrix, any, any, any, any)
      .def("vertices", Listing<&Db::Vertices>, keeps_index)
      .def("edges", Listing<&Db::Edges>, keeps_index)
      .def("bounds", DistanceBounds)
      .def("neighbours", Neighbours)
      .def("degree", Degree)
      .def("contains", Contains);
}

}  // namespace rockhop::python
