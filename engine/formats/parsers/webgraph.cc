#include "engine/formats/parsers/webgraph.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <vector>

#include "engine/base/process/machine.h"
#include "engine/base/text.h"
#include "engine/formats/containers/lines.h"
#include "engine/formats/emitter.h"
#include "engine/formats/parsers/bit_reader.h"
#include "engine/formats/tables/fields.h"

namespace rockhop {
namespace {

constexpr size_t kLongestProperties = 64 * kKiB;
constexpr uint64_t kWidestWindow = 1 << 16;
constexpr uint64_t kLargestZeta = 16;
constexpr size_t kEdgesPerCall = 8192;
// The lists in the window take this part of the budget, at most.
constexpr size_t kBudgetPerWindow = 4;

struct WebGraphParameters {
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t window = 0;          // How far back the list that is copied from may be.
  uint64_t least_interval = 0;  // 0: there are no intervals.
  unsigned zeta = 0;
};

// Java's properties: "name=value", one a line.
class WebGraphProperties {
 public:
  WebGraphProperties(std::string_view text, const InputName& name) : name_(name) {
    PrefixedSource source(text);
    LineReader lines(source, name.shown);
    for (std::string_view line; lines.Next(line);) {
      const size_t split = line.find_first_of("=:");
      if (IsComment(line, "#!") || split == std::string_view::npos) continue;
      values_[std::string(Trim(line.substr(0, split)))] = Trim(line.substr(split + 1));
    }
  }

  WebGraphParameters Parameters() const {
    RefuseUnsupported();
    WebGraphParameters parameters{Number("nodes", UINT64_MAX), Number("arcs", UINT64_MAX),
                                  Number("windowsize", kWidestWindow),
                                  Number("minintervallength", UINT32_MAX)};
    constexpr unsigned kUsualZeta = 3;
    parameters.zeta = values_.contains("zetak") ? Number("zetak", kLargestZeta) : kUsualZeta;
    if (parameters.zeta == 0) Refuse("zetak=0");
    return parameters;
  }

 private:
  std::string_view Text(std::string_view property, std::string_view otherwise) const {
    const auto found = values_.find(property);
    return found == values_.end() ? otherwise : found->second;
  }

  uint64_t Number(std::string_view property, uint64_t most) const {
    const std::optional<uint64_t> number = ParseUnsigned(Text(property, ""));
    if (!number) {
      Fail(Code::kInvalidArgument, "{}: its .properties file gives no number for {}", name_.shown,
           property);
    }
    if (*number > most) Refuse(fmt::format("{}={}", property, *number));
    return *number;
  }

  void RefuseUnsupported() const {
    const auto require = [&](std::string_view property, std::string_view ending) {
      const std::string_view value = Text(property, ending);
      const bool is_class = property == "graphclass";
      if (is_class ? !value.ends_with(ending) : value != ending)
        Refuse(fmt::format("{}={}", property, Excerpt(value)));
    };
    require("graphclass", ".BVGraph");
    require("version", "0");
    require("endianness", "big");
    Row flags;
    flags.Read(Text("compressionflags", ""), "|");
    for (const std::string& flag : flags.Texts()) {
      const bool is_default =
          IsAnyOf(flag, {"", "OUTDEGREES_GAMMA", "REFERENCES_UNARY", "BLOCK_COUNT_GAMMA",
                         "BLOCKS_GAMMA", "INTERVALS_GAMMA", "RESIDUALS_ZETA"});
      if (!is_default && !flag.starts_with("OFFSETS_")) Refuse("the flag " + Excerpt(flag));
    }
  }

  [[noreturn]] void Refuse(std::string_view what) const {
    Fail(Code::kInvalidArgument,
         "{} is a WebGraph file with {}, which is not supported; have WebGraph write it as a "
         "BVGraph with the default codes, or as a list of arcs",
         name_.shown, what);
  }

  const InputName& name_;
  std::map<std::string, std::string, std::less<>> values_;
};

class WebGraphReader {
 public:
  WebGraphReader(const WebGraphParameters& parameters, ByteSource& graph, const InputName& name,
                 ReadCall& call)
      : parameters_(parameters),
        place_{name.shown, "vertex"},
        out_(place_, name, call),
        bits_(graph, place_),
        window_(parameters.window + 1) {
    const uint64_t budget =
        call.options().memory > 0 ? call.options().memory : DefaultMemoryBudget();
    most_held_ = budget / kBudgetPerWindow / sizeof(uint32_t);
  }

  void Run() {
    out_.Announce("WebGraph, its vertices numbered from 0");
    out_.NoteUnusedOptions({});
    out_.ExpectVertices(parameters_.vertices);
    out_.declared().one_way = true;
    for (uint64_t vertex = 0; vertex < parameters_.vertices; ++vertex) {
      place_.number = vertex;
      Decode(vertex);
      Emit(vertex);
    }
    Flush();
    if (edges_read_ != parameters_.edges || !bits_.OnlyZerosRemain()) {
      Damaged(fmt::format("it does not end after the declared {} arcs", parameters_.edges));
    }
    out_.Finish();
  }

 private:
  using List = std::vector<uint32_t>;

  [[noreturn]] void Damaged(std::string_view why) const {
    place_.Refuse("the file is damaged, or its .properties file is another graph's: {}", why);
  }

  List& ListOf(uint64_t vertex) { return window_[vertex % window_.size()]; }

  void Decode(uint64_t vertex) {
    degree_ = bits_.Gamma();
    if (degree_ > std::min(parameters_.vertices, parameters_.edges - edges_read_))
      Damaged("a vertex has too many successors");
    edges_read_ += degree_;
    List& list = ListOf(vertex);
    MakeRoom(list);
    if (degree_ == 0) return;

    if (parameters_.window > 0) ReadCopies(vertex, list);
    const auto copied = std::ssize(list);
    if (parameters_.least_interval > 0 && list.size() < degree_) ReadIntervals(vertex, list);
    std::inplace_merge(list.begin(), list.begin() + copied, list.end());
    const auto before_residuals = std::ssize(list);
    ReadResiduals(vertex, list);
    std::inplace_merge(list.begin(), list.begin() + before_residuals, list.end());
    if (std::ranges::adjacent_find(list) != list.end()) Damaged("a successor is listed twice");
  }

  // Empties `list`, and lets it hold the degree. Merging takes up to half as much again.
  void MakeRoom(List& list) {
    constexpr size_t kMostSpare = 64;
    held_ -= list.capacity();
    list.clear();
    if (list.capacity() < degree_ || list.capacity() > degree_ + kMostSpare) list = List();
    if (held_ + degree_ + degree_ / 2 > most_held_) {
      Fail(Code::kMemoryBudget,
           "{}: the {} successors of vertex {} and the lists before it do not fit in the memory "
           "budget; raise --memory",
           place_.name, degree_, place_.number);
    }
    list.reserve(degree_);
    held_ += list.capacity();
  }

  void Append(int64_t successor, List& list) const {
    if (successor < 0 || static_cast<uint64_t>(successor) >= parameters_.vertices)
      Damaged("a successor is no vertex");
    if (list.size() == degree_) Damaged("a list is longer than its degree");
    list.push_back(static_cast<uint32_t>(successor));
  }

  // Blocks of an earlier list are copied and skipped in turn. The last block's size is left out.
  void ReadCopies(uint64_t vertex, List& list) {
    const uint64_t back = bits_.Unary();
    if (back == 0) return;
    if (back > std::min(vertex, parameters_.window)) Damaged("a reference is outside the window");
    std::span<const uint32_t> rest = ListOf(vertex - back);
    const uint64_t blocks = bits_.Gamma();
    for (uint64_t block = 0; block <= blocks; ++block) {
      const uint64_t least = block == 0 ? 0 : 1;
      const uint64_t size = block == blocks ? rest.size() : least + bits_.Gamma();
      if (size > rest.size()) Damaged("a block is longer than the list that it is from");
      if (block % 2 == 0) {
        for (const uint32_t successor : rest.first(size)) Append(successor, list);
      }
      rest = rest.subspan(size);
    }
  }

  // The codes 0, 1, 2, 3, 4 stand for 0, -1, 1, -2, 2.
  static int64_t Near(uint64_t vertex, uint64_t code) {
    const auto half = static_cast<int64_t>((code + 1) / 2);
    return static_cast<int64_t>(vertex) + (code % 2 == 0 ? half : -half);
  }

  // Two intervals have at least one number between them.
  void ReadIntervals(uint64_t vertex, List& list) {
    const uint64_t intervals = bits_.Gamma();
    int64_t next = 0;
    for (uint64_t interval = 0; interval < intervals; ++interval) {
      const uint64_t gap = bits_.Gamma();
      next = interval == 0 ? Near(vertex, gap) : next + 1 + static_cast<int64_t>(gap);
      const uint64_t size = parameters_.least_interval + bits_.Gamma();
      for (uint64_t i = 0; i < size; ++i) Append(next++, list);
    }
  }

  void ReadResiduals(uint64_t vertex, List& list) {
    if (list.size() == degree_) return;
    Append(Near(vertex, bits_.Zeta(parameters_.zeta)), list);
    while (list.size() < degree_) {
      const auto gap = static_cast<int64_t>(bits_.Zeta(parameters_.zeta));
      Append(int64_t{list.back()} + 1 + gap, list);
    }
  }

  void Emit(uint64_t vertex) {
    const List& list = ListOf(vertex);
    if (list.empty()) out_.Vertex(vertex, kSource);
    if (!out_.passes_integers()) {
      for (const uint32_t successor : list) out_.Edge(vertex, successor, Length::Units(1));
      return;
    }
    for (const uint32_t successor : list) {
      waiting_.push_back({vertex, successor});
      if (waiting_.size() == kEdgesPerCall) Flush();
    }
  }

  void Flush() {
    out_.Edges(waiting_);
    waiting_.clear();
  }

  const WebGraphParameters parameters_;
  Place place_;
  Emitter out_;
  BitReader bits_;
  std::vector<List> window_;  // The lists of the last vertices, in a ring.
  uint64_t held_ = 0;         // The successors that they have room for.
  uint64_t most_held_ = 0;
  uint64_t degree_ = 0;  // Of the current vertex.
  uint64_t edges_read_ = 0;
  std::vector<IntegerEdge> waiting_;
};

}  // namespace

std::optional<std::string> FindWebGraphProperties(const std::string& file) {
  if (!file.ends_with(".graph")) return std::nullopt;
  const std::string path = std::filesystem::path(file).replace_extension(".properties");
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return std::nullopt;
  std::string text(kLongestProperties, '\0');
  text.resize(OpenFile(path, [](size_t /*read*/) {})->Read(text));
  return Contains(text, "graphclass") ? std::optional(text) : std::nullopt;
}

void ReadWebGraph(std::string_view properties, ByteSource& graph, const InputName& name,
                  ReadCall& call) {
  if (call.options().rows != Rows::kEdges || !call.options().where.empty()) {
    Fail(Code::kInvalidArgument, "{} is a WebGraph file, which has edges and no columns",
         name.shown);
  }
  WebGraphReader(WebGraphProperties(properties, name).Parameters(), graph, name, call).Run();
}

}  // namespace rockhop
