#include "engine/formats/containers/unsupported.h"

#include <algorithm>
#include <optional>

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "engine/formats/containers/lines.h"

namespace rockhop {
namespace {

using namespace std::string_view_literals;

struct Refusal {
  const char* kind;
  const char* way;
};

struct Clue {
  std::string_view text;
  Refusal refusal;
};

constexpr const char* kAsCsv = "save its edges as CSV";
constexpr const char* kUnpack = "unpack it first";
constexpr const char* kWithPyarrow =
    "the rockhop command that pip installs reads it, unpacked and by its path, with pyarrow: pip "
    "install 'rockhop[parquet]'";
constexpr const char* kWithIgraph =
    "read it with igraph in Python, and pass the graph to rockhop.load or write it as GraphML";
constexpr const char* kWithNetworkX =
    "read it with NetworkX, and pass the graph to rockhop.load or write it as GraphML";
constexpr const char* kWithGephi = "open it in Gephi, and export it as GraphML";
constexpr const char* kWithRapper = "convert it to N-Triples, as with rapper -o ntriples";
constexpr const char* kWithOsmnx = "make a graph of it with OSMnx, and save that as GraphML";
constexpr const char* kInPython = "read it in Python, and pass it to rockhop.load";

constexpr Refusal kXlsx = {"an Excel workbook (xlsx)", kAsCsv};
constexpr Refusal kLgl = {"an LGL file", kWithIgraph};
constexpr Refusal kTntp = {"a TNTP file",
                           "keep the rows below the line that starts with ~, and load them with "
                           "--format spaces --columns 1,2,4"};
constexpr Refusal kTurtle = {"a Turtle file", kWithRapper};
constexpr Refusal kUcinet = {"a UCINET DL file", kWithIgraph};

constexpr Clue kColumnar[] = {{"PAR1\x15", {"a Parquet file", kWithPyarrow}},
                              {"ARROW1\0"sv, {"an Arrow file", kWithPyarrow}}};

constexpr Clue kSignatures[] = {
    {"Obj\x01", {"an Avro file", kAsCsv}},
    {"\xD0\xCF\x11\xE0", {"an Excel workbook (xls)", kAsCsv}},
    {"SQLite format 3\0"sv, {"a SQLite database", "index its table with the SQLite extension"}},
    {"7z\xBC\xAF", {"a 7z archive", kUnpack}},
    {"Rar!\x1A", {"a RAR archive", kUnpack}},
    {"\x04\x22\x4D\x18", {"an LZ4 file", kUnpack}},
    {"\x93NUMPY", {"a NumPy array", kInPython}},
    {"\x89HDF", {"an HDF5 file", kInPython}},
    {"MATLAB 5.0 MAT",
     {"a MATLAB file", "read it with SciPy, and pass the matrix to rockhop.load"}},
    {"\x80\x04\x95", {"a Python pickle", kInPython}},
    {"\x80\x05\x95", {"a Python pickle", kInPython}},
    {"%PDF-", {"a PDF document", kAsCsv}}};

// In lower case.
constexpr Clue kStarts[] = {
    {"version https://git-lfs", {"a Git LFS pointer instead of the data", "run git lfs pull"}},
    {"<number of zones>", kTntp},
    {"<number of nodes>", kTntp},
    {"nodedef>", {"a GDF file", kWithGephi}},
    {"dl n=", kUcinet},
    {"dl n =", kUcinet},
    {"dl\nn=", kUcinet},
    {"dl\r\nn=", kUcinet},
    {"*node data", {"a VNA file", kWithGephi}},
    {"(tlp ", {"a Tulip file", kWithGephi}},
    {"leda.graph", {"a LEDA file", kWithNetworkX}},
    {">>graph6<<", {"a graph6 file", kWithNetworkX}},
    {"33d32945", {"a SteinLib file", "keep its E lines, and load them with --columns 2,3,4"}},
    {"format-version:", {"an OBO file", "read it with obonet, and pass the graph to rockhop.load"}},
    {"adjacencygraph", {"a Ligra file", kAsCsv}}};

// In the first tags of XML, or at the start of a line.
constexpr Clue kXmlTags[] = {{"<gexf", {"a GEXF file", kWithNetworkX}},
                             {"<!doctype html", {"a web page (HTML)", "download the raw file"}},
                             {"<html", {"a web page (HTML)", "download the raw file"}},
                             {"<rdf:rdf", {"an RDF/XML file", kWithRapper}},
                             {"<osm", {"an OpenStreetMap file", kWithOsmnx}},
                             {"<?xml", {"an XML file other than GraphML", kAsCsv}}};
constexpr Clue kLines[] = {{"\n@prefix ", kTurtle},
                           {"\n@base ", kTurtle},
                           {"\nedge_weight_type", {"a TSPLIB file", kAsCsv}},
                           {"\ncreate table ", {"an SQL dump", kAsCsv}},
                           {"\ninsert into ", {"an SQL dump", kAsCsv}},
                           {"\ncreate (", {"a Cypher script", kAsCsv}},
                           {"\n@relation ", {"an ARFF file", kAsCsv}}};

constexpr Clue kSuffixes[] = {
    {".parquet", kColumnar[0].refusal},
    {".lgl", kLgl},
    {".tntp", kTntp},
    {".ttl", kTurtle},
    {".tgf", {"a Trivial Graph Format file", "keep the rows below the line with #"}},
    {".g6", {"a graph6 file", kWithNetworkX}},
    {".pbf", {"an OpenStreetMap file", kWithOsmnx}}};

[[noreturn]] void Refuse(std::string_view name, const Refusal& refusal) {
  Fail(Code::kInvalidArgument, "{} is {}, which is not supported{}; {}", name, refusal.kind,
       refusal.way == kWithPyarrow ? " here" : "", refusal.way);
}

template <class Matches>
void RefuseAny(std::span<const Clue> clues, const InputName& name, Matches matches) {
  for (const Clue& clue : clues) {
    if (matches(clue.text)) Refuse(name.shown, clue.refusal);
  }
}

// From the first thing that is no comment of C, C++ or the shell.
std::string_view AfterComments(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n\xEF\xBB\xBF"), text.size()));
    const bool block = text.starts_with("/*");
    if (!block && !text.starts_with("//") && !text.starts_with('#')) return text;
    const std::string_view closer = block ? "*/" : "\n";
    const size_t end = text.find(closer);
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + closer.size());
  }
}

// `start` is in lower case, without the spaces before it.
std::optional<Refusal> BySyntax(const std::string& start) {
  std::string tight = start;
  std::erase_if(tight, [](char c) { return IsSpace(c) || c == '\r' || c == '\n'; });
  const std::string_view line = std::string_view(start).substr(0, start.find_first_of("\r\n"));
  if (tight.starts_with("graph[") || (start.starts_with("creator ") && Contains(tight, "graph[")))
    return Refusal{"a GML file", kWithNetworkX};
  const bool dot_word = line.starts_with("digraph") || line.starts_with("graph ") ||
                        line.starts_with("graph{") || Trim(line) == "graph" ||
                        line.starts_with("strict ");
  if (dot_word && (Contains(line, "{") ||
                   AfterComments(std::string_view(start).substr(line.size())).starts_with('{')))
    return Refusal{"a Graphviz (DOT) file", kWithNetworkX};
  if (tight.starts_with("{\"") || tight.starts_with("[{") || tight.starts_with("[["))
    return Refusal{"a JSON file", "read it with pandas or NetworkX, and pass that to rockhop.load"};
  return std::nullopt;
}

}  // namespace

bool IsColumnar(std::string_view head) {
  return std::ranges::any_of(kColumnar,
                             [&](const Clue& clue) { return head.starts_with(clue.text); });
}

void RefuseBySignature(std::string_view head, const InputName& name) {
  const auto starts = [&](std::string_view text) { return head.starts_with(text); };
  RefuseAny(kColumnar, name, starts);
  RefuseAny(kSignatures, name, starts);
}

void RefuseByMember(std::string_view member, const InputName& name) {
  if (member == "[Content_Types].xml" || member.starts_with("xl/") ||
      member.starts_with("docProps/"))
    Refuse(name.shown, kXlsx);
  if (member == "mimetype") Refuse(name.shown, {"an OpenDocument file", kAsCsv});
  if (member.ends_with(".npy")) Refuse(name.shown, {"a NumPy or SciPy archive", kInPython});
}

void RefuseByText(std::string_view sample, const InputName& name) {
  constexpr size_t kTellingBytes = 1024;
  std::string start = Lowercase(sample.substr(0, kTellingBytes));
  start.erase(0, start.find_first_not_of(" \t\r\n\xEF\xBB\xBF"));
  RefuseAny(kStarts, name, [&](std::string_view text) { return start.starts_with(text); });
  RefuseAny(kXmlTags, name,
            [&](auto text) { return start.starts_with('<') && Contains(start, text); });
  RefuseAny(kLines, name, [&](std::string_view text) { return Contains("\n" + start, text); });
  const std::string code = Lowercase(AfterComments(sample).substr(0, kTellingBytes));
  if (const std::optional<Refusal> refusal = BySyntax(code)) Refuse(name.shown, *refusal);
  RefuseAny(kSuffixes, name, [&](std::string_view text) { return name.file.ends_with(text); });
  const auto is_control = [](char c) { return static_cast<uint8_t>(c) < '\b'; };
  if (std::ranges::none_of(sample, is_control)) return;
  constexpr const char* kWithProperties =
      "if it is WebGraph's, give its path, unpacked and with its .properties file beside it";
  Refuse(name.shown, {"a binary file", name.file.ends_with(".graph") ? kWithProperties : kAsCsv});
}

void RefuseVersionedTable(const std::filesystem::path& folder) {
  constexpr const char* kWay =
      "its folder also holds rows that were deleted, so read it with its own library, and pass "
      "that "
      "to rockhop.load";
  const auto has = [&](const char* entry) {
    std::error_code error;
    return std::filesystem::exists(folder / entry, error);
  };
  if (has("_delta_log")) Refuse(folder.string(), {"a Delta Lake table", kWay});
  if (has(".hoodie")) Refuse(folder.string(), {"a Hudi table", kWay});
  if (has("metadata/.") && has("data/.")) Refuse(folder.string(), {"an Iceberg table", kWay});
}

}  // namespace rockhop
