#include "engine/formats/inference/detect.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/base/text.h"
#include "engine/formats/containers/unsupported.h"
#include "engine/formats/inference/column_names.h"
#include "engine/formats/inference/dialect.h"
#include "engine/formats/inference/separator.h"
#include "engine/formats/parsers/keyed.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

constexpr std::pair<std::string_view, FormatChoice> kFormats[] = {
    {"edges", {}},
    {"csv", {}},
    {"snap", {}},
    {"konect", {}},
    {"networkx", {}},
    {"tsv", {Format::kTable, "\t"}},
    {"comma", {Format::kTable, ","}},
    {"semicolon", {Format::kTable, ";"}},
    {"pipe", {Format::kTable, "|"}},
    {"spaces", {Format::kTable, kSpaces}},
    {"mtx", {Format::kMatrixMarket, {}}},
    {"dimacs", {Format::kDimacs, {}}},
    {"pace", {Format::kDimacs, {}}},
    {"metis", {Format::kMetis, {}}},
    {"pajek", {Format::kPajek, {}}},
    {"adjacency", {Format::kAdjacency, {}}},
    {"matrix", {}},
    {"sif", {Format::kSif, {}}},
    {"ntriples", {Format::kNTriples, {}}},
    {"graphml", {Format::kGraphMl, {}}}};

bool Whole(const Row& row, size_t from) {
  for (size_t i = from; i < row.size(); ++i) {
    if (!ParseUnsigned(row[i].text)) return false;
  }
  return true;
}

bool LooksDimacs(const std::vector<SampleRow>& rows) {
  const auto first = std::find_if(rows.begin(), rows.end(),
                                  [](const SampleRow& row) { return row.fields[0].text != "c"; });
  if (first == rows.end())
    return std::any_of(rows.begin(), rows.end(),
                       [](const SampleRow& row) { return row.fields.size() > 4; });
  const Row& row = first->fields;
  if (row[0].text == "p")
    return row.size() == 4 && !ParseUnsigned(row[1].text) && LooksWhole(row[2].text) &&
           LooksWhole(row[3].text);
  return std::all_of(first, rows.end(), [](const SampleRow& arc) {
    return arc.fields[0].text == "c" ||
           (arc.fields[0].text == "a" && arc.fields.size() == 4 && Whole(arc.fields, 1));
  });
}

// An edge list's rows have one or two lengths. Lists of neighbours have many.
bool LooksMetis(const std::vector<SampleRow>& rows) {
  std::set<size_t> sizes;
  for (const SampleRow& row : rows) {
    if (!Whole(row.fields, 0)) return false;
    sizes.insert(row.fields.size());
  }
  return sizes.size() > 3 && rows[0].fields.size() >= 2 && rows[0].fields.size() <= 4;
}

// "1: 2 3" or "1 -> 2,3".
bool LooksAdjacency(const std::vector<SampleRow>& rows) {
  const auto has_colon = [](const SampleRow& row) {
    const std::string& head = row.fields[0].text;
    return (head.size() > 1 && head.ends_with(':')) || row.fields[1].text == ":";
  };
  const auto has_arrow = [](const SampleRow& row) { return row.fields[1].text == kArrow; };
  const auto has_list = [](const SampleRow& row) { return Contains(row.fields[2].text, ","); };
  return std::ranges::all_of(rows, has_colon) ||
         (std::ranges::all_of(rows, has_arrow) && std::ranges::any_of(rows, has_list));
}

// A file that is called so may also be a table, with a header and more columns.
bool IsSif(const TextSample& sample, const InputName& name) {
  if (!name.file.ends_with(".sif")) return false;
  const std::vector<SampleRow> rows =
      SplitSample(sample, Contains(sample.text, kTab) ? kTab : kSpaces, 1);
  if (rows.empty()) return false;
  const Names first = rows[0].fields.Texts();
  return !FindEndColumns(first) && !(first.size() > 2 && IsRelationName(first[1]));
}

bool IsGraphMl(std::string_view text) {
  const size_t start = text.find_first_not_of(" \t\r\n\xEF\xBB\xBF");
  return start != std::string_view::npos && text[start] == '<' &&
         (Contains(text, "<graphml") || Contains(text, ":graphml "));
}

}  // namespace

std::vector<std::string> FormatNames() {
  std::vector<std::string> names;
  for (const auto& format : kFormats) names.emplace_back(format.first);
  return names;
}

FormatChoice FormatNamed(std::string_view name) {
  for (const auto& [spelling, choice] : kFormats) {
    if (spelling == name) return choice;
  }
  Fail(Code::kInvalidArgument, "{} is not a format; --format takes {}", Excerpt(name),
       fmt::join(FormatNames(), ", "));
}

Format DetectFormat(const TextSample& sample, const InputName& name) {
  const std::string& text = sample.text;
  if (text.starts_with(kExportMark)) return Format::kTable;
  const std::vector<SampleRow> lines = SplitSample(sample, kWholeLine, 1);
  if (!lines.empty() && LooksLikeNTriples(lines[0].fields[0].text)) return Format::kNTriples;
  if (IsGraphMl(text) && !Contains(Lowercase(text), "<html")) return Format::kGraphMl;
  RefuseByText(text, name);
  const std::string first_line = Lowercase(text.substr(0, text.find_first_of("\r\n")));
  if (first_line.find("%matrixmarket") != std::string::npos) return Format::kMatrixMarket;
  if (name.file.ends_with(".v")) return Format::kVertices;
  if (name.file.ends_with(".adjlist")) return Format::kAdjacency;
  if (IsSif(sample, name)) return Format::kSif;

  const std::vector<SampleRow> rows = SplitSample(sample, kSpaces, 40);
  if (rows.empty()) return Format::kTable;
  const Row& first = rows[0].fields;
  const std::string word = Lowercase(first[0].text);
  if (word == "*vertices" || word == "*network") return Format::kPajek;
  if (LooksAdjacency(rows)) return Format::kAdjacency;
  if (name.file.ends_with(".gr") || LooksDimacs(rows)) return Format::kDimacs;
  if (name.file.ends_with(".mtx") && first.size() == 3 && Whole(first, 0) &&
      first[0].text == first[1].text) {
    return Format::kMatrixMarket;
  }
  const bool named_metis = name.file.ends_with(".graph") || name.file.ends_with(".metis");
  return (named_metis && first.size() >= 2 && Whole(first, 0)) || LooksMetis(rows) ? Format::kMetis
                                                                                   : Format::kTable;
}

}  // namespace rockhop
