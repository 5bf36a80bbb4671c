#include "engine/formats/tables/edge_rows.h"

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/inference/column_choice.h"
#include "engine/formats/inference/operation_column.h"
#include "engine/formats/parsers/dense_matrix.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

// Also "7.0" for 7, "True" and 1 for true, and "<http://x>" for http://x.
bool Equals(std::string_view text, std::string_view value) {
  if (text == value) return true;
  if (text.empty() || value.empty()) return false;
  if (IsAnyOf(text, {"0", "1"}) && Lowercase(value) == (text == "1" ? "true" : "false"))
    return true;
  if (IsDigit(text[0])) return WholePart(text).value_or(text) == WholePart(value).value_or(value);
  if (value.starts_with('<') && value.ends_with('>'))
    return value.substr(1, value.size() - 2) == text;
  return IsAnyOf(text, {"true", "True", "TRUE", "false", "False", "FALSE"}) &&
         Lowercase(text) == Lowercase(value);
}

bool IsNegative(std::string_view text) {
  return text.starts_with('-') && text.find_first_not_of("-0.,") != std::string_view::npos;
}

bool IsInfinite(std::string_view text) {
  if (text.starts_with('+') || text.starts_with('.')) text.remove_prefix(1);
  if (text.empty() || IsDigit(text[0])) return false;
  return IsAnyOf(Lowercase(text), {"inf", "infinity", "∞"});
}

bool IsClosed(std::string_view cost) { return IsNegative(cost) || IsInfinite(cost); }

}  // namespace

bool IsTotalWord(std::string_view text) {
  constexpr size_t kLongest = 12;
  if (text.size() > kLongest || text.size() < 3 || !Contains("tTsSgG", text.substr(0, 1)))
    return false;
  if (text.ends_with(':')) text.remove_suffix(1);
  return IsAnyOf(Lowercase(text), {"total", "totals", "grand total", "sum"});
}

EdgeRows::EdgeRows(const TableSample& sample, const ColumnLayout& layout, Emitter& out)
    : layout_(layout),
      out_(out),
      keys_{{sample, layout.ends[kSource], layout.ends[kTarget], layout.rows, out},
            {sample, layout.ends[kTarget], layout.ends[kSource], layout.rows, out}},
      spaces_(sample, layout, out),
      optional_weights_(sample.optional_weights || layout.rows == Rows::kChanges),
      typed_(sample.typed),
      semicolons_(sample.separator == ";"),
      decimal_mark_(out.options().decimal_mark) {
  if (layout.rows == out.options().rows) {
    for (const RowCondition& condition : out.options().where)
      tests_.push_back(
          {ResolveColumn(sample, condition.column, "--where", out), &condition.values});
  }
  if (!layout.may_have_weights()) {
    out.declared().only_vertices = true;
    return;
  }
  if (layout.operation) {
    operation_name_ = sample.NameOf(*layout.operation);
    if (operation_name_.empty()) operation_name_ = std::to_string(*layout.operation + 1);
  }
  Declared& declared = out.declared();
  declared.weights = layout.has_weights;
  if (layout.direction) direction_name_ = PlainName(sample.NameOf(*layout.direction));
  for (const Row& row : sample.rows) {
    if (decimal_mark_ == 0) decimal_mark_ = ProvenDecimalMark(row[layout.weight].text);
    if (layout.direction && ParseWay(direction_name_, row[*layout.direction].text) != Way::kBoth)
      declared.one_way = true;
  }
  if (layout.reverse_cost) declared.one_way = true;
}

bool EdgeRows::has_integer_keys() const {
  return keys_[kSource].integers() && keys_[kTarget].integers();
}

bool EdgeRows::needs_only_ends() const {
  const auto& missing = out_.options().missing;
  const bool integers_may_miss = missing && std::ranges::any_of(*missing, LooksWhole);
  const bool has_ways = layout_.cost || (layout_.direction && out_.options().directed);
  return layout_.rows != Rows::kKeys && !weighted() && tests_.empty() && !spaces_.active() &&
         !has_ways && !layout_.operation && !integers_may_miss && out_.passes_integers();
}

std::vector<size_t> EdgeRows::UsedColumns() const {
  std::vector<size_t> columns = {layout_.ends[kSource], layout_.ends[kTarget]};
  if (weighted()) columns.push_back(layout_.weight);
  for (const auto& column :
       {layout_.vertex, layout_.direction, layout_.cost, layout_.reverse_cost, layout_.operation}) {
    if (column) columns.push_back(*column);
  }
  for (const Test& test : tests_) columns.push_back(test.column);
  if (const auto& types = spaces_.type_columns())
    columns.insert(columns.end(), {types->first, types->second});
  return columns;
}

void EdgeRows::Add(const Row& row) {
  const uint64_t entries = out_.entries();
  out_.BeginRow();
  if (!layout_.vertex || !AddAsVertex(row)) {
    if (MeetsConditions(row)) AddEnds(row);
    if (layout_.rows != Rows::kKeys) out_.SetEntries(entries + 1);
  }
  out_.EndRow();
}

void EdgeRows::AddEnds(const Row& row) {
  if (layout_.rows == Rows::kChanges) out_.SetOperation(ReadOperation(row));
  if (layout_.rows == Rows::kEdges && layout_.operation) CheckOperation(row);
  if (layout_.rows == Rows::kEdges) WatchForTotal(row);
  const std::optional<Key> source = ReadEnd(row, kSource);
  if (layout_.rows == Rows::kKeys) {
    // Keys that are asked about are targets.
    return out_.options().rows == Rows::kKeys ? out_.Vertex(*source, kTarget)
                                              : out_.Vertex(*source);
  }
  if (out_.operation() == Operation::kRemoveVertex) {
    if (!row[layout_.ends[kTarget]].text.empty() &&
        AsMissingWord(row[layout_.ends[kTarget]].text) == MissingWord::kNo)
      out_.place().Refuse("remove-vertex takes one key; to remove an edge, write remove");
    if (source) return out_.RemovedVertex(*source);
    return out_.Skip("have a missing value for their vertex");
  }
  const std::optional<Key> target = ReadEnd(row, kTarget);
  if (source && target) return AddEdge(row, *source, *target);
  out_.Skip("have a missing value for an end",
            "the other end is kept as a vertex, and --missing says which keys are missing");
  if (source) out_.Vertex(*source, kSource);
  if (target) out_.Vertex(*target, kTarget);
}

Operation EdgeRows::ReadOperation(const Row& row) const {
  const std::string& word = row[layout_.operation.value_or(0)].text;
  if (const std::optional<Operation> operation = ParseOperation(word)) return *operation;
  out_.place().Refuse("{} is no operation; a row starts with insert, remove, set or remove-vertex",
                      Excerpt(word));
}

void EdgeRows::Finish() {
  if (!total_ || total_->entries != out_.entries()) return;
  out_.Note("total",
            fmt::format("the last row, with {}, looks like a total, and was read like the others; "
                        "if it is one, remove it",
                        Excerpt(total_->text)));
}

void EdgeRows::WatchForTotal(const Row& row) {
  for (const size_t column : {size_t{0}, layout_.ends[kSource], layout_.ends[kTarget]}) {
    const std::string& text = row[column].text;
    // psql ends a result with "(3 rows)".
    if (IsTotalWord(text) || text == "rows)") total_ = {out_.entries() + 1, text};
  }
}

void EdgeRows::CheckOperation(const Row& row) {
  const std::string& word = row[*layout_.operation].text;
  if (!operation_) operation_ = word;
  if (word == *operation_) return;
  const std::optional<Operation> operation = ParseOperation(word);
  if (!operation || operation == ParseOperation(*operation_)) return;
  out_.place().Refuse(
      "the rows mix the operations {} and {}; commit them in their order with rockhop apply, or "
      "take one kind with --where {}={}",
      Excerpt(*operation_), Excerpt(word), operation_name_, *operation_);
}

bool EdgeRows::MeetsConditions(const Row& row) {
  if (tests_.empty()) return true;
  const bool met = std::ranges::all_of(tests_, [&](const Test& test) {
    const std::string& text = row[test.column].text;
    return std::ranges::any_of(*test.values, [&](auto& value) { return Equals(text, value); });
  });
  out_.call().CountCondition(met);
  return met;
}

bool EdgeRows::AddAsVertex(const Row& row) {
  const std::string& key = row[*layout_.vertex].text;
  if (key.empty() || !row[layout_.ends[kSource]].text.empty() ||
      !row[layout_.ends[kTarget]].text.empty()) {
    return false;
  }
  out_.Vertex(out_.ToKey(key));
  return true;
}

std::optional<Key> EdgeRows::ReadEnd(const Row& row, EdgeEnd end) {
  std::optional<Key> key = keys_[end].Read(row);
  if (key) spaces_.Apply(row, end, *key);
  return key;
}

void EdgeRows::AddEdge(const Row& row, const Key& source, const Key& target) {
  if (layout_.cost) return AddByCosts(row, source, target);
  if (weighted() && out_.operation() != Operation::kRemove &&
      IsInfinite(row[layout_.weight].text)) {
    if (out_.operation() != Operation::kSet)
      return AddWithoutEdge(source, target, "have an infinite weight, which means no edge");
    out_.SetOperation(Operation::kRemove);
  }
  const Length weight = ReadWeight(row[layout_.weight]);
  const Way way = layout_.direction && out_.options().directed ? ReadWay(row) : Way::kForward;
  if (way != Way::kBackward) out_.Edge(source, target, weight);
  if (way != Way::kForward) out_.ReversedEdge(source, target, weight);
}

void EdgeRows::AddByCosts(const Row& row, const Key& source, const Key& target) {
  const Field& weight = row[layout_.weight];
  const bool forward = !IsClosed(row[*layout_.cost].text);
  if (out_.operation() == Operation::kSet) return SetByCosts(row, source, target);
  if (forward) out_.Edge(source, target, ReadWeight(weight));
  if (layout_.reverse_cost) {
    const Field& reverse = row[*layout_.reverse_cost];
    const bool absent = reverse.text.empty() || AsMissingWord(reverse.text) != MissingWord::kNo;
    if (!absent && !IsClosed(reverse.text)) {
      const Field& back = layout_.weight == layout_.cost ? reverse : weight;
      // Without directions, the same edge twice would only be counted as a repeat.
      const bool repeats = forward && (!weighted() || back.text == weight.text);
      if (out_.options().directed || !repeats) out_.ReversedEdge(source, target, ReadWeight(back));
      return;
    }
  }
  if (forward) return;
  AddWithoutEdge(source, target,
                 "have only negative costs, which in pgRouting's tables means no edge");
}

// A way that the row closes must go, so both are removed first.
void EdgeRows::SetByCosts(const Row& row, const Key& source, const Key& target) {
  out_.SetOperation(Operation::kRemove);
  out_.Edge(source, target, {});
  if (layout_.reverse_cost && out_.options().directed) out_.ReversedEdge(source, target, {});
  out_.SetOperation(Operation::kInsert);
  AddByCosts(row, source, target);
}

void EdgeRows::AddWithoutEdge(const Key& source, const Key& target, std::string_view why) {
  out_.Skip(why);
  out_.Vertex(source, kSource);
  out_.Vertex(target, kTarget);
}

Way EdgeRows::ReadWay(const Row& row) const {
  const std::string& text = row[*layout_.direction].text;
  if (const std::optional<Way> way = ParseWay(direction_name_, text)) return *way;
  out_.place().Refuse(
      "{} is no direction, unlike other values in its column; leave such rows out with --where, or "
      "give --no-direction-columns",
      Excerpt(text));
}

Length EdgeRows::ReadWeight(const Field& field) {
  const std::string& text = field.text;
  if (layout_.rows == Rows::kChanges && !weighted() && !text.empty())
    out_.declared().weights = true;
  if (!weighted() || out_.operation() == Operation::kRemove) return Length::Units(1);
  if (text.empty() && out_.operation() == Operation::kSet)
    out_.place().Refuse("set needs a weight");
  if (!layout_.has_weights && layout_.rows == Rows::kEdges && (text.empty() || IsComment(text)))
    return Length::Units(1);
  if (text.empty() && optional_weights_) {
    out_.Note("some weights", fmt::format("edges without a weight have 1, the first on {}",
                                          out_.place().ToString()));
    return Length::Units(1);
  }
  if (typed_ && !field.quoted) return out_.ToWeight(text);
  const char proven = ProvenDecimalMark(text);
  if (decimal_mark_ == 0) decimal_mark_ = proven;
  if (decimal_mark_ == 0 && Contains(text, ",") && LooksNumeric(text)) {
    // Spreadsheets separate by semicolons just where the comma is the decimal mark.
    if (!semicolons_) {
      out_.place().Refuse(
          "the comma in {} could mark decimals or thousands; give --decimal comma or --decimal "
          "point",
          Excerpt(text));
    }
    decimal_mark_ = ',';
  }
  const char mark = proven != 0 ? proven : decimal_mark_;
  return out_.ToWeight(WithDecimalPoint(text, mark != 0 ? mark : '.'));
}

SampledRows::SampledRows(TableSample sample, Rows rows, std::string format, Place& place,
                         Emitter& out)
    : sample_(std::move(sample)),
      rows_(rows),
      format_(std::move(format)),
      place_(place),
      out_(out) {}

void SampledRows::Add(const Row& row) {
  if (reader_) return reader_->Add(row);
  sample_.rows.push_back(row);
  numbers_.push_back(place_.number);
  for (size_t i = 0; i < row.size(); ++i) bytes_ += sizeof(Field) + row[i].text.size();
  constexpr size_t kMostBytes = 4 * kMiB;
  if (sample_.rows.size() == kSampleRows || bytes_ > kMostBytes) Start(false);
}

void SampledRows::Start(bool complete) {
  if (reader_) return;
  sample_.complete = complete;
  if (rows_ == Rows::kEdges && !sample_.ends && out_.options().columns.empty() &&
      LooksLikeMatrix(sample_)) {
    Fail(Code::kInvalidArgument,
         "{} looks like an adjacency matrix; pass it as a sparse matrix, or give --columns if its "
         "rows are edges",
         place_.name);
  }
  reader_.emplace(sample_, ChooseColumns(sample_, rows_, format_, out_), out_);
  const uint64_t number = place_.number;
  for (size_t i = 0; i < sample_.rows.size(); ++i) {
    place_.number = numbers_[i];
    reader_->Add(sample_.rows[i]);
  }
  place_.number = number;
  sample_ = {};
}

void SampledRows::Finish() {
  Start(true);
  reader_->Finish();
}

}  // namespace rockhop
