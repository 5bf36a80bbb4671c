// The C API: queries.

#include "engine/fronts/c/handles.h"

using namespace rockhop;     // NOLINT(google-build-using-namespace)
using namespace rockhop::c;  // NOLINT(google-build-using-namespace)

namespace {

static_assert(ROCKHOP_INTERNAL == static_cast<int>(Code::kInternal) &&
              ROCKHOP_BEYOND == int{Answer::kBeyond});

rockhop_answer ToC(const Answer& answer) { return {answer.kind, answer.length.micros()}; }

void ToC(const std::vector<Answer>& answers, rockhop_answer* out) {
  for (size_t i = 0; i < answers.size(); ++i) Given(out)[i] = ToC(answers[i]);
}

std::vector<rockhop_key> KeysToC(const std::vector<Key>& keys) {
  std::vector<rockhop_key> borrowed;
  borrowed.reserve(keys.size());
  for (const Key& key : keys) borrowed.push_back(c::ToC(key));
  return borrowed;
}

void VisitPath(const Path& path, rockhop_answer* answer, int (*visit)(void*, rockhop_key),
               void* context) {
  *Given(answer) = ToC(path.answer);
  for (const Key& key : path.keys) GoOn(Given(visit)(context, c::ToC(key)));
}

QueryOptions Querying(const rockhop_options* options) {
  const Settings& settings = Of(options).settings;
  QueryOptions query{settings.max, std::nullopt, Of(options).cancelled, settings.limit,
                     settings.conditions};
  if (settings.timeout) query.deadline = std::chrono::steady_clock::now() + *settings.timeout;
  return query;
}

Follow Following(int incoming) { return incoming != 0 ? Follow::kIncoming : Follow::kOutgoing; }

// open(db, options) returns a stream, and visit(row) what a callback does.
template <class Open, class Visit>
int VisitRows(rockhop_db* db, const rockhop_options* options, Open open, Visit visit) {
  return Call([&] {
    const std::shared_ptr<Db> held = Of(db);
    const QueryOptions query = Querying(options);
    const auto go_on = [&](const auto& row) { return Guard([&] { GoOn(visit(row)); }); };
    Check(ForEachRow(open(*held, query), go_on, query));
  });
}

}  // namespace

extern "C" {

int rockhop_distance(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                     rockhop_key target, rockhop_answer* answer) {
  return Call([&] {
    *Given(answer) = ToC(Check(Of(db)->Distance(Of(source), Of(target), Querying(options))));
  });
}

int rockhop_distances(rockhop_db* db, const rockhop_options* options, const rockhop_key* sources,
                      const rockhop_key* targets, size_t count, rockhop_answer* answers) {
  return Call([&] {
    ToC(Check(Of(db)->Distances(Of(sources, targets, count), Querying(options))), answers);
  });
}

int rockhop_distances_from(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                           const rockhop_key* targets, size_t count, rockhop_answer* answers) {
  return Call([&] {
    ToC(Check(Of(db)->DistancesFrom(Of(source), Of(targets, count), Querying(options))), answers);
  });
}

int rockhop_path(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                 rockhop_key target, rockhop_answer* answer, int (*visit)(void*, rockhop_key),
                 void* context) {
  return Call([&] {
    VisitPath(Check(Of(db)->ShortestPath(Of(source), Of(target), Querying(options))), answer, visit,
              context);
  });
}

int rockhop_path_edges(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                       rockhop_key target, int (*visit)(void*, rockhop_key, rockhop_key, uint64_t),
                       void* context) {
  return Call([&] {
    for (const KeyEdge& edge : Check(Of(db)->PathEdges(Of(source), Of(target), Querying(options))))
      GoOn(Given(visit)(context, ToC(edge.source), ToC(edge.target), edge.weight.micros()));
  });
}

int rockhop_cycle(rockhop_db* db, const rockhop_options* options, rockhop_key key,
                  rockhop_answer* answer, int (*visit)(void*, rockhop_key), void* context) {
  return Call([&] {
    VisitPath(Check(Of(db)->ShortestCycle(Of(key), Querying(options))), answer, visit, context);
  });
}

int rockhop_bounds(rockhop_db* db, rockhop_key source, rockhop_key target, uint64_t* lower,
                   uint64_t* upper) {
  return Call([&] {
    const Bounds bounds = Check(Of(db)->DistanceBounds(Of(source), Of(target)));
    *Given(lower) = bounds.lower ? bounds.lower->micros() : ROCKHOP_INFINITE;
    *Given(upper) = bounds.upper ? bounds.upper->micros() : ROCKHOP_INFINITE;
  });
}

int rockhop_contains(rockhop_db* db, rockhop_key key, int* present) {
  return Call([&] { *Given(present) = Check(Of(db)->Contains(Of(key))) ? 1 : 0; });
}

int rockhop_degree(rockhop_db* db, rockhop_key key, int incoming, uint64_t* degree) {
  return Call([&] { *Given(degree) = Check(Of(db)->Degree(Of(key), Following(incoming))); });
}

int rockhop_neighbours(rockhop_db* db, rockhop_key key, int incoming,
                       int (*visit)(void*, rockhop_key, uint64_t), void* context) {
  return Call([&] {
    for (const Neighbour& neighbour : Check(Of(db)->Neighbours(Of(key), Following(incoming)))) {
      GoOn(Given(visit)(context, ToC(neighbour.key), neighbour.weight.micros()));
    }
  });
}

int rockhop_paths(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                  rockhop_key target, int (*visit)(void*, const rockhop_key*, size_t),
                  void* context) {
  return VisitRows(
      db, options,
      [&](Db& index, const QueryOptions& query) {
        return index.ShortestPaths(Of(source), Of(target), query);
      },
      [&](const std::vector<Key>& path) {
        return Given(visit)(context, KeysToC(path).data(), path.size());
      });
}

int rockhop_k_paths(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                    rockhop_key target, uint64_t k,
                    int (*visit)(void*, uint64_t, const rockhop_key*, size_t), void* context) {
  return VisitRows(
      db, options,
      [&](Db& index, const QueryOptions& query) {
        return index.KShortestPaths(Of(source), Of(target), k, query);
      },
      [&](const Path& path) {
        return Given(visit)(context, path.answer.length.micros(), KeysToC(path.keys).data(),
                            path.keys.size());
      });
}

int rockhop_count_paths(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                        rockhop_key target, uint64_t* count) {
  return Call([&] {
    *Given(count) = Check(Of(db)->CountShortestPaths(Of(source), Of(target), Querying(options)));
  });
}

int rockhop_within(rockhop_db* db, const rockhop_options* options, rockhop_key centre,
                   uint64_t distance, int incoming, int (*visit)(void*, rockhop_key, uint64_t),
                   void* context) {
  return VisitRows(
      db, options,
      [&](Db& index, const QueryOptions& query) {
        return index.Within(Of(centre), Length::Micros(distance), Following(incoming), query);
      },
      [&](const KeyDistance& row) {
        return Given(visit)(context, ToC(row.key), row.distance.micros());
      });
}

int rockhop_within_any(rockhop_db* db, const rockhop_options* options, const rockhop_key* sources,
                       size_t count, uint64_t distance, int incoming,
                       int (*visit)(void*, rockhop_key, uint64_t, rockhop_key), void* context) {
  return VisitRows(
      db, options,
      [&](Db& index, const QueryOptions& query) {
        return index.WithinAny(Of(sources, count), Length::Micros(distance), Following(incoming),
                               query);
      },
      [&](const NearestSource& row) {
        return Given(visit)(context, ToC(row.key), row.distance.micros(), ToC(row.source));
      });
}

int rockhop_nearest(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                    const rockhop_key* targets, size_t count, size_t k,
                    int (*visit)(void*, rockhop_key, uint64_t), void* context) {
  return Call([&] {
    for (const KeyDistance& row :
         Check(Of(db)->Nearest(Of(source), Of(targets, count), k, Querying(options)))) {
      GoOn(Given(visit)(context, ToC(row.key), row.distance.micros()));
    }
  });
}

int rockhop_matrix(rockhop_db* db, const rockhop_options* options, const rockhop_key* sources,
                   size_t source_count, const rockhop_key* targets, size_t target_count,
                   rockhop_answer* answers) {
  const auto open = [&](Db& index, QueryOptions query) {
    query.limit.reset();
    return index.Matrix(Of(sources, source_count), Of(targets, target_count), query);
  };
  return VisitRows(db, options, open, [&](const Answer& answer) {
    *Given(answers++) = ToC(answer);
    return 0;
  });
}

int rockhop_vertices(rockhop_db* db, const rockhop_options* options,
                     int (*visit)(void*, rockhop_key), void* context) {
  return VisitRows(
      db, options, [](Db& index, const QueryOptions& query) { return index.Vertices(query); },
      [&](const Key& key) { return Given(visit)(context, ToC(key)); });
}

int rockhop_edges(rockhop_db* db, const rockhop_options* options,
                  int (*visit)(void*, rockhop_key, rockhop_key, uint64_t), void* context) {
  return VisitRows(
      db, options, [](Db& index, const QueryOptions& query) { return index.Edges(query); },
      [&](const KeyEdge& edge) {
        return Given(visit)(context, ToC(edge.source), ToC(edge.target), edge.weight.micros());
      });
}

}  // extern "C"
