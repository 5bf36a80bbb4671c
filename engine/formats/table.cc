#include "engine/formats/table.h"

#include <algorithm>

#include "engine/base/machine.h"
#include "engine/base/text.h"
#include "engine/formats/integer_rows.h"
#include "engine/formats/numbers.h"

namespace rockhop {
namespace {

class TableReader {
 public:
  TableReader(const Dialect& dialect, Rows rows, Emitter& out)
      : dialect_(dialect), rows_(rows), out_(out), options_(out.options()), lines_(out.lines()) {}

  void Run() {
    out_.declared().weights = dialect_.weights;
    const bool plain = rows_ != Rows::kKeys && dialect_.keys[0].index == 0 &&
                       dialect_.keys[1].index == 1 && !Weighted() && !out_.mirrors() &&
                       !out_.declared().bipartite && !dialect_.attributes;
    IntegerRows integers(dialect_.separator,
                         options_.threads > 0 ? options_.threads : UsableCores());
    for (std::string_view line; lines_.Next(line);) {
      if (lines_.number() > dialect_.skipped_lines) ReadRow(line);
      if (plain && lines_.number() >= dialect_.skipped_lines) integers.Read(out_);
    }
  }

 private:
  bool Weighted() const { return options_.weighted && rows_ == Rows::kEdges; }

  void ReadRow(std::string_view line) {
    if (Trim(line).empty() || (IsComment(line) && !IsRowAfterAll(line))) return;
    const uint64_t first_line = lines_.number();
    // Lists of integers often mix tabs and spaces.
    const bool spaced = dialect_.separator == '\t' &&
                        line.find_first_not_of("0123456789 .") == std::string_view::npos;
    if (dialect_.attributes) line = CutAttributes(line);
    if (!row_.Read(line, spaced ? kSpaces : dialect_.separator, lines_)) {
      Fail(Code::kInvalidArgument, "{}:{}: a quote is never closed; the file may be truncated",
           lines_.name(), first_line);
    }
    if ((row_.filled() == 0 && !HasKey(row_[0])) || RepeatsHeader()) return;
    if (rows_ == Rows::kKeys) return out_.Vertex(ReadKey(dialect_.keys[0]));
    const Key source = ReadKey(dialect_.keys[0]);
    const Key target = ReadKey(dialect_.keys[1]);
    if (!source.is_integer() || !target.is_integer() || Weighted()) CheckWidth();
    out_.Edge(source, target, ReadWeight());
  }

  // In a table of text, "#tag,other" may be a row or a comment. --format csv or tsv makes it a row.
  bool IsRowAfterAll(std::string_view line) const {
    line = Trim(line);
    const bool integers = dialect_.keys[0].integers || dialect_.keys[0].floats;
    if (dialect_.literal || dialect_.separator == kSpaces || integers ||
        options_.format == "edges" || line.size() < 2 ||
        std::string_view(" \t#%").find(line[1]) != std::string_view::npos ||
        static_cast<size_t>(std::count(line.begin(), line.end(), dialect_.separator)) + 1 !=
            dialect_.width) {
      return false;
    }
    if (!options_.format.empty()) return true;
    if (rows_ == Rows::kKeys) return false;
    lines_.Refuse(
        "{} could be a comment or a row; give --format csv for a row, or --format edges for a "
        "comment",
        Excerpt(line));
  }

  // As in parts that were joined with cat.
  bool RepeatsHeader() const {
    if (dialect_.header.empty() || row_.size() != dialect_.header.size() || options_.header)
      return false;
    for (size_t i = 0; i < row_.size(); ++i) {
      if (row_[i].text != dialect_.header[i]) return false;
    }
    out_.Note("repeated header",
              fmt::format(
                  "line {} repeats the header, and was skipped; give --header to read it as a row",
                  lines_.number()));
    return true;
  }

  // More fields than the other rows have means that a key or a weight holds the separator.
  void CheckWidth() const {
    if (dialect_.literal || dialect_.attributes || !options_.columns.empty()) return;
    const size_t width = std::max<size_t>(dialect_.width, 2);
    if (row_.width() <= width) return;
    const std::string& extra = row_[width].text;
    const bool numbers = LooksNumeric(row_[0].text) && LooksNumeric(row_[1].text);
    const bool cut_weight = Weighted() && dialect_.weights && dialect_.separator == ',';
    if (IsComment(extra) || ((numbers || LooksNumeric(extra)) && !cut_weight)) return;
    lines_.Refuse(
        "the row has {} fields, and others have {}; quote a value that holds the separator, or "
        "choose with --columns",
        row_.width(), width);
  }

  // A CSV writer that quotes everything writes "" for a missing value. An export means the key.
  bool HasKey(const Field& field) const {
    return !field.text.empty() || (field.quoted && dialect_.separator == '\t');
  }

  Key ReadKey(const KeyColumn& column) {
    const Field& field = row_[column.index];
    if (!HasKey(field)) {
      lines_.Refuse("the row is short: column {} has no key", column.index + 1);
    }
    if (!field.quoted && field.text.find('\0') != std::string::npos)
      lines_.Refuse("the row holds binary data");
    if (column.floats) {
      if (const auto whole = WholePart(field.text)) return out_.ToKey(*whole);
    }
    Key key = out_.ToKey(field.text);
    if (key.is_integer() || LooksWhole(field.text)) return key;
    // Spreadsheets turn long numbers into "1.234E+11".
    const bool exponent = field.text.find('+', 1) != std::string::npos && LooksNumeric(field.text);
    if (!warned_of_text_ && (column.mostly_integers || column.floats || exponent)) {
      out_.Note("text key", fmt::format("line {} has the text key {} where an integer seems meant",
                                        lines_.number(), Excerpt(field.text)));
      warned_of_text_ = true;
    }
    return key;
  }

  // Keeps the weight of "{'weight': 2.5}", and returns the line before it.
  std::string_view CutAttributes(std::string_view line) {
    const size_t brace = std::min(line.find("{'"), line.rfind("{}"));
    attribute_weight_.clear();
    if (brace == std::string_view::npos) return line;
    constexpr std::string_view kWeight = "'weight':";
    if (const size_t at = line.find(kWeight, brace); at != std::string_view::npos) {
      std::string_view value = line.substr(at + kWeight.size());
      value = value.substr(0, value.find_first_of(",})"));
      attribute_weight_ = Trim(value.substr(value.find('(') + 1));  // np.float64(2.5)
    }
    return line.substr(0, brace);
  }

  Length ReadWeight() {
    if (dialect_.attributes && row_.width() > 2)
      lines_.Refuse("a key holds the separator; write the list with another delimiter");
    if (!attribute_weight_.empty()) return out_.ToWeight(attribute_weight_);
    const std::string& text = row_[dialect_.weight_column].text;
    if (!Weighted() || (!dialect_.weights && (text.empty() || IsComment(text))))
      return Length::Units(1);
    if (decimal_mark_ == 0) decimal_mark_ = ProvenDecimalMark(text);
    const bool comma = text.find(',') != std::string::npos;
    // Spreadsheets separate by semicolons just where the comma is the decimal mark.
    if (decimal_mark_ == 0 && comma && dialect_.separator == ';') decimal_mark_ = ',';
    if (decimal_mark_ == 0 && comma && LooksNumeric(text)) {
      lines_.Refuse(
          "the comma in {} could mark decimals or thousands; give --decimal comma or --decimal "
          "point",
          Excerpt(text));
    }
    if (const char proven = ProvenDecimalMark(text); proven != 0)
      return out_.ToWeight(WithDecimalPoint(text, proven));
    return out_.ToWeight(WithDecimalPoint(text, decimal_mark_ != 0 ? decimal_mark_ : '.'));
  }

  const Dialect& dialect_;
  Rows rows_;
  Emitter& out_;
  const ReadOptions& options_;
  LineReader& lines_;
  Row row_;
  std::string attribute_weight_;
  bool warned_of_text_ = false;
  char decimal_mark_ = dialect_.decimal_mark;
};

}  // namespace

void ReadTable(const Dialect& dialect, Rows rows, Emitter& out) {
  TableReader(dialect, rows, out).Run();
}

}  // namespace rockhop
