// An index's tables as its worker reads them, under the active snapshot. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_TABLES_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_TABLES_H_

#include <functional>
#include <span>

#include "engine/fronts/postgres/shared/shape.h"

namespace rockhop::postgres {

// Thrown once the definition or one of its tables is gone.
struct IndexIsGone {};

class EdgeTables {
 public:
  // Takes a row's ends, and its weight or why the index cannot hold it.
  using Visit = std::function<void(const KeyPair&, const Result<Length>&)>;

  explicit EdgeTables(const IndexId& id);

  const Definition& definition() const { return definition_; }
  const Shape& shape() const { return shape_; }

  // Takes in what has happened to the catalogs. Returns whether the shape is another.
  bool Refresh();

  // Both stop and return false if the shape turns out to be another.

  bool ReadAll(const Visit& visit);
  // The rows of these edges, and perhaps others that a collation holds equal.
  bool ReadEdges(std::span<const KeyPair> edges, const Visit& visit);

 private:
  // With `edges` null, all rows.
  bool Read(const std::span<const KeyPair>* edges, const Visit& visit);
  Portal OpenCursor(Oid table, const std::span<const KeyPair>* edges) const;
  void ReadCursor(Portal cursor, const Visit& visit) const;

  IndexId id_;
  std::optional<uint64_t> catalog_changes_;
  Definition definition_;
  Shape shape_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_EDGE_TABLES_H_
