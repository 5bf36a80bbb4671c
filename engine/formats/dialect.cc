#include "engine/formats/dialect.h"

#include <algorithm>
#include <span>

#include "engine/base/text.h"
#include "engine/formats/column_names.h"
#include "engine/formats/numbers.h"
#include "engine/formats/separator.h"

namespace rockhop {
namespace {

constexpr size_t kSampleRows = 200;
constexpr size_t kMostTitles = 8;

// SNAP and KONECT describe a file in its leading comments.
std::string ReadDeclarations(std::string_view sample, Emitter& out) {
  PrefixedSource source(sample);
  LineReader lines(source, "");
  Declared& declared = out.declared();
  std::string format;
  for (std::string_view line; lines.Next(line) && IsComment(line);) {
    std::string_view rest = Trim(line).substr(1);
    const std::string_view first = TakeWord(rest);
    const std::string_view second = TakeWord(rest);
    if (lines.number() == 1 && line[0] == '%' &&
        (first == "sym" || first == "asym" || first == "bip")) {
      format = "KONECT";
      declared.one_way = first == "asym";
      declared.two_way = !declared.one_way;
      declared.bipartite = first == "bip";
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

class Detector {
 public:
  Detector(std::string_view sample, char separator, Rows kind, Emitter& out)
      : out_(out),
        options_(out.options()),
        kind_(kind),
        ends_(kind == Rows::kKeys ? 1 : 2),
        sample_(SplitSample(sample, separator, kSampleRows)),
        rows_(sample_) {
    dialect_.separator = separator;
    dialect_.attributes = kind != Rows::kKeys && HasAttributes(sample);
    dialect_.skipped_lines = sample.substr(0, 8).find("sep=") != std::string_view::npos ? 1 : 0;
    dialect_.width = UsualWidth(sample_);
  }

  Dialect Run() {
    SkipTitles();
    if (!rows_.empty() && options_.header.value_or(IsHeader())) TakeHeader();
    dialect_.width =
        header_ != nullptr ? header_->size() + shift_ : UsualWidth({rows_.begin(), rows_.end()});
    if (options_.columns.empty() || kind_ != options_.rows) {
      GuessColumns();
    } else {
      UseGivenColumns();
    }
    for (KeyColumn& key : dialect_.keys) {
      key.integers = All(key.index, LooksWhole);
      const auto whole = [&](const SampleRow& row) {
        return LooksWhole(row.fields[key.index].text);
      };
      key.mostly_integers = 2 * std::ranges::count_if(rows_, whole) > std::ssize(rows_);
      key.floats =
          All(key.index, [](std::string_view text) { return WholePart(text).has_value(); });
    }
    dialect_.weights =
        kind_ == Rows::kEdges && !dialect_.attributes && dialect_.weight_column < dialect_.width;
    ChooseDecimalMark();
    return dialect_;
  }

  std::string DescribeColumns() const {
    const auto name = [&](size_t column) {
      const bool named =
          header_ != nullptr && column >= shift_ && !(*header_)[column - shift_].text.empty();
      return named ? Excerpt((*header_)[column - shift_].text)
                   : fmt::format("column {}", column + 1);
    };
    std::string text = header_ != nullptr ? "with a header" : "no header";
    if (kind_ == Rows::kKeys)
      return fmt::format("{}, keys in {}", text, name(dialect_.keys[0].index));
    text += fmt::format(", source {}, target {}", name(dialect_.keys[0].index),
                        name(dialect_.keys[1].index));
    return options_.weighted && dialect_.weights
               ? fmt::format("{}, weight {}", text, name(dialect_.weight_column))
               : text;
  }

  // Says what was assumed, where the file leaves room for doubt.
  void Explain() const {
    if (titles_ > 0)
      out_.Note("title", fmt::format("skipped {} title row(s) above the table", titles_));
    if (options_.header || kind_ != Rows::kEdges || sample_.size() == titles_) return;
    const Row& first = sample_[titles_].fields;
    if (!Wordy(first)) return;
    const std::string row = fmt::format("the first row ({}, {}) was taken for",
                                        Excerpt(first[0].text), Excerpt(first[1].text));
    if (header_ == nullptr) out_.Note("header", row + " an edge; give --header if it is a header");
    if (header_ != nullptr && !Names(first))
      out_.Note("header", row + " a header; give --no-header if it is an edge");
  }

 private:
  template <class Test>
  bool All(size_t column, Test test, size_t from = 0) const {
    return rows_.size() > from &&
           std::all_of(rows_.begin() + static_cast<ptrdiff_t>(from), rows_.end(),
                       [&](const SampleRow& row) {
                         return test(row.fields[column].text) || row.fields.size() <= column ||
                                IsRepeatedHeader(row.fields);
                       }) &&
           rows_[from].fields.size() > column;
  }

  bool IsRepeatedHeader(const Row& row) const {
    return header_ != nullptr && row[0].text == (*header_)[0].text &&
           row[1].text == (*header_)[1].text;
  }

  bool Wordy(const Row& row) const {
    return !LooksNumeric(row[0].text) && (ends_ == 1 || !LooksNumeric(row[1].text));
  }

  // Whether the row has the column names that were asked for, or well-known ones.
  bool Names(const Row& row) const {
    for (const std::string& column : options_.columns) {
      if (!ParseUnsigned(column) && kind_ == options_.rows)
        return FindColumn(row, column).has_value();
    }
    return ends_ == 1 ? FindKeyColumn(row).has_value() : FindEndColumns(row).has_value();
  }

  // A title is words in a row that is not shaped like the table's, or that a blank row sets off
  // from a header.
  void SkipTitles() {
    if (ends_ == 1 || dialect_.attributes) return;
    for (size_t i = 0; i < kMostTitles && i + 1 < sample_.size(); ++i) {
      const Row& row = sample_[i].fields;
      const Row& next = sample_[i + 1].fields;
      if (LooksNumeric(row[0].text) || Names(row)) break;
      const bool odd = row.filled() != next.filled() && row.filled() != dialect_.width;
      const bool above_header = Wordy(next) && (Names(next) || !Wordy(sample_.back().fields));
      const bool above_numbers =
          !Wordy(next) && dialect_.separator == kSpaces && row.filled() > dialect_.width + 1;
      if (row.filled() == 1 || (above_header && (odd || sample_[i].before_blank)) ||
          (odd && above_numbers)) {
        titles_ = i + 1;
      } else if (!odd && !sample_[i].before_blank) {
        break;
      }
    }
    if (titles_ > 0) dialect_.skipped_lines = sample_[titles_ - 1].last_line;
    rows_ = rows_.subspan(titles_);
  }

  // Known names make a header, and so does a word above a column of numbers. A question, unlike
  // an edge, is never dropped on a guess.
  bool IsHeader() const {
    const Row& row = rows_[0].fields;
    if (dialect_.attributes) return false;
    if (Names(row)) return true;
    if (kind_ != Rows::kEdges) return false;
    // A data frame with unnamed columns: ",0,1".
    if (row[0].text.empty() && row.filled() >= 2 && All(0, LooksWhole, 1)) return true;
    for (size_t i = 0; i < row.size(); ++i) {
      if (LooksNumeric(row[i].text)) return false;
    }
    for (size_t i = 0; i < row.size(); ++i) {
      if (!row[i].text.empty() && All(i, LooksNumeric, 1) && (i > 1 || All(1 - i, LooksNumeric, 1)))
        return true;
    }
    return false;
  }

  void TakeHeader() {
    header_ = &rows_[0].fields;
    dialect_.skipped_lines = rows_[0].last_line;
    for (size_t i = 0; i < header_->size(); ++i) dialect_.header.push_back((*header_)[i].text);
    rows_ = rows_.subspan(1);
    // R and pandas can leave the row numbers out of the header.
    const auto one_more = [&](const SampleRow& row) {
      return row.fields.width() == header_->size() + 1;
    };
    const bool counted = !rows_.empty() &&
                         (rows_[0].fields[0].text == "0" || rows_[0].fields[0].text == "1") &&
                         rows_.size() > 1 &&
                         ParseUnsigned(rows_.back().fields[0].text) ==
                             *ParseUnsigned(rows_[0].fields[0].text) + rows_.size() - 1;
    shift_ = counted && std::all_of(rows_.begin(), rows_.end(), one_more) ? 1 : 0;
  }

  void GuessColumns() {
    const Row none;
    const Row& names = header_ != nullptr ? *header_ : none;
    const std::optional<size_t> weight = FindWeightColumn(names);
    std::vector<size_t> unused;
    const size_t first = names.size() > ends_ && IsIndexName(names[0].text) ? 1 : 0;
    for (size_t i = first; i < std::max<size_t>(dialect_.width, 2) + 3; ++i) {
      if (i != weight || names.size() <= ends_) unused.push_back(i);
    }
    const size_t key = FindKeyColumn(names).value_or(unused[0]);
    const auto [source, target] =
        ends_ == 1 ? std::pair(key, key)
                   : FindEndColumns(names).value_or(std::pair(unused[0], unused[1]));
    std::erase(unused, source);
    std::erase(unused, target);
    // Beside named columns, an unnamed weight is the first number that is no identifier.
    const auto numeric = std::find_if(unused.begin(), unused.end(), [&](size_t i) {
      return !Lowercase(names[i].text).ends_with("id") && All(i + shift_, LooksNumeric);
    });
    dialect_.keys[0].index = source + shift_;
    dialect_.keys[1].index = target + shift_;
    dialect_.weight_column =
        weight.value_or(header_ != nullptr && numeric != unused.end() ? *numeric : unused[0]) +
        shift_;
  }

  void UseGivenColumns() {
    const std::vector<std::string>& given = options_.columns;
    if (given.size() < ends_ || given.size() > 3) {
      Fail(Code::kInvalidArgument, "--columns takes a source, a target and perhaps a weight");
    }
    std::vector<size_t> columns;
    for (const std::string& name : given) {
      const std::optional<uint64_t> number = ParseUnsigned(name);
      const std::optional<size_t> named =
          header_ != nullptr ? FindColumn(*header_, name) : std::nullopt;
      if (number.value_or(0) == 0 && !named && !sample_.empty()) {
        Fail(Code::kInvalidArgument,
             "{}: there is no column {}; --columns takes names from the header, or numbers from 1",
             out_.name().shown, Excerpt(name));
      }
      columns.push_back(number.value_or(0) > 0 ? *number - 1 : named.value_or(0) + shift_);
    }
    dialect_.keys[0].index = columns[0];
    dialect_.keys[1].index = columns[ends_ - 1];
    const std::optional<size_t> weight =
        header_ != nullptr ? FindWeightColumn(*header_) : std::nullopt;
    size_t unused = 0;
    while (std::count(columns.begin(), columns.end(), unused) > 0) ++unused;
    dialect_.weight_column = given.size() == 3 ? columns[2] : weight ? *weight + shift_ : unused;
    if (given.size() == 3)
      dialect_.width = std::max(dialect_.width, std::min(columns[2], SIZE_MAX - 1) + 1);
  }

  void ChooseDecimalMark() {
    char& mark = dialect_.decimal_mark;
    mark = options_.decimal_mark;
    for (const SampleRow& row : rows_) {
      if (mark == 0) mark = ProvenDecimalMark(row.fields[dialect_.weight_column].text);
    }
  }

  Emitter& out_;
  const ReadOptions& options_;
  Rows kind_;
  size_t ends_;
  std::vector<SampleRow> sample_;
  std::span<const SampleRow> rows_;  // Of the sample, below what has been explained.
  size_t titles_ = 0;
  const Row* header_ = nullptr;
  size_t shift_ = 0;  // Columns that the header leaves out at the start.
  Dialect dialect_;
};

const char* SeparatorName(char separator) {
  switch (separator) {
    case '\t':
      return "tab-separated";
    case ',':
      return "comma-separated";
    case ';':
      return "semicolon-separated";
    case '|':
      return "pipe-separated";
    case kWholeLine:
      return "one key a line";
    default:
      return "space-separated";
  }
}

}  // namespace

Dialect DetectDialect(std::string_view sample, std::optional<char> separator, Rows rows,
                      Emitter& out) {
  if (sample.starts_with(kExportMark) && rows != Rows::kKeys) {
    out.Announce("a Rockhop export");
    Dialect dialect;
    dialect.separator = '\t';
    dialect.literal = true;
    dialect.keys[1].index = 1;
    return dialect;
  }
  const bool declares = rows == Rows::kEdges && out.options().format != "edges";
  std::string format = declares ? ReadDeclarations(sample, out) : "";
  Detector detector(sample, separator ? *separator : ChooseSeparator(sample, rows), rows, out);
  Dialect dialect = detector.Run();
  if (dialect.attributes) format = "NetworkX";
  out.Announce(fmt::format("{}{}{}, {}", format, format.empty() ? "" : " list, ",
                           SeparatorName(dialect.separator), detector.DescribeColumns()));
  detector.Explain();
  return dialect;
}

}  // namespace rockhop
