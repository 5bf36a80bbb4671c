#include "engine/formats/detect.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/base/text.h"
#include "engine/formats/dialect.h"
#include "engine/formats/numbers.h"
#include "engine/formats/separator.h"

namespace rockhop {
namespace {

constexpr std::pair<std::string_view, FormatChoice> kFormats[] = {
    {"edges", {}},
    {"csv", {}},
    {"snap", {}},
    {"konect", {}},
    {"networkx", {}},
    {"tsv", {Format::kTable, '\t'}},
    {"comma", {Format::kTable, ','}},
    {"semicolon", {Format::kTable, ';'}},
    {"pipe", {Format::kTable, '|'}},
    {"spaces", {Format::kTable, kSpaces}},
    {"mtx", {Format::kMatrixMarket, {}}},
    {"dimacs", {Format::kDimacs, {}}},
    {"pace", {Format::kDimacs, {}}},
    {"metis", {Format::kMetis, {}}},
    {"pajek", {Format::kPajek, {}}}};

const char* UnsupportedKind(std::string_view sample, const InputName& name) {
  std::string start = Lowercase(sample.substr(0, 1024));
  start.erase(0, start.find_first_not_of(" \t\r\n\xEF\xBB\xBF"));
  std::string tight = start;
  std::erase_if(tight, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  const auto has = [&](const char* text) { return start.find(text) != std::string::npos; };
  const std::string_view line =
      Trim(std::string_view(start).substr(0, start.find_first_of("\r\n")));
  if (start.starts_with('<')) {
    if (has("<graphml")) return "a GraphML file";
    if (has("<gexf")) return "a GEXF file";
    if (has("<!doctype html") || has("<html")) return "a web page (HTML)";
    if (start.starts_with("<?xml")) return "an XML file";
  }
  if (tight.starts_with("graph[") ||
      (start.starts_with("creator ") && tight.find("graph[") != std::string::npos))
    return "a GML file";
  if ((line.starts_with("digraph") || line.starts_with("graph ") || line.starts_with("strict ")) &&
      line.find('{') != std::string_view::npos) {
    return "a Graphviz (DOT) file";
  }
  if (tight.starts_with("{\"") || tight.starts_with("[{") || tight.starts_with("[["))
    return "a JSON file";
  if (start.starts_with("version https://git-lfs")) return "a Git LFS pointer instead of the data";
  if (name.file.ends_with(".parquet")) return "a Parquet file";
  if (name.file.ends_with(".adjlist")) return "a NetworkX adjacency list";
  const auto control = [](char c) { return static_cast<uint8_t>(c) < 8; };
  return std::any_of(sample.begin(), sample.end(), control) ? "a binary file" : nullptr;
}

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

Format DetectFormat(std::string_view sample, const InputName& name) {
  if (sample.starts_with(kExportMark)) return Format::kTable;
  if (const char* kind = UnsupportedKind(sample, name)) {
    Fail(Code::kInvalidArgument, "{} is {}, which is not supported; save its edges as CSV",
         name.shown, kind);
  }
  const std::string first_line = Lowercase(sample.substr(0, sample.find_first_of("\r\n")));
  if (first_line.find("%matrixmarket") != std::string::npos) return Format::kMatrixMarket;
  if (name.file.ends_with(".v")) return Format::kVertices;

  const std::vector<SampleRow> rows = SplitSample(sample, kSpaces, 40);
  if (rows.empty()) return Format::kTable;
  const Row& first = rows[0].fields;
  const std::string word = Lowercase(first[0].text);
  if (word == "*vertices" || word == "*network") return Format::kPajek;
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
