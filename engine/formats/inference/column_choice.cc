#include "engine/formats/inference/column_choice.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/inference/end_doubts.h"
#include "engine/formats/inference/operation_column.h"
#include "engine/formats/inference/row_direction.h"

namespace rockhop {
namespace {

// Parts of one table have the same names, or without names the same kinds of column.
std::string ShapeOf(const TableSample& sample, Rows rows) {
  std::string shape = fmt::format("{} {}", static_cast<int>(rows), fmt::join(sample.names, "\n"));
  for (size_t column = 0; sample.names.empty() && column < sample.width; ++column) {
    shape += ColumnProfile(sample, column).numbers() ? 'n' : 't';
  }
  return shape;
}

class Chooser {
 public:
  Chooser(const TableSample& sample, Rows rows, Emitter& out)
      : sample_(sample),
        names_(sample.names),
        out_(out),
        options_(out.options()),
        given_(!options_.columns.empty() && rows == options_.rows) {
    layout_.rows = rows;
  }

  ColumnLayout Run(std::string_view format) {
    std::optional<ChosenColumns>& last = out_.call().last_choice;
    const bool remembers =
        out_.call().has_several_inputs() && !sample_.ends && !sample_.rows.empty();
    const std::string shape = remembers ? ShapeOf(sample_, layout_.rows) : "";
    if (remembers && last && last->shape == shape) {
      layout_ = last->layout;
    } else {
      Choose();
    }
    if (layout_.may_have_weights()) ChooseDirection();
    if (layout_.rows == Rows::kEdges && !sample_.ends)
      layout_.operation = FindOperationColumn(sample_);
    if (remembers) last = {shape, layout_};
    RefuseUnreadable();
    out_.Announce(fmt::format("{}, {}", format, DescribeColumns()));
    Explain();
    return layout_;
  }

 private:
  bool weighted() const { return options_.weighted && layout_.may_have_weights(); }

  // The operation is in the column that is named so, or else in the first. The ends and the weight
  // are as they are given or named, or else follow in their order.
  void ChooseForFeed() {
    const auto named = std::ranges::find_if(names_, IsOperationName);
    layout_.operation = named != names_.end() ? named - names_.begin() : 0;
    const auto other = [&](size_t i) { return i < layout_.operation ? i : i + 1; };
    if (given_) {
      UseGivenEnds();
    } else {
      SetEnds(FindEndColumns(names_).value_or(ColumnPair(other(0), other(1))));
    }
    if (IsEnd(*layout_.operation)) {
      Fail(Code::kInvalidArgument,
           "{}: no column has the operation; put it first, or call it op in the header",
           out_.name().shown);
    }
    ChooseWeight();
    // The first rows may all be removals.
    if (sample_.names.empty() && !sample_.typed && options_.columns.size() < 3)
      layout_.has_weights = false;
  }

  void Choose() {
    if (layout_.rows == Rows::kChanges) return ChooseForFeed();
    if (given_) {
      UseGivenEnds();
    } else if (layout_.rows == Rows::kKeys) {
      const bool indexed = names_.size() > 1 && IsIndexName(names_[0]);
      const size_t key = FindKeyColumn(names_).value_or(indexed ? 1 : 0);
      SetEnds({key, key});
    } else {
      guess_ = GuessEnds(sample_, layout_.rows, options_.weighted);
      SetEnds(guess_->ends);
      layout_.relation = guess_->relation;
      if (guess_->basis == EndGuess::kVertices) layout_.rows = Rows::kKeys;
    }
    if (layout_.rows != Rows::kEdges) return;
    ChooseWeight();
    // Neo4j's APOC exports nodes and relationships in one table.
    if (sample_.NameOf(layout_.ends[kSource]) == "_start")
      layout_.vertex = FindColumn(names_, "_id");
  }

  void SetEnds(ColumnPair ends) {
    layout_.ends[kSource] = ends.first;
    layout_.ends[kTarget] = ends.second;
  }

  size_t Given(size_t i) const {
    return ResolveColumn(sample_, options_.columns[i], "--columns", out_);
  }

  void UseGivenEnds() {
    const size_t ends = layout_.rows == Rows::kKeys ? 1 : 2;
    if (options_.columns.size() < ends || options_.columns.size() > 3) {
      Fail(Code::kInvalidArgument, "--columns takes a source, a target and perhaps a weight");
    }
    SetEnds({Given(0), Given(ends - 1)});
  }

  bool IsEnd(size_t column) const {
    return column == layout_.ends[kSource] || column == layout_.ends[kTarget];
  }

  // Not an id, a relation, or a direction.
  bool MayBeWeight(size_t column) const {
    if (IsEnd(column) || column == layout_.relation || column == layout_.operation ||
        column == FindDirectionName(sample_))
      return false;
    if (guess_ && std::ranges::count(guess_->passed_over, column) > 0) return false;
    if (column >= names_.size()) return true;
    const bool index = column == 0 && IsIndexName(names_[column]);
    return !index && !IsIdName(names_[column]);
  }

  // The one that is given, or named so, or else the first other column of numbers.
  void ChooseWeight() {
    if (given_ && options_.columns.size() == 3) {
      layout_.weight = Given(2);
      layout_.has_weights = true;
      return;
    }
    weights_ = FindWeightColumns(names_);
    std::erase_if(weights_, [&](size_t column) { return IsEnd(column); });
    named_weight_ = !weights_.empty();
    for (size_t column = 0; !named_weight_ && column < sample_.width; ++column) {
      if (MayBeWeight(column) && ColumnProfile(sample_, column).numbers())
        weights_.push_back(column);
    }
    std::stable_partition(weights_.begin(), weights_.end(),
                          [&](size_t column) { return !IsCategoryName(sample_.NameOf(column)); });
    size_t first_other = 0;
    while (!MayBeWeight(first_other)) ++first_other;
    const bool by_position = weights_.empty() || (names_.empty() && !layout_.relation);
    layout_.weight = by_position ? first_other : weights_[0];
    layout_.has_weights = layout_.weight < sample_.width;
  }

  void ChooseDirection() {
    // A graph's attributes do not overrule the graph.
    layout_.direction = sample_.direction;
    if (sample_.ends && sample_.typed) return;
    if (options_.direction_columns == false) return;
    layout_.direction = FindDirectionColumn(sample_);
    if (layout_.direction && IsEnd(*layout_.direction)) layout_.direction.reset();
    if (layout_.direction && !options_.direction_columns.has_value()) CheckForBothWays();
    const std::optional<size_t> cost = FindColumn(names_, "cost");
    for (const std::optional<size_t> column : {std::optional(layout_.weight), cost}) {
      if (!column || layout_.cost) continue;
      layout_.reverse_cost = FindReverseColumn(names_, *column);
      if (layout_.reverse_cost) layout_.cost = column;
    }
    if (layout_.reverse_cost == layout_.weight) layout_.cost = layout_.reverse_cost = std::nullopt;
    if (!layout_.cost && cost && IsOfPgRouting() && !FindReverseColumn(names_, *cost))
      layout_.cost = cost;
  }

  // Reading a two-way row both ways would give each direction the lighter of their two weights.
  void CheckForBothWays() {
    const std::string column = sample_.Describe(*layout_.direction);
    const BothWays listed = ListsBothWays(sample_, layout_);
    if (listed == BothWays::kAlways) layout_.direction.reset();
    if (!options_.directed) return;
    if (listed == BothWays::kAlways) {
      out_.Note("both ways", fmt::format("each direction has a row of its own, so {} was not read; "
                                         "--direction-columns reads it",
                                         column));
    } else if (listed == BothWays::kSometimes && weighted()) {
      out_.Note("both ways",
                fmt::format("some rows that {} calls two-way are listed both ways, and the lighter "
                            "weight wins; --no-direction-columns reads each row one way",
                            column));
    }
  }

  bool IsOfPgRouting() const {
    return sample_.NameOf(layout_.ends[kSource]) == "source" &&
           (FindColumn(names_, "id") || FindColumn(names_, "gid"));
  }

  void RefuseUnreadable() const {
    std::vector<size_t> used = {layout_.ends[kSource], layout_.ends[kTarget]};
    if (weighted() && layout_.has_weights) used.push_back(layout_.weight);
    for (const size_t column : used) {
      if (sample_.separator.empty() && column >= sample_.width) {
        Fail(Code::kInvalidArgument, "{} does not have {} columns", out_.name().shown, column + 1);
      }
      if (column >= sample_.unreadable.size() || sample_.unreadable[column].empty()) continue;
      Fail(Code::kInvalidArgument,
           "{}: {} holds {}, which cannot be keys or weights; convert it, or choose with --columns",
           out_.name().shown, sample_.Describe(column), sample_.unreadable[column]);
    }
  }

  std::string DescribeColumns() const {
    std::string text;
    if (!sample_.separator.empty()) text = names_.empty() ? "no header, " : "with a header, ";
    if (layout_.rows == Rows::kKeys)
      return text + "keys in " + sample_.Describe(layout_.ends[kSource]);
    if (layout_.rows == Rows::kChanges)
      text += fmt::format("operation {}, ", sample_.Describe(layout_.operation.value_or(0)));
    text += fmt::format("source {}, target {}", sample_.Describe(layout_.ends[kSource]),
                        sample_.Describe(layout_.ends[kTarget]));
    if (weighted() && layout_.has_weights) text += ", weight " + sample_.Describe(layout_.weight);
    const std::optional<size_t> way =
        layout_.reverse_cost ? layout_.reverse_cost : layout_.direction;
    if (way && options_.directed) text += ", direction by " + sample_.Describe(*way);
    return text;
  }

  void Explain() {
    if (guess_ && guess_->basis == EndGuess::kVertices) {
      return out_.Note("vertices",
                       "it was read as a list of vertices; if its rows are edges, give "
                       "--columns");
    }
    if (layout_.rows == Rows::kPairs && guess_ && !guess_->reason.empty()) {
      out_.Note("ends", fmt::format("the first two columns are not the pair, since {}; --columns "
                                    "chooses others",
                                    guess_->reason));
    }
    if (!layout_.may_have_weights()) return;
    if (guess_) RaiseDoubts(sample_, *guess_, out_);
    if (weighted() && layout_.has_weights) ExplainWeight();
    const std::optional<size_t> way = FindDirectionName(sample_);
    const bool looked_for = options_.direction_columns != false && !sample_.ends;
    if (options_.directed && looked_for && way && !FindDirectionColumn(sample_) &&
        !layout_.reverse_cost) {
      out_.Note("ways", fmt::format("{} was not understood, so each edge goes from its source to "
                                    "its target; --where can choose rows by it",
                                    sample_.Describe(*way)));
    }
  }

  void ExplainWeight() {
    std::vector<std::string> others;
    for (const size_t column : weights_) {
      if (column != layout_.weight && column != layout_.reverse_cost)
        others.push_back(sample_.Describe(column));
    }
    const std::string taken = sample_.Describe(layout_.weight);
    constexpr size_t kMostShown = 4;
    if (!others.empty() && !out_.declared().weight_column) {
      others.resize(std::min(others.size(), kMostShown));
      out_.Note("weight",
                fmt::format("the weight was taken from {}, not from {}; --columns chooses", taken,
                            fmt::join(others, " or ")));
    } else if (!weights_.empty() && !named_weight_ && !names_.empty()) {
      out_.Note("weight", fmt::format("the weight was taken from {}, the only other column of "
                                      "numbers; --columns chooses",
                                      taken));
    }
  }

  const TableSample& sample_;
  const Names& names_;
  Emitter& out_;
  const ReadOptions& options_;
  bool given_;
  ColumnLayout layout_;
  std::optional<EndGuess> guess_;
  std::vector<size_t> weights_;  // The columns that have as good a claim.
  bool named_weight_ = false;
};

}  // namespace

ColumnLayout ChooseColumns(const TableSample& sample, Rows rows, std::string_view format,
                           Emitter& out) {
  return Chooser(sample, rows, out).Run(format);
}

size_t ResolveColumn(const TableSample& sample, std::string_view given, std::string_view option,
                     const Emitter& out) {
  constexpr uint64_t kLastColumn = LineReader::kMaxLine;
  const uint64_t number = ParseUnsigned(Trim(given)).value_or(0);
  if (number > 0 && number <= kLastColumn) return number - 1;
  if (const std::optional<size_t> named = FindColumn(sample.names, given)) return *named;
  if (sample.names.empty() && sample.rows.empty()) return 0;
  Fail(Code::kInvalidArgument,
       "{}: there is no column {}; {} takes names from the header, or numbers from 1",
       out.name().shown, Excerpt(given), option);
}

}  // namespace rockhop
