#include "engine/formats/inference/dialect.h"

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/inference/column_names.h"
#include "engine/formats/inference/headers.h"
#include "engine/formats/inference/operation_column.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

// SNAP and KONECT describe a file in its leading comments.
std::string ReadDeclarations(const TextSample& sample, Emitter& out) {
  PrefixedSource source(sample.text);
  LineReader lines(source, "");
  Declared& declared = out.declared();
  std::string format;
  for (std::string_view line; lines.Next(line) && IsComment(line, sample.comment_marks);) {
    std::string_view rest = Trim(line).substr(1);
    const std::string_view first = TakeWord(rest);
    const std::string_view second = TakeWord(rest);
    if (lines.number() == 1 && line[0] == '%' && IsAnyOf(first, {"sym", "asym", "bip"})) {
      format = "KONECT";
      declared.one_way = first == "asym";
      declared.two_way = !declared.one_way;
      declared.bipartite = first == "bip";
      declared.weight_column = true;
    } else if (lines.number() == 2 && format == "KONECT" && ParseUnsigned(first)) {
      declared.entries = ParseUnsigned(first);
      if (!second.empty()) declared.vertices = out.ToVertexCount(second);
    } else if (first == "Nodes:" && TakeWord(rest) == "Edges:") {
      format = "SNAP";
      declared.entries = ParseUnsigned(TakeWord(rest));
    } else if (first == "Directed" && second.starts_with("graph")) {
      declared.one_way = true;
    }
  }
  return format;
}

bool IsNameOption(std::string_view column) { return !ParseUnsigned(Trim(column)); }

// It takes many rows to tell a column of numbered relations from one of vertices.
std::vector<SampleRow> SampleOf(const TextSample& text, std::string_view separator) {
  std::vector<SampleRow> rows = SplitSample(text, separator, kSampleRows);
  if (rows.size() < kSampleRows || UsualWidth(rows) != 3) return rows;
  return SplitSample(text, separator, 10 * kSampleRows);
}

class Detector {
 public:
  Detector(const TextSample& text, std::string_view separator, Rows kind, Emitter& out)
      : text_(text),
        out_(out),
        options_(out.options()),
        kind_(kind),
        all_rows_(SampleOf(text, separator)),
        rows_(all_rows_) {
    dialect_.sample.separator = separator;
    dialect_.sample.complete = text.complete && all_rows_.size() < kSampleRows;
    dialect_.comment_marks = text.comment_marks;
    dialect_.quoting = text.quoting;
    dialect_.attributes = has_plain_pairs() && HasAttributes(text);
    dialect_.skipped_lines = Contains(text.text.substr(0, 8), "sep=") ? 1 : 0;
  }

  Dialect Run(bool declared) {
    dialect_.declared = declared;
    if (has_plain_pairs() && !dialect_.attributes) SkipTitles();
    if (kind_ == Rows::kEdges && !declared && !dialect_.attributes) SkipCounts();
    FindHeader();
    FillSample();
    return std::move(dialect_);
  }

 private:
  bool has_plain_pairs() const { return kind_ == Rows::kEdges || kind_ == Rows::kPairs; }
  const std::string& separator() const { return dialect_.sample.separator; }
  void Note(const char* topic, std::string text) {
    dialect_.notes.emplace_back(topic, std::move(text));
  }

  // The rows that a header is judged by.
  SampleRows Below(size_t skipped) const {
    return rows_.subspan(skipped, std::min(rows_.size(), kSampleRows) - skipped);
  }

  void Consume(size_t count) {
    if (count > 0) dialect_.skipped_lines = rows_[count - 1].last_line;
    rows_ = rows_.subspan(count);
  }

  // Whether the row has the column names that were asked for, or well-known ones.
  bool IsNamed(const Row& row) const {
    const Names names = row.Texts();
    if (kind_ == Rows::kChanges) {
      const auto is_operation = [](const std::string& text) {
        return ParseOperation(text).has_value();
      };
      if (is_operation(names[0])) return false;
      if (std::ranges::any_of(names, IsOperationName)) return true;
    }
    if (kind_ == options_.rows) {
      const auto asked = std::ranges::find_if(options_.columns, IsNameOption);
      if (asked != options_.columns.end()) return FindColumn(names, *asked).has_value();
      for (const RowCondition& condition : options_.where) {
        if (IsNameOption(condition.column) && FindColumn(names, condition.column)) return true;
      }
    }
    if (kind_ == Rows::kKeys) return FindKeyColumn(names).has_value();
    const bool of_vertices = kind_ == Rows::kEdges && names.size() > 1 &&
                             (std::ranges::any_of(names, IsNeo4jIdName) ||
                              (FindKeyColumn(names) == 0U && IsCaptionName(names[1])));
    return FindEndColumns(names) || of_vertices ||
           (FindKeyColumn(names) && FindParentColumn(names));
  }

  void SkipTitles() {
    const size_t titles = CountTitles(Below(0), UsualWidth(rows_), separator() == kSpaces,
                                      [this](const Row& row) { return IsNamed(row); });
    if (titles > 0) Note("title", fmt::format("skipped {} title row(s) above the table", titles));
    Consume(titles);
  }

  void SkipCounts() {
    if (options_.header == false || options_.interactive) return;
    const CountRows counts = FindCountRows(rows_, dialect_.sample.complete);
    if (counts.rows > 0) {
      Note("counts",
           "the first row was taken for the numbers of vertices and edges, and skipped; "
           "give --no-header if it is an edge");
      Consume(counts.rows);
      counted_ = true;
    } else if (counts.possible && !options_.header && dialect_.sample.complete) {
      Note("counts",
           "the first row was taken for an edge; give --header if it is the numbers of "
           "vertices and edges");
    } else if (counts.possible && !options_.header) {
      dialect_.edges_if_counts = counts.edges;
    }
  }

  void FindHeader() {
    if (options_.header == false || (dialect_.attributes && !options_.header)) return;
    const bool named = !rows_.empty() && IsNamed(rows_[0].fields);
    if (named) return TakeHeader();
    // In a file of pairs only known names make a header, so that no pair is skipped.
    const bool likely =
        !rows_.empty() && kind_ == Rows::kEdges && IsHeaderAbove(rows_[0].fields, Below(1));
    if (!likely && (TakeCommentedHeader() || TakeSharedHeader())) return;
    if (rows_.empty()) return;
    if (!options_.header && kind_ == Rows::kEdges) ExplainFirstRow(likely);
    if (likely || (options_.header && !counted_)) TakeHeader();
  }

  void ExplainFirstRow(bool is_header) {
    const Row& first = rows_[0].fields;
    if (!StartsWithWords(first) && !is_header) {
      if (first.Texts() != Names{"0", "1", "2"}) return;
    } else if (first[0].text.empty()) {
      return;
    }
    Note("header", fmt::format("the first row ({}, {}) was taken for {}", Excerpt(first[0].text),
                               Excerpt(first[1].text),
                               is_header ? "a header; give --no-header if it is an edge"
                                         : "an edge; give --header if it is a header"));
  }

  void TakeHeader() {
    const Row& header = rows_[0].fields;
    Consume(1);
    Names& names = dialect_.sample.names = dialect_.header = header.Texts();
    if (OmitsRowNames(header, rows_)) names.insert(names.begin(), "");
    const bool for_others = rows_.empty() || FindEndColumns(names) || FindPairedColumns(names);
    if (kind_ == options_.rows && for_others)
      out_.call().header = {names, separator(), out_.name().shown};
  }

  // The last comment above the rows, if it has a name for each column.
  bool TakeCommentedHeader() {
    if (rows_.empty() || rows_.size() != all_rows_.size()) return false;
    PrefixedSource source(text_.text);
    LineReader lines(source, "");
    std::string last;
    uint64_t last_number = 0;
    for (std::string_view line; lines.Next(line) && lines.number() < rows_[0].last_line;) {
      if (!IsComment(line, text_.comment_marks)) continue;
      last = Trim(line).substr(1);
      last_number = lines.number();
    }
    for (const std::string_view cut :
         {std::string_view(separator()), std::string_view(","), kSpaces}) {
      Row names;
      if (!names.Read(Trim(last), cut) || names.size() != UsualSize(rows_)) continue;
      if (!IsCommentedHeader(names, cut != kSpaces && cut == separator())) continue;
      dialect_.sample.names = names.Texts();
      dialect_.skipped_lines = last_number;
      return true;
    }
    return false;
  }

  // Any two words may be prose, unless they have the table's own separator between them.
  bool IsCommentedHeader(const Row& names, bool separated) const {
    if (IsNamed(names)) return true;
    if (kind_ != Rows::kEdges || !IsHeaderAbove(names, Below(0))) return false;
    return separated || FindPairedColumns(names.Texts());
  }

  // That of a file which holds nothing else, or of the part before.
  bool TakeSharedHeader() {
    const std::optional<SharedHeader>& shared = out_.call().header;
    if (!shared || rows_.empty() || kind_ != options_.rows || shared->separator != separator() ||
        shared->names.size() != UsualSize(rows_)) {
      return false;
    }
    if (rows_[0].fields.Texts() == shared->names) {
      TakeHeader();
      return true;
    }
    if (options_.header) return false;
    dialect_.sample.names = shared->names;
    Note("shared header",
         fmt::format("it has no header, and was read with that of {}", shared->file));
    return true;
  }

  void FillSample() {
    TableSample& sample = dialect_.sample;
    const bool named = !sample.names.empty();
    sample.width = named ? sample.names.size() : UsualWidth(rows_);
    dialect_.fields = named ? sample.names.size() : UsualSize(rows_);
    // A row of counts that --header skips has fewer.
    if (named && ParseUnsigned(sample.names.back()))
      dialect_.fields = sample.width = std::max(sample.width, UsualWidth(rows_));
    for (const SampleRow& row : rows_) {
      if (dialect_.header.empty() || row.fields.Texts() != dialect_.header)
        sample.rows.push_back(row.fields);
    }
    if (!dialect_.attributes) return;
    sample.ends = {0, 1};
    sample.width = 2;
    for (Row& row : sample.rows) row.Resize(std::min<size_t>(row.size(), 2));
  }

  const TextSample& text_;
  Emitter& out_;
  const ReadOptions& options_;
  Rows kind_;
  std::vector<SampleRow> all_rows_;
  SampleRows rows_;  // Those below what has been explained.
  bool counted_ = false;
  Dialect dialect_;
};

// A feed's rows differ in their number of fields, which misleads the usual choice.
std::string ChooseFeedSeparator(const TextSample& text) {
  PrefixedSource source(text.text);
  LineReader lines(source, "");
  for (std::string_view line; lines.Next(line);) {
    if (const std::optional<char> separator = SeparatorAfterOperation(Trim(line)))
      return std::string(1, *separator);
  }
  return ChooseSeparator(text, Rows::kPairs);
}

Dialect OfExport() {
  Dialect dialect;
  dialect.description = "a Rockhop export";
  dialect.literal = true;
  dialect.comment_marks = kCommentMarks;
  dialect.sample.separator = kTab;
  dialect.sample.typed = true;
  return dialect;
}

}  // namespace

Dialect DetectDialect(const TextSample& text, std::string_view separator, Rows rows, Emitter& out) {
  const bool may_be_export = rows == Rows::kEdges || rows == Rows::kPairs;
  if (may_be_export && text.text.starts_with(kExportMark)) return OfExport();
  const bool declares = rows == Rows::kEdges && out.options().format != "edges";
  std::string format = declares ? ReadDeclarations(text, out) : "";
  std::string chosen(separator);
  if (chosen.empty())
    chosen = rows == Rows::kChanges ? ChooseFeedSeparator(text) : ChooseSeparator(text, rows);
  if (chosen == kArrow) out.declared().one_way = true;
  Dialect dialect = Detector(text, chosen, rows, out).Run(!format.empty());
  if (separator.empty() && CommasMaySeparate(text, chosen)) {
    dialect.notes.emplace_back("separator",
                               "the commas were taken as part of the keys; if they separate the "
                               "fields, give --format comma");
  }
  if (format == "KONECT") dialect.sample.ends = {0, 1};
  if (dialect.attributes) format = "NetworkX";
  dialect.description = (format.empty() ? "" : format + " list, ") + DescribeSeparator(chosen);
  return dialect;
}

std::optional<SharedHeader> AsLoneHeader(const TextSample& text, const InputName& name) {
  const std::string separator = ChooseSeparator(text, Rows::kEdges);
  const std::vector<SampleRow> rows = SplitSample(text, separator, 2);
  if (rows.size() != 1) return std::nullopt;
  const Names names = rows[0].fields.Texts();
  const bool called_so = Contains(name.file, "header") && StartsWithWords(rows[0].fields);
  if (!FindEndColumns(names) && !called_so) return std::nullopt;
  return SharedHeader{names, separator, name.shown};
}

}  // namespace rockhop
