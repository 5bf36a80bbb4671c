#include "engine/formats/inference/end_guess.h"

#include <algorithm>
#include <map>

#include "engine/base/text.h"
#include "engine/formats/inference/row_direction.h"

namespace rockhop {
namespace {

// Fewer rows count up by chance.
constexpr size_t kLongCount = 20;

class Guesser {
 public:
  Guesser(const TableSample& sample, Rows rows, bool weighted)
      : sample_(sample), names_(sample.names), rows_(rows), weighted_(weighted) {
    const std::vector<size_t> weights = FindWeightColumns(names_);
    const bool spare = names_.size() > 2;
    for (size_t i = 0; i < std::max<size_t>(sample.width, 2); ++i) {
      const bool index = i == 0 && spare && IsIndexName(names_[0]);
      const bool weight = spare && !weights.empty() && i == weights[0];
      if (!index && !weight) columns_.push_back(i);
    }
    while (columns_.size() < 2) columns_.push_back(sample.width + columns_.size());
  }

  EndGuess Run() {
    using Rule = std::optional<EndGuess> (Guesser::*)();
    for (const Rule rule :
         {&Guesser::NamedEnds, &Guesser::Tree, &Guesser::ListOfVertices, &Guesser::PairedNames,
          &Guesser::Triples, &Guesser::BehindOtherColumns}) {
      if (std::optional<EndGuess> guess = (this->*rule)()) return *std::move(guess);
    }
    return {first_two(), EndGuess::kPosition};
  }

 private:
  ColumnPair first_two() const { return {columns_[0], columns_[1]}; }
  std::string_view Name(size_t column) const { return sample_.NameOf(column); }
  const ColumnProfile& Values(size_t column) {
    return profiles_.try_emplace(column, sample_, column).first->second;
  }
  bool Overlap(ColumnPair pair) { return Values(pair.first).SharedWith(Values(pair.second)) > 0; }

  // "source" and "target". But "start" and "end" beside "u" and "v" are times.
  std::optional<EndGuess> NamedEnds() {
    if (sample_.ends) return EndGuess{*sample_.ends, EndGuess::kNames};
    const std::optional<ColumnPair> ends = FindEndColumns(names_);
    if (!ends) return std::nullopt;
    if (*ends == first_two() || !MayNameInterval(Name(ends->first)))
      return EndGuess{*ends, EndGuess::kNames};
    if (Values(ends->first).dates() || FindPairedColumns(names_) == first_two())
      return std::nullopt;
    return EndGuess{*ends, EndGuess::kEvidence, "their names are those of ends"};
  }

  // "id", "name", "parent_id".
  std::optional<EndGuess> Tree() {
    const std::optional<size_t> key = FindKeyColumn(names_);
    const std::optional<size_t> parent = FindParentColumn(names_);
    if (!key || !parent || FindPairedColumns(names_)) return std::nullopt;
    const ColumnPair ends = std::minmax(*key, *parent);
    return EndGuess{ends, EndGuess::kEvidence, ends == first_two() ? "" : "each row has a parent"};
  }

  // "id", "name", ... with no two columns that could be ends.
  std::optional<EndGuess> ListOfVertices() {
    const std::optional<size_t> key = FindKeyColumn(names_);
    if (rows_ != Rows::kEdges || !key || FindPairedColumns(names_)) return std::nullopt;
    const bool captioned = *key == columns_[0] && IsCaptionName(Name(columns_[1])) &&
                           Values(*key).unique() && !Overlap(first_two());
    if (!captioned && !IsNeo4jIdName(Name(*key))) return std::nullopt;
    return EndGuess{{*key, *key}, EndGuess::kVertices};
  }

  // "gene1" and "gene2", unless they come after two columns that may be ends themselves.
  std::optional<EndGuess> PairedNames() {
    const std::optional<ColumnPair> pair = FindPairedColumns(names_);
    if (!pair || Values(pair->first).fractions() || Values(pair->first).dates())
      return std::nullopt;
    if (*pair == first_two()) return EndGuess{*pair, EndGuess::kEvidence};
    // A data frame numbers the columns that have no names.
    if (ParseUnsigned(Name(pair->first))) return std::nullopt;
    const auto is_other = [&](size_t column) {
      return IsNoEnd(column) || IsRelationName(Name(column));
    };
    if (pair->first > columns_[1] && !is_other(columns_[0]) && !is_other(columns_[1]))
      return std::nullopt;
    return Behind(*pair, "their names belong together");
  }

  // "ann knows bob" or "knows ann bob".
  std::optional<EndGuess> Triples() {
    if (columns_.size() < 3) return std::nullopt;
    const size_t a = columns_[0];
    const size_t b = columns_[1];
    const size_t c = columns_[2];
    if (IsArrowColumn(b)) return EndGuess{{a, c}, EndGuess::kNames, "", b};
    if (rows_ != Rows::kEdges) return std::nullopt;
    if (weighted_ && sample_.width == 3 && Values(c).numbers()) return std::nullopt;
    if (IsRelation(b, {a, c})) return Triple({a, c}, b);
    if (!IsRelation(a, {b, c}) || !Overlap({b, c})) return std::nullopt;
    const bool fewer = Values(a).distinct() < Values(b).distinct();
    const bool same_things = 2 * Values(b).SharedWith(Values(c)) > Values(b).distinct();
    return fewer || same_things ? std::optional(Triple({b, c}, a)) : std::nullopt;
  }

  bool IsArrowColumn(size_t column) {
    return Values(column).size() > 0 && std::ranges::all_of(Values(column).values(), IsArrow);
  }

  // Relations are few, are no keys, and join things of one kind.
  bool IsRelation(size_t column, ColumnPair ends) {
    if (!CouldBeEnds(ends) || Overlap({column, ends.first}) || Overlap({column, ends.second}))
      return false;
    const ColumnProfile& relations = Values(column);
    const ColumnProfile& objects = Values(ends.second);
    if (!relations.text()) return false;
    if (IsRelationName(Name(column))) return true;
    const bool fewer = relations.distinct() < objects.distinct();
    if (objects.numbers()) return fewer && (Overlap(ends) || relations.distinct() == 1);
    return Overlap(ends) || (fewer && (relations.distinct() == 1 || StartAlike(ends)));
  }

  // As "/m/01" and "/m/7x" do.
  bool StartAlike(ColumnPair ends) {
    const std::string_view a = Values(ends.first).CommonStart();
    const std::string_view b = Values(ends.second).CommonStart();
    return !a.empty() && !b.empty() && a[0] == b[0];
  }

  EndGuess Triple(ColumnPair ends, size_t relation) {
    EndGuess guess = Behind(ends, fmt::format("{} names a relation, which --where can choose",
                                              sample_.Describe(relation)));
    guess.relation = relation;
    return guess;
  }

  // The ends come after a row number, a date, or a value that cannot be read.
  std::optional<EndGuess> BehindOtherColumns() {
    std::vector<size_t> rest;
    for (const size_t column : columns_) {
      if (rest.size() < 2 && !IsNoEnd(column)) rest.push_back(column);
    }
    if (rest.size() < 2) return std::nullopt;
    const ColumnPair ends(rest[0], rest[1]);
    if (ends == first_two() || !CouldBeEnds(ends)) return std::nullopt;
    const size_t skipped = ends.first == columns_[0] ? columns_[1] : columns_[0];
    return Behind(ends, fmt::format("{} seems to hold no vertices", sample_.Describe(skipped)));
  }

  bool IsNoEnd(size_t column) {
    const bool unreadable =
        column < sample_.unreadable.size() && !sample_.unreadable[column].empty();
    const bool time = IsTimeName(Name(column)) && !IsIdName(Name(column));
    return unreadable || time || Values(column).dates() ||
           (column == columns_[0] && IsRowNumber(column));
  }

  bool IsRowNumber(size_t column) {
    if (columns_.size() < 3 || !Values(column).unique()) return false;
    const size_t next = columns_[1];
    const size_t after = columns_[2];
    // In "id, friend_id, since" it is an end, and so it is where the next column refers to it.
    if (IsIdName(Name(next)) && !IsIdName(Name(after))) return false;
    if (Values(next).text() && Overlap({column, next})) return false;
    if (IsRowIdName(Name(column))) return true;
    if (!Values(column).counts_up()) return false;
    if (IsIdName(Name(next)) || (Values(next).text() && Overlap({next, after}))) return true;
    // Without names, only a length after two more integers tells it from a vertex with a weight.
    return columns_.size() > 3 && Values(column).size() >= kLongCount && Overlap({next, after}) &&
           Values(columns_[3]).fractions();
  }

  bool CouldBeEnds(ColumnPair ends) {
    const auto [a, b] = ends;
    if (IsIdName(Name(a)) && IsIdName(Name(b))) return true;
    if (IsMeasureName(Name(a)) || IsMeasureName(Name(b))) return false;
    return (Values(a).integers() && Values(b).integers()) || (Values(a).text() && Values(b).text());
  }

  EndGuess Behind(ColumnPair ends, std::string reason) const {
    EndGuess guess{ends, EndGuess::kEvidence, std::move(reason)};
    for (const size_t column : {columns_[0], columns_[1]}) {
      if (column != ends.first && column != ends.second) guess.passed_over.push_back(column);
    }
    return guess;
  }

  const TableSample& sample_;
  const Names& names_;
  Rows rows_;
  bool weighted_;
  std::vector<size_t> columns_;  // Two or more: all but a data frame's index and a named weight.
  std::map<size_t, ColumnProfile> profiles_;
};

}  // namespace

EndGuess GuessEnds(const TableSample& sample, Rows rows, bool weighted) {
  return Guesser(sample, rows, weighted).Run();
}

}  // namespace rockhop
