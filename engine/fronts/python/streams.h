// Queries that can be stopped, and streams as Python objects.

#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_STREAMS_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_STREAMS_H_

#include "engine/fronts/python/released.h"

namespace rockhop::python {

using Timeout = std::optional<double>;  // In seconds.

// Returns the value of query(options), which runs without the GIL.
template <class Query,
          class Value = std::remove_cvref_t<decltype(*std::declval<Query>()(QueryOptions()))>>
Value Ask(nb::handle max, Timeout timeout, Query query) {
  constexpr double kNever = 1e9;
  Released released;
  QueryOptions options;
  if (!max.is_none()) options.max = ToLength(max);
  if (timeout && *timeout < kNever) {
    options.deadline = std::chrono::steady_clock::now() +
                       std::chrono::microseconds(std::llround(std::max(*timeout, 0.0) * 1e6));
  }
  options.cancelled = [&] { return released.Stopped(); };
  return released.Run([&] { return query(options); });
}

template <class Item, class Convert>
nb::list ToList(const std::vector<Item>& items, Convert convert) {
  auto list = nb::steal<nb::list>(PyList_New(std::ssize(items)));
  if (!list.is_valid()) throw nb::python_error();
  for (size_t i = 0; i < items.size(); ++i)
    PyList_SET_ITEM(list.ptr(), i, nb::object(convert(items[i])).release().ptr());
  return list;
}

// Rows as a list for each column, which Python zips faster than this could make their tuples.

inline nb::tuple ToColumns(const std::vector<Key>& rows, bool /*weighted*/) {
  return nb::make_tuple(ToList(rows, FromKey));
}

inline nb::tuple ToColumns(const std::vector<std::vector<Key>>& rows, bool /*weighted*/) {
  return nb::make_tuple(
      ToList(rows, [](const std::vector<Key>& path) { return ToList(path, FromKey); }));
}

inline nb::tuple ToColumns(const std::vector<KeyDistance>& rows, bool weighted) {
  return nb::make_tuple(
      ToList(rows, [](const KeyDistance& row) { return FromKey(row.key); }),
      ToList(rows, [&](const KeyDistance& row) { return FromLength(row.distance, weighted); }));
}

inline nb::tuple ToColumns(const std::vector<KeyEdge>& rows, bool weighted) {
  return nb::make_tuple(
      ToList(rows, [](const KeyEdge& row) { return FromKey(row.source); }),
      ToList(rows, [](const KeyEdge& row) { return FromKey(row.target); }),
      ToList(rows, [&](const KeyEdge& row) { return FromLength(row.weight, weighted); }));
}

class Stream {
 public:
  template <class Row>
  Stream(std::unique_ptr<RowStream<Row>> opened, bool weighted, Timeout timeout)
      : next_([stream = std::shared_ptr(std::move(opened)), weighted, timeout]() -> nb::object {
          const std::vector<Row> rows = Ask(nb::none(), timeout, [&](const QueryOptions& options) {
            return stream->Next(options);
          });
          if (rows.empty()) return nb::none();
          return ToColumns(rows, weighted);
        }) {}

  // The columns of the next rows, or None at the end.
  nb::object Next() { return next_(); }

 private:
  std::function<nb::object()> next_;
};

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_STREAMS_H_
