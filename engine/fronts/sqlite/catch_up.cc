#include "engine/fronts/sqlite/catch_up.h"

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "engine/fronts/sql/edge_rules.h"
#include "engine/fronts/sqlite/edge_table.h"

namespace rockhop::sqlite {
namespace {

// Without an index on the ends each look-up scans the table, and so many scans cost a load.
constexpr int kMostScans = 8;

Length WeightOf(const Statement& row, const Key& source, const Key& target) {
  return Check(sql::CheckRow({source, target}, ToLength(row.Value(2))));
}

// Finds the rows of one edge. SQL finds candidates, by its own affinities and collations, and the
// keys decide.
class EdgeFinder {
 public:
  explicit EdgeFinder(const TableView& view)
      : directed_(view.table.settings.index.directed),
        index_(FindIndexOnEnds(view.db, view.table)),
        rows_(view.db, Sql(view.table)) {}

  bool scans() const { return !index_; }

  // The least among its rows, or nothing.
  std::optional<Length> Weight(const Key& source, const Key& target) {
    std::optional<Length> weight;
    LowerByRows(source, target, weight);
    if (!directed_) LowerByRows(target, source, weight);
    return weight;
  }

 private:
  // The index is named because statistics from when the table was small would lead to a scan.
  std::string Sql(const Definition& table) const {
    const IndexOnEnds index = index_.value_or(IndexOnEnds{"", "BINARY", "BINARY"});
    return fmt::format("{} AND {} COLLATE {} IN (?1, ?2, ?3) AND {} COLLATE {} IN (?4, ?5, ?6)",
                       table.SelectEdges(index.name), table.EdgeColumn(table.source),
                       index.source_collation, table.EdgeColumn(table.target),
                       index.target_collation);
  }

  void LowerByRows(const Key& source, const Key& target, std::optional<Length>& weight) {
    const Statement::Use use(rows_);
    BindSpellings(rows_, 1, source);
    BindSpellings(rows_, 4, target);
    while (rows_.Step()) {
      if (ToKey(rows_.Value(0)) != source || ToKey(rows_.Value(1)) != target) continue;
      sql::AddRow(weight, WeightOf(rows_, source, target));
    }
  }

  bool directed_;
  std::optional<IndexOnEnds> index_;
  Statement rows_;
};

// Calls visit(pair, weight) with each pair that `noted` has after `position`, and its weight in
// `view`. Returns whether it reached the end: not if there is a gap, or once `visit` returns false.
bool ForEachNote(const TableView& noted, uint64_t position, const TableView& view,
                 const std::function<bool(const KeyPair&, std::optional<Length>)>& visit) {
  Statement notes(
      noted.db,
      fmt::format("SELECT source, target, id, id << {} | token FROM {} WHERE id >= {} ORDER BY id",
                  kTokenBits, noted.table.Qualified(noted.table.log()), position >> kTokenBits));
  if (!notes.Step() || static_cast<uint64_t>(notes.Integer(3)) != position) return false;
  EdgeFinder finder(view);
  int scans = 0;
  for (int64_t id = notes.Integer(2); notes.Step();) {
    if (notes.Integer(2) != ++id) return false;
    const std::optional<Key> source = ToKey(notes.Value(0));
    const std::optional<Key> target = ToKey(notes.Value(1));
    if (!source || !target) continue;
    if (finder.scans() && ++scans > kMostScans) return false;
    const std::optional<Length> weight = finder.Weight(*source, *target);
    if (!visit({*source, *target}, weight)) return false;
  }
  return true;
}

// True only if the index cannot have the edge at less than `weight`, so that inserting it is
// enough. Removing every edge only to put it back would be correct too, and slow.
bool HasNoLighter(Db& index, const KeyPair& pair, Length weight) {
  const Answer answer = Check(index.Distance(pair.source, pair.target, {.max = weight}));
  return answer.kind != Answer::kDistance || answer.length == weight;
}

std::optional<Length> WeightIn(Db& index, const KeyPair& pair) {
  if (!Check(index.Contains(pair.source))) return std::nullopt;
  for (const Neighbour& neighbour : Check(index.Neighbours(pair.source))) {
    if (neighbour.key == pair.target) return neighbour.weight;
  }
  return std::nullopt;
}

// They are one batch because each pair is read as it is now, which no earlier position describes.
std::optional<Batch> NotedChanges(const TableView& noted, uint64_t position, const TableView& view,
                                  Db& index) {
  const bool weighted = view.table.settings.index.weighted;
  Batch batch;
  const auto add = [&](const KeyPair& pair, std::optional<Length> weight) {
    const bool may_be_lighter = weight && weighted && !HasNoLighter(index, pair, *weight);
    sql::SetEdge(batch, pair, weight,
                 may_be_lighter ? sql::Indexed::kMayBeLighter : sql::Indexed::kNoLighter);
    return batch.cost() <= index.MaxBatchCost();
  };
  if (!ForEachNote(noted, position, view, add)) return std::nullopt;
  return batch;
}

}  // namespace

Statement SelectHead(const TableView& view) {
  if (StoredSql(view.db, view.table, "table", view.table.log()).empty()) {
    Fail(Code::kCorruption, "the table of changes is missing; run {}", view.table.RebuildCommand());
  }
  return {view.db, fmt::format("SELECT id << {} | token FROM {} ORDER BY id DESC LIMIT 1",
                               kTokenBits, view.table.Qualified(view.table.log()))};
}

uint64_t StepHead(Statement& head, const Definition& table) {
  if (!head.Step()) {
    Fail(Code::kCorruption, "the table of changes is empty; run {}", table.RebuildCommand());
  }
  return head.Integer(0);
}

void ReadAllRows(const TableView& view, EdgeSink& sink) {
  const bool weighted = view.table.settings.index.weighted;
  for (Statement rows(view.db, view.table.SelectEdges()); rows.Step();) {
    const std::optional<Key> source = ToKey(rows.Value(0));
    const std::optional<Key> target = ToKey(rows.Value(1));
    if (!source || !target) continue;
    Check(sink.AddEdge(*source, *target,
                       weighted ? WeightOf(rows, *source, *target) : Length::Units(1)));
  }
}

std::optional<Batch> ChangesSince(const TableView& view, Db& index) {
  return NotedChanges(view, index.Position(), view, index);
}

std::optional<Batch> ChangesBackTo(const TableView& earlier, uint64_t position,
                                   const TableView& later, Db& index) {
  return NotedChanges(later, position, earlier, index);
}

bool NotesChangeNothing(const TableView& view, Db& index) {
  return ForEachNote(view, index.Position(), view,
                     [&](const KeyPair& pair, std::optional<Length> weight) {
                       return pair.source == pair.target || WeightIn(index, pair) == weight;
                     });
}

}  // namespace rockhop::sqlite
