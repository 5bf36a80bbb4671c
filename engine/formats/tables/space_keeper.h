#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_SPACE_KEEPER_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_SPACE_KEEPER_H_

#include "engine/formats/emitter.h"
#include "engine/formats/inference/column_names.h"
#include "engine/formats/inference/table_sample.h"

namespace rockhop {

// Watches over the keys of a table that names the id spaces of its ends, in its header or in two
// columns. One key in two spaces would merge two vertices.
class SpaceKeeper {
 public:
  SpaceKeeper(const TableSample& sample, const ColumnLayout& layout, Emitter& out);

  bool active() const { return mode_ != Mode::kOff; }
  const std::optional<ColumnPair>& type_columns() const { return type_columns_; }
  // Checks the key of one end, or under --prefix auto puts its space before it.
  void Apply(const Row& row, EdgeEnd end, Key& key);

 private:
  enum class Mode { kOff, kPrefix, kRefuse, kNote };

  Emitter& out_;
  Mode mode_ = Mode::kOff;
  std::string spaces_[2];
  std::optional<ColumnPair> type_columns_;
};

// Whether a table says which spaces its ends are in, be they one or two.
bool DeclaresSpaces(const TableSample& sample, ColumnPair ends);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_SPACE_KEEPER_H_
