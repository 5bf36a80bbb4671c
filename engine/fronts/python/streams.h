// Queries that can be stopped, and streams as Python objects.

#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_STREAMS_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_STREAMS_H_

#include "engine/fronts/python/released.h"

namespace rockhop::python {

using Timeout = std::optional<double>;  // In seconds.

// What a query takes beside its vertices.
struct Terms {
  nb::handle max = nb::none();
  Timeout timeout;
  // None, or the vertices to avoid, the two ends of the edges to avoid, max_degree and keep.
  nb::handle conditions = nb::none();
};

// The result borrows `keep` from `conditions`, so that it can be copied without the GIL.
inline Conditions ToConditions(nb::handle conditions, Spelling spelling) {
  Conditions own;
  own.avoid = KeyColumn(conditions[0]).Keys();
  const KeyColumn sources(conditions[1]);
  const KeyColumn targets(conditions[2]);
  for (size_t i = 0; i < sources.size(); ++i) own.avoid_edges.push_back({sources[i], targets[i]});
  if (!conditions[3].is_none()) own.max_degree = nb::cast<uint64_t>(conditions[3]);
  const nb::handle keep = conditions[4];
  if (keep.is_none()) return own;
  own.keep = [keep, spelling](const Key& source, const Key& target) {
    int kept = 0;
    Check(Released::OfThisThread().WithGil([&] {
      kept =
          PyObject_IsTrue(CallPython(keep, spelling.OfKey(source), spelling.OfKey(target)).ptr());
      if (kept < 0) throw nb::python_error();
    }));
    return kept != 0;
  };
  return own;
}

// Returns the value of query(options), which runs without the GIL.
template <class Query, class Value = std::remove_cvref_t<
                           decltype(*std::declval<Query>()(std::declval<QueryOptions&>()))>>
Value Ask(const Terms& terms, Spelling spelling, Query query) {
  constexpr double kNever = 1e9;
  Released released;
  QueryOptions options;
  if (!terms.max.is_none()) options.max = ToLength(terms.max);
  if (terms.timeout && *terms.timeout < kNever) {
    options.deadline = std::chrono::steady_clock::now() +
                       std::chrono::microseconds(std::llround(std::max(*terms.timeout, 0.0) * 1e6));
  }
  if (!terms.conditions.is_none()) options.conditions = ToConditions(terms.conditions, spelling);
  options.cancelled = [&] { return released.Stopped(); };
  return released.Run([&] { return query(options); });
}

template <class Item, class Convert>
nb::list ToList(const std::vector<Item>& items, Convert convert) {
  auto list = nb::steal<nb::list>(PyList_New(std::ssize(items)));
  if (!list.is_valid()) throw nb::python_error();
  for (size_t i = 0; i < items.size(); ++i)
    PyList_SetItem(list.ptr(), i, nb::object(convert(items[i])).release().ptr());
  return list;
}

inline nb::list ToKeys(const std::vector<Key>& keys, Spelling spelling) {
  return ToList(keys, [&](const Key& key) { return spelling.OfKey(key); });
}

template <class Row>
nb::list ToColumn(const std::vector<Row>& rows, Key Row::*field, Spelling spelling) {
  return ToList(rows, [&](const Row& row) { return spelling.OfKey(row.*field); });
}

template <class Row>
nb::list ToColumn(const std::vector<Row>& rows, Length Row::*field, Spelling spelling) {
  return ToList(rows, [&](const Row& row) { return spelling.OfLength(row.*field); });
}

template <class Row, class... Fields>
nb::tuple ColumnsOf(const std::vector<Row>& rows, Spelling spelling, Fields... fields) {
  return nb::make_tuple(ToColumn(rows, fields, spelling)...);
}

// Rows as a list for each column, which Python zips faster than this could make their tuples.

inline nb::tuple ToColumns(const std::vector<Key>& rows, Spelling spelling) {
  return nb::make_tuple(ToKeys(rows, spelling));
}

inline nb::tuple ToColumns(const std::vector<std::vector<Key>>& rows, Spelling spelling) {
  return nb::make_tuple(
      ToList(rows, [&](const std::vector<Key>& path) { return ToKeys(path, spelling); }));
}

inline nb::tuple ToColumns(const std::vector<Path>& rows, Spelling spelling) {
  return nb::make_tuple(
      ToList(rows, [&](const Path& path) { return spelling.OfLength(path.answer.length); }),
      ToList(rows, [&](const Path& path) { return ToKeys(path.keys, spelling); }));
}

inline nb::tuple ToColumns(const std::vector<KeyDistance>& rows, Spelling spelling) {
  return ColumnsOf(rows, spelling, &KeyDistance::key, &KeyDistance::distance);
}

inline nb::tuple ToColumns(const std::vector<NearestSource>& rows, Spelling spelling) {
  return ColumnsOf(rows, spelling, &NearestSource::key, &NearestSource::distance,
                   &NearestSource::source);
}

inline nb::tuple ToColumns(const std::vector<TreeVertex>& rows, Spelling spelling) {
  return ColumnsOf(rows, spelling, &TreeVertex::key, &TreeVertex::distance, &TreeVertex::parent);
}

inline nb::tuple ToColumns(const std::vector<KeyEdge>& rows, Spelling spelling) {
  return ColumnsOf(rows, spelling, &KeyEdge::source, &KeyEdge::target, &KeyEdge::weight);
}

class Stream {
 public:
  template <class Row>
  Stream(std::unique_ptr<RowStream<Row>> opened, Spelling spelling, const Terms& terms)
      : conditions_(nb::borrow(terms.conditions)),
        next_([stream = std::shared_ptr(std::move(opened)), spelling,
               timeout = terms.timeout]() -> nb::object {
          const std::vector<Row> rows =
              Ask({.timeout = timeout}, spelling,
                  [&](const QueryOptions& options) { return stream->Next(options); });
          if (rows.empty()) return nb::none();
          return ToColumns(rows, spelling);
        }) {}

  // The columns of the next rows, or None at the end.
  nb::object Next() { return next_(); }

 private:
  nb::object conditions_;  // Keeps their callback alive.
  std::function<nb::object()> next_;
};

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_STREAMS_H_
