#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_LAYOUT_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_LAYOUT_H_

#include <optional>
#include <string>

#include "rockhop/reader.h"

namespace rockhop {

// As indexes, for what each end of an edge has of its own.
enum EdgeEnd { kSource, kTarget };

// What the columns of a table mean. They are numbered from 0.
struct ColumnLayout {
  bool may_have_weights() const { return rows == Rows::kEdges || rows == Rows::kChanges; }

  Rows rows = Rows::kEdges;  // kKeys also for a table of vertices among those of edges.
  size_t ends[2] = {0, 1};
  size_t weight = 2;
  bool has_weights = false;         // If not, `weight` is where a row may have one all the same.
  std::optional<size_t> vertex;     // Has the key in a row without ends.
  std::optional<size_t> relation;   // Stands between the ends of a triple.
  std::optional<size_t> direction;  // Says which ways an edge goes.
  std::optional<size_t> operation;  // Says whether a row inserts or removes.
  // As in pgRouting, a negative value in these means that there is no edge that way.
  std::optional<size_t> cost;
  std::optional<size_t> reverse_cost;
};

// A choice, with the shape of the table that it was made for.
struct ChosenColumns {
  std::string shape;
  ColumnLayout layout;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_LAYOUT_H_
