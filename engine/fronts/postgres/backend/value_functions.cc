// The SQL functions that answer with one value. It is NULL if the name or a key is.

#include "engine/fronts/postgres/backend/question.h"

namespace rockhop::postgres {

ROCKHOP_SQL_FUNCTION(rockhop_sql_distance) {
  if (Question::LacksAny(fcinfo, 3)) return Return(fcinfo, kNull);
  Question question(fcinfo);
  const QueryOptions options = question.OptionsFrom(3);
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  Answer answer;
  question.Ask(
      [&](RemoteIndex& index) { answer = Check(index.Distance(source, target, options)); });
  return Return(fcinfo, ToDistance(answer, source == target));
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_distances) {
  if (Question::LacksAny(fcinfo, 3)) return Return(fcinfo, kNull);
  Question question(fcinfo);
  const QueryOptions options = question.OptionsFrom(3);
  const std::vector<NullableDatum> sources = Elements(fcinfo->args[1].value);
  const std::vector<NullableDatum> targets = Elements(fcinfo->args[2].value);
  if (sources.size() != targets.size()) {
    Refuse(ERRCODE_ARRAY_SUBSCRIPT_ERROR, "there are {} sources and {} targets", sources.size(),
           targets.size());
  }
  std::vector<KeyPair> pairs;
  std::vector<size_t> places;
  pairs.reserve(sources.size());
  for (size_t i = 0; i < sources.size(); ++i) {
    if (sources[i].isnull || targets[i].isnull) continue;
    pairs.push_back({question.ToIndexKey(sources[i].value), question.ToIndexKey(targets[i].value)});
    places.push_back(i);
  }
  std::vector<Answer> answers;
  question.Ask([&](RemoteIndex& index) { answers = Check(index.Distances(pairs, options)); });
  std::vector<NullableDatum> distances(sources.size(), kNull);
  for (size_t i = 0; i < pairs.size(); ++i)
    distances[places[i]] = ToDistance(answers[i], pairs[i].source == pairs[i].target);
  return ToArray(distances, FLOAT8OID);
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_path) {
  if (Question::LacksAny(fcinfo, 3)) return Return(fcinfo, kNull);
  Question question(fcinfo);
  const QueryOptions options = question.OptionsFrom(3);
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  std::vector<Key> keys;
  question.Ask(
      [&](RemoteIndex& index) { keys = Check(index.ShortestPath(source, target, options)).keys; });
  if (source == target) keys = {source};
  if (keys.empty()) return Return(fcinfo, kNull);
  return FromKeys(keys, question.family());
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_cycle) {
  if (Question::LacksAny(fcinfo, 2)) return Return(fcinfo, kNull);
  Question question(fcinfo);
  const QueryOptions options = question.OptionsFrom(2);
  const Key key = question.KeyAt(1);
  Path cycle;
  question.Ask([&](RemoteIndex& index) {
    cycle = IfKnown(index.ShortestCycle(key, options)).value_or(Path());
  });
  if (cycle.keys.empty()) return Return(fcinfo, kNull);
  return FromKeys(cycle.keys, question.family());
}

ROCKHOP_SQL_FUNCTION(rockhop_sql_count_paths) {
  if (Question::LacksAny(fcinfo, 3)) return Return(fcinfo, kNull);
  Question question(fcinfo);
  const QueryOptions options = question.OptionsFrom(3);
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  uint64_t count = 0;
  question.Ask([&](RemoteIndex& index) {
    count = IfKnown(index.CountShortestPaths(source, target, options)).value_or(0);
  });
  const std::string digits = std::to_string(source == target ? 1 : count);
  return Call([&] {
    return DirectFunctionCall3(numeric_in, CStringGetDatum(digits.c_str()), InvalidOid,
                               Int32GetDatum(-1));
  });
}

}  // namespace rockhop::postgres
