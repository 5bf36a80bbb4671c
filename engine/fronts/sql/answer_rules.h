// How SQLite and PostgreSQL alike answer about a value that no row has. It is a vertex without
// edges, so that it never shows whether the index still has a vertex that has lost its last row.

#ifndef ROCKHOP_ENGINE_FRONTS_SQL_ANSWER_RULES_H_
#define ROCKHOP_ENGINE_FRONTS_SQL_ANSWER_RULES_H_

#include <optional>
#include <set>

#include "engine/base/error.h"
#include "rockhop/db.h"

namespace rockhop::sql {

// Nothing if a key names no vertex.
template <class T>
std::optional<T> IfKnown(Result<T> result) {
  if (result.status().code() == Code::kUnknownVertex) return std::nullopt;
  return Check(std::move(result));
}

// Some rows, and then those of a stream if there is one.
template <class Row>
class RowsFirst final : public RowStream<Row> {
 public:
  explicit RowsFirst(std::vector<Row> rows, std::unique_ptr<RowStream<Row>> rest = nullptr)
      : rows_(std::move(rows)), rest_(std::move(rest)) {}

  Result<std::vector<Row>> Next(const QueryOptions& options) override {
    if (!rows_.empty() || !rest_) return std::exchange(rows_, {});
    return rest_->Next(options);
  }

 private:
  std::vector<Row> rows_;
  std::unique_ptr<RowStream<Row>> rest_;
};

// As Db::WithinAny, where each source that names no vertex is its own nearest.
inline NewStream<NearestSource> WithinAny(Db& db, std::span<const Key> sources, Length distance,
                                          Follow follow, QueryOptions options) {
  return Guard([&]() -> std::unique_ptr<RowStream<NearestSource>> {
    const uint64_t limit = options.limit.value_or(UINT64_MAX);
    // A rebuild may drop a vertex without edges between the two steps.
    for (;;) {
      std::vector<Key> known;
      std::vector<NearestSource> lone;
      std::set<std::string> seen;
      for (const Key& source : sources) {
        if (Check(db.Contains(source))) {
          known.push_back(source);
        } else if (lone.size() < limit && seen.insert(source.ToString()).second) {
          lone.push_back({source, {}, source});
        }
      }
      options.limit = limit - lone.size();
      if (auto rest = IfKnown(db.WithinAny(known, distance, follow, options)))
        return std::make_unique<RowsFirst<NearestSource>>(std::move(lone), std::move(*rest));
    }
  });
}

}  // namespace rockhop::sql

#endif  // ROCKHOP_ENGINE_FRONTS_SQL_ANSWER_RULES_H_
