#include "engine/formats/inference/end_doubts.h"

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/parsers/dense_matrix.h"
#include "engine/formats/tables/numbers.h"
#include "engine/formats/tables/space_keeper.h"

namespace rockhop {
namespace {

// Two ends, a weight and a time need no names.
constexpr size_t kUsualColumns = 4;
// Fewer rows show any pattern by chance.
constexpr size_t kTellingRows = 8;
constexpr uint64_t kBestRating = 10;

class Doubter {
 public:
  Doubter(const TableSample& sample, const EndGuess& guess, Emitter& out)
      : sample_(sample),
        guess_(guess),
        out_(out),
        sources_(sample, guess.ends.first),
        targets_(sample, guess.ends.second),
        third_(sample, guess.ends.second + 1) {}

  void Run() {
    RefusePunctuation();
    if (const std::string reason = WhyOtherColumns(); !reason.empty()) {
      out_.Note("ends",
                fmt::format("the ends were taken from {} and {}{}; --columns chooses others",
                            sample_.Describe(guess_.ends.first),
                            sample_.Describe(guess_.ends.second), reason));
    }
    if (guess_.basis == EndGuess::kPosition && MayBeMatrix(sample_)) {
      out_.Note("matrix",
                "each row was read as one edge; if the table is a matrix, give --format matrix");
    }
    if (!sample_.ends && MayBeLists()) NoteLists(out_);
    if (out_.options().prefix.empty() && MayBeTwoSpaces()) {
      out_.Note(
          "spaces",
          fmt::format("the same number in {} and in {} is one vertex; if they number "
                      "different things, give --prefix A,B, and if not, --prefix ,",
                      sample_.Describe(guess_.ends.first), sample_.Describe(guess_.ends.second)));
    }
  }

 private:
  bool named() const { return !sample_.names.empty() && !ParseUnsigned(sample_.names.back()); }

  // As in "(1, 2)" and "a b;".
  void RefusePunctuation() const {
    if (sample_.typed || sources_.quoted() || targets_.quoted()) return;
    RefuseMarks(sources_, targets_, "source");
    RefuseMarks(targets_, sources_, "target");
  }

  void RefuseMarks(const ColumnProfile& keys, const ColumnProfile& others, const char* end) const {
    if (keys.size() < 2) return;
    for (const std::string_view marks : {";", ",", ":", "()", "[]", "{}"}) {
      const auto stray = [&](std::string_view key) {
        if (marks.size() == 1) return key.size() > 1 && key.back() == marks[0];
        return std::ranges::count(key, marks[0]) != std::ranges::count(key, marks[1]);
      };
      if (!std::ranges::all_of(keys.values(), stray)) continue;
      if (marks.size() == 1 && std::ranges::any_of(others.values(), stray)) continue;
      Fail(Code::kInvalidArgument,
           "{}: each {} has a stray mark, as {} does; take the marks out, give --format adjacency "
           "for lists, or give --columns to keep them in the keys",
           out_.name().shown, end, Excerpt(*keys.values().begin()));
    }
  }

  std::string WhyOtherColumns() const {
    if (!guess_.reason.empty()) return ", since " + guess_.reason;
    if (sources_.dates() || targets_.dates()) return ", which hold dates";
    if (HasFractions(sources_) || HasFractions(targets_)) return ", which hold fractions";
    if (guess_.basis != EndGuess::kPosition) return "";
    if (named() ? HasOtherCandidates() : sample_.width > kUsualColumns)
      return fmt::format(", the first of {} columns", sample_.width);
    if (ThirdMayBeEnd())
      return fmt::format(", but {} may be one", sample_.Describe(guess_.ends.second + 1));
    return "";
  }

  // Not addresses, such as "10.0.0.1".
  static bool HasFractions(const ColumnProfile& keys) {
    return keys.fractions() && std::ranges::all_of(keys.values(), [](std::string_view key) {
             return std::ranges::count(key, '.') <= 1 && key.find('-', 1) == std::string_view::npos;
           });
  }

  bool HasOtherCandidates() const {
    for (size_t column = guess_.ends.second + 1; column < sample_.width; ++column) {
      const ColumnProfile values(sample_, column);
      if (!IsMeasureName(sample_.NameOf(column)) && (values.integers() || values.text()))
        return true;
    }
    return false;
  }

  // The first column may number the rows or hold times, and the second may number relations.
  bool ThirdMayBeEnd() const {
    if (third_.text()) return third_.distinct() >= targets_.distinct();
    if (!third_.integers() || third_.distinct() < 2) return false;
    if (!targets_.integers()) return sources_.integers();
    if (2 * third_.distinct() < targets_.distinct()) return false;
    if (sources_.counts_up() && sources_.size() > 2) return true;
    if (sample_.rows.size() < kTellingRows) return false;
    const size_t shared = sources_.SharedWith(targets_);
    const bool few_targets = 2 * targets_.distinct() < third_.distinct() &&
                             third_.largest() / 4 < sources_.largest() + sample_.rows.size();
    return few_targets || third_.SharedWith(targets_) > 2 * shared + 2 ||
           third_.SharedWith(sources_) > 2 * shared + 2;
  }

  // Rows of several lengths, or lists in a field: "1,"2,3"".
  bool MayBeLists() const {
    const auto is_list = [](std::string_view key) {
      return key.find_first_of(",; ") != std::string_view::npos &&
             (key.starts_with('[') || key.find_first_not_of("0123456789,; ") == std::string::npos);
    };
    if (sources_.integers() && !targets_.integers() &&
        std::ranges::any_of(targets_.values(), is_list))
      return true;
    if (!sample_.names.empty() || third_.fractions()) return false;
    const auto fields = [](const Row& row) {
      size_t count = 0;
      while (count < row.size() && !IsComment(row[count].text)) ++count;
      return count;
    };
    const bool ragged = std::ranges::any_of(
        sample_.rows, [&](const Row& row) { return fields(row) != fields(sample_.rows[0]); });
    const bool padded = sources_.unique() && third_.size() > 0 && third_.size() < sources_.size();
    return ragged || padded ||
           (sample_.width > kUsualColumns && sources_.unique() && third_.integers());
  }

  // Users and items are each numbered from 1.
  bool MayBeTwoSpaces() const {
    if (!sources_.integers() || !targets_.integers() || guess_.relation) return false;
    if (!named()) return HasRatings();
    if (DeclaresSpaces(sample_, guess_.ends)) return false;
    const Names ends = {std::string(sample_.NameOf(guess_.ends.first)),
                        std::string(sample_.NameOf(guess_.ends.second))};
    const bool dotted = Contains(ends[0], ".") && ends[0] != ends[1];
    if (guess_.basis == EndGuess::kNames)
      return dotted && !FindPairedColumns(ends) && Unrelated(ends);
    return !FindEndColumns(ends) && !FindPairedColumns(ends) && !FindParentColumn(ends);
  }

  // "person.id" and "tag.id", but not "from.id" and "to.id".
  static bool Unrelated(Names ends) {
    for (std::string& name : ends) name.resize(std::min(name.find('.'), name.size()));
    return !FindEndColumns(ends) && ends[0].size() > 2 && ends[0] != ends[1];
  }

  bool HasRatings() const {
    if (out_.options().weighted || sample_.ends || !third_.numbers()) return false;
    const auto is_rating = [](std::string_view text) {
      if (text.ends_with(".5") || text.ends_with(".0")) text.remove_suffix(2);
      return ParseUnsigned(text).value_or(UINT64_MAX) <= kBestRating;
    };
    return third_.distinct() > 2 && std::ranges::all_of(third_.values(), is_rating);
  }

  const TableSample& sample_;
  const EndGuess& guess_;
  Emitter& out_;
  ColumnProfile sources_;
  ColumnProfile targets_;
  ColumnProfile third_;
};

}  // namespace

void RaiseDoubts(const TableSample& sample, const EndGuess& guess, Emitter& out) {
  Doubter(sample, guess, out).Run();
}

void NoteLists(Emitter& out) {
  out.Note("lists",
           "each row was read as one edge, although some have more in them; if a row is a vertex "
           "and its neighbours, give --format adjacency");
}

}  // namespace rockhop
