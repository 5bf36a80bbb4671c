// The SQL functions that answer with one value. All are STRICT.

#include "engine/fronts/postgres/backend/question.h"

namespace rockhop::postgres {

ROCKHOP_SQL_FUNCTION(rockhop_sql_distance) {
  Question question(fcinfo);
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  Answer answer;
  question.Ask([&](Db& db) { answer = Check(db.Distance(source, target, Cancellable())); });
  return Return(fcinfo, ToDistance(answer, source == target));
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_distances) {
  Question question(fcinfo);
  const std::vector<std::optional<Key>> sources = question.ArrayAt(1);
  const std::vector<std::optional<Key>> targets = question.ArrayAt(2);
  if (sources.size() != targets.size()) {
    Refuse(ERRCODE_ARRAY_SUBSCRIPT_ERROR, "there are {} sources and {} targets", sources.size(),
           targets.size());
  }
  std::vector<KeyPair> pairs;
  std::vector<size_t> places;
  pairs.reserve(sources.size());
  for (size_t i = 0; i < sources.size(); ++i) {
    const std::optional<Key>& source = sources[i];
    const std::optional<Key>& target = targets[i];
    if (!source || !target) continue;
    pairs.push_back({*source, *target});
    places.push_back(i);
  }
  std::vector<Answer> answers;
  question.Ask([&](Db& db) { answers = Check(db.Distances(pairs, Cancellable())); });
  std::vector<NullableDatum> distances(sources.size(), kNull);
  for (size_t i = 0; i < pairs.size(); ++i)
    distances[places[i]] = ToDistance(answers[i], pairs[i].source == pairs[i].target);
  return ToArray(distances, FLOAT8OID);
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_path) {
  Question question(fcinfo);
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  std::vector<Key> keys;
  question.Ask([&](Db& db) { keys = Check(db.ShortestPath(source, target, Cancellable())).keys; });
  if (source == target) keys = {source};
  if (keys.empty()) return Return(fcinfo, kNull);
  return FromKeys(keys, question.family());
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_count_paths) {
  Question question(fcinfo);
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  uint64_t count = 0;
  question.Ask([&](Db& db) {
    count = IfKnown(db.CountShortestPaths(source, target, Cancellable())).value_or(0);
  });
  const std::string digits = std::to_string(source == target ? 1 : count);
  return Call([&] {
    return DirectFunctionCall3(numeric_in, CStringGetDatum(digits.c_str()), InvalidOid,
                               Int32GetDatum(-1));
  });
}

}  // namespace rockhop::postgres
