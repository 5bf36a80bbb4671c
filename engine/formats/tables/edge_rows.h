// Turns the rows of any table into edges, changes, pairs or keys.

#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_EDGE_ROWS_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_EDGE_ROWS_H_

#include "engine/formats/inference/row_direction.h"
#include "engine/formats/tables/key_reader.h"
#include "engine/formats/tables/layout.h"
#include "engine/formats/tables/space_keeper.h"

namespace rockhop {

// Whether a spreadsheet may have it in a row of sums.
bool IsTotalWord(std::string_view text);

class EdgeRows {
 public:
  EdgeRows(const TableSample& sample, const ColumnLayout& layout, Emitter& out);

  const ColumnLayout& layout() const { return layout_; }
  bool has_integer_keys() const;
  // Whether rows whose ends are plain integers may go straight to Emitter::Edges.
  bool needs_only_ends() const;
  // Those that Add reads.
  std::vector<size_t> UsedColumns() const;

  void Add(const Row& row);
  // After the last row.
  void Finish();

 private:
  struct Test {
    size_t column;
    const std::vector<std::string>* values;
  };

  // The last row that looked like a sum.
  struct Total {
    uint64_t entries;  // With it.
    std::string text;
  };

  bool weighted() const { return out_.options().weighted && layout_.may_have_weights(); }
  void AddEnds(const Row& row);
  Operation ReadOperation(const Row& row) const;
  bool MeetsConditions(const Row& row);
  void CheckOperation(const Row& row);
  void WatchForTotal(const Row& row);
  bool AddAsVertex(const Row& row);
  std::optional<Key> ReadEnd(const Row& row, EdgeEnd end);
  void AddEdge(const Row& row, const Key& source, const Key& target);
  void AddByCosts(const Row& row, const Key& source, const Key& target);
  void SetByCosts(const Row& row, const Key& source, const Key& target);
  void AddWithoutEdge(const Key& source, const Key& target, std::string_view why);
  Way ReadWay(const Row& row) const;
  Length ReadWeight(const Field& field);

  ColumnLayout layout_;
  Emitter& out_;
  KeyReader keys_[2];
  SpaceKeeper spaces_;
  std::vector<Test> tests_;
  std::string direction_name_;
  std::string operation_name_;            // Of its column, as --where takes it.
  std::optional<std::string> operation_;  // Of the first row.
  std::optional<Total> total_;
  bool optional_weights_;
  bool typed_;
  bool semicolons_;
  char decimal_mark_;  // 0 while it is not known.
};

// Takes the rows of a table that cannot be read ahead. It holds the first ones back as the sample.
class SampledRows {
 public:
  // `sample` has no rows yet. `place` is that of `out`, and is set back for the rows held.
  SampledRows(TableSample sample, Rows rows, std::string format, Place& place, Emitter& out);

  void Add(const Row& row);
  // Chooses the columns, if that is still to do. `complete` says that no row follows.
  void Start(bool complete);
  // After the last row.
  void Finish();
  // Null until it has started.
  EdgeRows* started() { return reader_ ? &*reader_ : nullptr; }

 private:
  TableSample sample_;
  std::vector<uint64_t> numbers_;  // Of the sample's rows.
  size_t bytes_ = 0;
  Rows rows_;
  std::string format_;
  Place& place_;
  Emitter& out_;
  std::optional<EdgeRows> reader_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_EDGE_ROWS_H_
