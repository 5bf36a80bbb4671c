#include "engine/formats/inference/headers.h"

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/inference/column_names.h"
#include "engine/formats/inference/table_sample.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

constexpr size_t kMostTitles = 8;
// In a shorter list, an edge may well spell the counts of the others.
constexpr size_t kTellingEdges = 8;

// Whether a column has values, and all that are not missing pass the test.
bool HoldsOnly(SampleRows rows, size_t column, bool (*test)(std::string_view)) {
  bool any = false;
  for (const SampleRow& row : rows) {
    const std::string& text = row.fields[column].text;
    if (text.empty() || AsMissingWord(text) != MissingWord::kNo) continue;
    if (!test(text)) return false;
    any = true;
  }
  return any;
}

bool Recurs(std::string_view start, SampleRows rows) {
  return std::ranges::any_of(rows, [&](const SampleRow& row) {
    return std::ranges::any_of(row.fields.Texts(),
                               [&](auto& text) { return text.starts_with(start); });
  });
}

// "protein1" and "protein2" above other words. Above "protein3" they are keys.
bool HasPairedNames(const Row& row, SampleRows below) {
  const std::optional<ColumnPair> pair = FindPairedColumns(row.Texts());
  if (!pair || below.empty()) return false;
  const std::string& a = row[pair->first].text;
  const std::string& b = row[pair->second].text;
  const std::string_view stem(a.begin(), std::ranges::mismatch(a, b).in1);
  constexpr size_t kShortestName = 4;
  if (a == b || a.size() < kShortestName || Recurs(a, below) || Recurs(b, below)) return false;
  if (stem.size() + 1 < kShortestName) return true;
  const auto has_no_digit = [](std::string_view text) {
    return std::ranges::none_of(text, IsDigit);
  };
  const bool usual = IsAnyOf(PlainName(stem), {"node", "gene", "protein", "interactor"});
  return !Recurs(stem, below) && (usual || HoldsOnly(below, pair->first, has_no_digit));
}

// A data frame whose columns have no names numbers them: ",0,1", or "0,1" above words.
bool NumbersColumns(const Row& row, SampleRows below) {
  if (row[0].text.empty()) return row.filled() >= 2 && HoldsOnly(below, 0, LooksWhole);
  for (size_t i = 0; i < row.size(); ++i) {
    if (row[i].text != std::to_string(i)) return false;
  }
  const auto is_word = [](std::string_view text) { return !LooksNumeric(text); };
  return row.size() >= 2 && HoldsOnly(below, 0, is_word);
}

// A further column has a word above its lists of values.
bool IsWordAboveLists(const Row& row, SampleRows below) {
  const auto is_list = [](std::string_view text) {
    return text.find_first_of(";|") != std::string_view::npos;
  };
  for (size_t i = 2; i < row.size() && below.size() > 1; ++i) {
    if (!row[i].text.empty() && !is_list(row[i].text) && HoldsOnly(below, i, is_list))
      return StartsWithWords(row) && !Recurs(row[0].text, below) && !Recurs(row[1].text, below);
  }
  return false;
}

bool IsNumberOrDate(std::string_view text) { return LooksNumeric(text) || LooksLikeDate(text); }
bool HasNumber(const Row& row) { return std::ranges::any_of(row.Texts(), IsNumberOrDate); }

// The corner of a matrix is empty, or else its columns are called as its rows are.
bool LabelsMatrix(const Row& row, SampleRows below) {
  if (below.size() < 2 || row.size() < 3 || !HoldsOnly(below, 1, LooksNumeric)) return false;
  const size_t first = below[0].fields.size() > row.size() ? 0 : 1;
  const bool same =
      row[first].text == below[0].fields[0].text && row[first + 1].text == below[1].fields[0].text;
  return same && (first == 0 || !LooksNumeric(row[0].text));
}

std::optional<std::vector<uint64_t>> AsCounts(const Row& row) {
  std::vector<uint64_t> counts;
  for (size_t i = 0; i < row.width(); ++i) {
    const std::optional<uint64_t> count = ParseUnsigned(row[i].text);
    if (!count) return std::nullopt;
    counts.push_back(*count);
  }
  return counts;
}

// Whether the keys of `rows` are integers up to `vertices`.
bool FitsCount(SampleRows rows, uint64_t vertices) {
  return std::ranges::all_of(rows, [&](const SampleRow& row) {
    return ParseUnsigned(row.fields[0].text).value_or(UINT64_MAX) <= vertices &&
           ParseUnsigned(row.fields[1].text).value_or(UINT64_MAX) <= vertices;
  });
}

}  // namespace

bool StartsWithWords(const Row& row) {
  return !LooksNumeric(row[0].text) && !LooksNumeric(row[1].text);
}

size_t CountTitles(SampleRows rows, size_t width, bool spaced,
                   const std::function<bool(const Row&)>& is_named) {
  size_t titles = 0;
  for (size_t i = 0; i < kMostTitles && i + 1 < rows.size(); ++i) {
    const Row& row = rows[i].fields;
    const Row& next = rows[i + 1].fields;
    if (LooksNumeric(row[0].text) || is_named(row) || LabelsMatrix(row, rows.subspan(i + 1))) break;
    const bool odd = row.filled() != next.filled() && row.filled() != width;
    const bool above_header =
        StartsWithWords(next) && (is_named(next) || !StartsWithWords(rows.back().fields));
    const bool above_numbers = !StartsWithWords(next) && spaced && row.filled() > width + 1;
    // In "ceo," the second key is missing.
    const bool alone = row.filled() == 1 && (row.size() != width || above_header ||
                                             rows[i].before_blank || !StartsWithWords(next));
    if (alone || (above_header && (odd || rows[i].before_blank)) || (odd && above_numbers)) {
      titles = i + 1;
    } else if (!odd && !rows[i].before_blank) {
      break;
    }
  }
  return titles;
}

bool IsWordsAboveNumbers(const Row& row, SampleRows below) {
  if (HasNumber(row)) return false;
  for (size_t i = 0; i < row.size(); ++i) {
    const bool word = !row[i].text.empty() && AsMissingWord(row[i].text) == MissingWord::kNo;
    if (word && HoldsOnly(below, i, LooksLikeDate)) return true;
    if (word && HoldsOnly(below, i, LooksNumeric) &&
        (i > 1 || HoldsOnly(below, 1 - i, LooksNumeric)))
      return true;
  }
  return false;
}

bool IsHeaderAbove(const Row& row, SampleRows below) {
  return NumbersColumns(row, below) || IsWordsAboveNumbers(row, below) ||
         IsWordAboveLists(row, below) || (!HasNumber(row) && HasPairedNames(row, below)) ||
         LabelsMatrix(row, below);
}

bool OmitsRowNames(const Row& header, SampleRows below) {
  const auto one_more = [&](const SampleRow& row) {
    return row.fields.width() == header.size() + 1;
  };
  if (below.size() < 2 || !std::ranges::all_of(below, one_more)) return false;
  if (LabelsMatrix(header, below)) return true;
  // R quotes them, and after a subset they have gaps.
  const auto numbered = [](const SampleRow& row) {
    return row.fields[0].quoted && LooksWhole(row.fields[0].text);
  };
  if (header[0].quoted && std::ranges::all_of(below, numbered)) return true;
  const std::optional<uint64_t> first = ParseUnsigned(below[0].fields[0].text);
  return first && *first <= 1 &&
         ParseUnsigned(below.back().fields[0].text) == *first + below.size() - 1;
}

CountRows FindCountRows(SampleRows rows, bool complete) {
  if (rows.size() < 2) return {};
  const auto counts = AsCounts(rows[0].fields);
  if (!counts || counts->size() > 3) return {};
  const SampleRows below = rows.subspan(1);
  const size_t width = UsualWidth(below);
  if (counts->size() == 1) {
    // The vertices and the edges may each have a line.
    const auto second = AsCounts(rows[1].fields);
    const size_t lines = second && second->size() == 1 ? 2 : 1;
    const SampleRows rest = rows.subspan(lines);
    const auto is_edge = [&](const SampleRow& row) { return row.fields.width() >= 2; };
    const bool alone = rows[0].fields.size() == 1;
    return {.rows = alone && !rest.empty() && std::ranges::all_of(rest, is_edge) ? lines : 0};
  }
  // "n m", or a matrix's "rows columns entries". Edges may be listed both ways.
  const uint64_t edges = counts->back();
  const uint64_t vertices =
      counts->size() == 3 ? std::max((*counts)[0], (*counts)[1]) : (*counts)[0];
  const bool as_many =
      complete ? below.size() == edges || below.size() == 2 * edges : below.size() / 2 <= edges;
  if (!as_many || !FitsCount(below, vertices)) return {};
  const auto has_width = [&](const SampleRow& row) { return row.fields.width() == width; };
  const bool other_shape = counts->size() != width && std::ranges::all_of(below, has_width);
  // A path that is listed from its end starts with "9 8", and has 8 more edges.
  const bool leads_on = rows[0].fields[1].text == below[0].fields[0].text;
  if (leads_on && !other_shape) return {.possible = complete, .edges = edges};
  if (other_shape || (complete && below.size() >= kTellingEdges)) return {.rows = 1};
  return {.possible = true, .edges = edges};
}

}  // namespace rockhop
