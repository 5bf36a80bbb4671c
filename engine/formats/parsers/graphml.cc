// GraphML, streamed through Expat. Its edges become the rows of a table whose columns are the two
// ends, the direction, and each attribute that edges may have.

// Expat declares its limits on the expansion of entities only under these.
#define XML_DTD
#define XML_GE 1
#include <expat.h>
#include <malloc.h>

#include <exception>
#include <map>

#include "engine/base/text.h"
#include "engine/formats/parsers/keyed.h"
#include "engine/formats/tables/edge_rows.h"

namespace rockhop {
namespace {

constexpr char kAfterNamespace = '\n';
constexpr size_t kPieceBytes = 64 * kKiB;
// These bound what Expat and the reader hold, whatever the file.
constexpr size_t kLongestTag = 4 * kMiB;
constexpr size_t kMostParserBytes = 24 * kMiB;
constexpr size_t kMostDeclaredBytes = kMiB;
constexpr size_t kLongestElementName = 16;
constexpr size_t kDeepest = 256;
constexpr size_t kMostAttributes = 4096;
constexpr size_t kLongestValue = 2 * Key::kMaxBytes;
constexpr uint64_t kFreeExpansion = kMiB;
constexpr float kMostAmplification = 4;

enum GraphMlColumn { kSourceColumn, kTargetColumn, kDirectedColumn, kFirstAttribute };

// Expat's allocator. Expat keeps the names of open elements, and every name that it has seen. It
// passes no context, so the count is by thread: a parser runs on one.
class ParserMemory {
 public:
  static const XML_Memory_Handling_Suite* Suite() {
    static constexpr XML_Memory_Handling_Suite kSuite = {Allocate, Resize, Free};
    return &kSuite;
  }

 private:
  static size_t& Used() {
    thread_local size_t used = 0;
    return used;
  }

  static void* Allocate(size_t size) { return Resize(nullptr, size); }

  static void* Resize(void* block, size_t size) {
    const size_t others = Used() - Cost(block);
    if (size > kMostParserBytes || others + size > kMostParserBytes) return nullptr;
    void* const resized = std::realloc(block, std::max<size_t>(size, 1));
    if (resized != nullptr) Used() = others + Cost(resized);
    return resized;
  }

  static void Free(void* block) {
    Used() -= Cost(block);
    std::free(block);
  }

  static size_t Cost(void* block) {
    return block == nullptr ? 0 : malloc_usable_size(block) + sizeof(size_t);
  }
};

// Those of one tag.
class Attributes {
 public:
  explicit Attributes(const XML_Char** pairs) : pairs_(pairs) {}

  std::optional<std::string_view> operator[](std::string_view name) const {
    for (const XML_Char** pair = pairs_; *pair != nullptr; pair += 2) {
      if (name == pair[0]) return pair[1];
    }
    return std::nullopt;
  }

 private:
  const XML_Char** pairs_;
};

// Its name if it is GraphML's own, and else "": yEd's and other tools' elements are passed over.
std::string_view OwnName(std::string_view name) {
  const size_t split = name.find(kAfterNamespace);
  if (split == std::string_view::npos) return name;
  return Contains(name.substr(0, split), "graphdrawing.org") ? name.substr(split + 1) : "";
}

class GraphMlReader {
 public:
  GraphMlReader(bool recoded, const InputName& name, ReadCall& call)
      : parser_(XML_ParserCreate_MM(recoded ? "UTF-8" : nullptr, ParserMemory::Suite(),
                                    &kAfterNamespace),
                XML_ParserFree),
        place_{name.shown},
        out_(place_, name, call) {
    if (!parser_) throw std::bad_alloc();
    XML_Parser parser = parser_.get();
    XML_SetUserData(parser, this);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(parser, kFreeExpansion);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(parser, kMostAmplification);
    XML_SetElementHandler(parser, OnStart, OnEnd);
    XML_SetCharacterDataHandler(parser, OnText);
    // An entity from elsewhere is never fetched, and would otherwise vanish from the text.
    XML_SetExternalEntityRefHandler(parser, OnExternalEntity);
    XML_SetSkippedEntityHandler(parser, OnSkippedEntity);
    defaults_.Resize(kFirstAttribute);
  }

  void Run(ByteSource& text) {
    std::string piece(kPieceBytes, '\0');
    for (size_t size = 1; size > 0;) {
      size = text.Read(piece);
      const XML_Status status =
          XML_Parse(parser_.get(), piece.data(), static_cast<int>(size), size == 0 ? 1 : 0);
      if (failure_) std::rethrow_exception(failure_);
      place_.number = XML_GetCurrentLineNumber(parser_.get());
      if (status != XML_STATUS_OK) RefuseXml(size == 0);
      unparsed_ += size;
      if (unparsed_ > kLongestTag) place_.Refuse("a tag is longer than the limit of 4 MiB");
    }
    if (!edges_) place_.Refuse("the file holds no graph");
    edges_->Finish();
    out_.Finish();
  }

 private:
  [[noreturn]] void RefuseXml(bool at_end) const {
    const XML_Error error = XML_GetErrorCode(parser_.get());
    if (error == XML_ERROR_EXTERNAL_ENTITY_HANDLING)
      place_.Refuse("external entities are not read");
    if (error == XML_ERROR_NO_MEMORY) {
      place_.Refuse(
          "the names and tags take more than the {} MiB of memory that the XML parser has",
          kMostParserBytes / kMiB);
    }
    place_.Refuse("{}: {}", at_end ? "the file is truncated" : "the XML cannot be read",
                  XML_ErrorString(error));
  }

  // No exception may pass through Expat.
  template <class Work>
  static void Handle(void* data, Work work) {
    auto& self = *static_cast<GraphMlReader*>(data);
    if (self.failure_) return;
    self.unparsed_ = 0;
    self.place_.number = XML_GetCurrentLineNumber(self.parser_.get());
    try {
      work(self);
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  static void OnStart(void* data, const XML_Char* name, const XML_Char** attributes) {
    Handle(data, [&](GraphMlReader& self) { self.Start(OwnName(name), Attributes(attributes)); });
  }
  static void OnEnd(void* data, const XML_Char* /*name*/) {
    Handle(data, [](GraphMlReader& self) { self.End(); });
  }
  static void OnText(void* data, const XML_Char* text, int size) {
    Handle(data, [&](GraphMlReader& self) {
      if (!self.column_) return;
      self.value_.append(text, std::min<size_t>(size, kLongestValue - self.value_.size()));
    });
  }
  static int OnExternalEntity(XML_Parser /*parser*/, const XML_Char* /*context*/,
                              const XML_Char* /*base*/, const XML_Char* /*system*/,
                              const XML_Char* /*public_id*/) {
    return XML_STATUS_ERROR;
  }
  static void OnSkippedEntity(void* data, const XML_Char* name, int /*is_parameter*/) {
    Handle(data, [&](GraphMlReader& self) {
      self.place_.Refuse("external entities, such as {}, are not read", Excerpt(name));
    });
  }

  void Start(std::string_view name, const Attributes& attributes) {
    if (open_.size() == kDeepest) place_.Refuse("elements are nested too deeply");
    const std::string parent = open_.empty() ? "" : open_.back();
    if (open_.empty() && name != "graphml") place_.Refuse("the file is XML, but not GraphML");
    // What data holds is no part of the graph.
    const bool passed_over = !open_.empty() && IsAnyOf(parent, {"", "data", "default"});
    open_.emplace_back(passed_over ? "" : name.substr(0, kLongestElementName));
    if (passed_over) return;
    if (name == "key") DeclareKey(attributes);
    if (name == "default" && parent == "key") Collect(key_column_);
    if (name == "graph") StartGraph(attributes, parent);
    if (name == "node") out_.Vertex(out_.ToKey(Required(attributes, "id")));
    if (name == "edge") StartEdge(attributes, parent);
    if (name == "data" && parent == "edge") {
      const auto known = columns_.find(Required(attributes, "key"));
      if (known != columns_.end()) Collect(known->second);
    }
    if (name == "hyperedge") place_.Refuse("hyperedges are not supported; save each as edges");
    if (name == "locator") place_.Refuse("a graph in another file is not read; load that too");
  }

  void End() {
    const std::string name = std::move(open_.back());
    open_.pop_back();
    if (name == "graph") directed_.pop_back();
    if (name == "edge") edges_->Add(row_);
    if (!column_ || !IsAnyOf(name, {"data", "default"})) return;
    const size_t first = value_.find_first_not_of(" \t\r\n");
    value_.erase(value_.find_last_not_of(" \t\r\n") + 1).erase(0, first);
    if (name == "default") CountDeclared(value_.size());
    Row& row = name == "data" ? row_ : defaults_;
    row.At(*std::exchange(column_, std::nullopt)).Assign(value_, true);
  }

  std::string_view Required(const Attributes& attributes, const char* name) const {
    if (const auto value = attributes[name]) return *value;
    place_.Refuse("the {} has no {}", open_.back(), name);
  }

  void Collect(std::optional<size_t> column) {
    column_ = column;
    value_.clear();
  }

  void CountDeclared(size_t bytes) {
    declared_bytes_ += bytes;
    if (declared_bytes_ > kMostDeclaredBytes)
      place_.Refuse("the keys and their defaults take more than 1 MiB");
  }

  // NetworkX declares an attribute once for each type that it has.
  void DeclareKey(const Attributes& attributes) {
    key_column_.reset();
    if (!IsAnyOf(attributes["for"].value_or("all"), {"edge", "all"})) return;
    if (edges_) place_.Refuse("a key must come before the graph");
    if (columns_.size() == kMostAttributes) place_.Refuse("edges have too many attributes");
    const std::string_view id = Required(attributes, "id");
    const std::string_view name = attributes["attr.name"].value_or(id).substr(0, kLongestValue);
    CountDeclared(std::min(id.size(), kLongestValue) + name.size());
    key_column_ = std::find(names_.begin() + kFirstAttribute, names_.end(), name) - names_.begin();
    if (key_column_ == names_.size()) {
      names_.emplace_back(name);
      defaults_.Resize(names_.size());
    }
    columns_.emplace(id.substr(0, kLongestValue), *key_column_);
  }

  // A graph inside a node is part of the one around it.
  void StartGraph(const Attributes& attributes, std::string_view parent) {
    if (parent == "graphml" && edges_) place_.Refuse("the file holds several graphs; keep one");
    if (std::ranges::count(open_, "edge") > 0)
      place_.Refuse("a graph inside an edge is not supported");
    directed_.push_back(attributes["edgedefault"] == "directed");
    if (edges_) return;
    const TableSample sample{.names = names_,
                             .width = names_.size(),
                             .typed = true,
                             .ends = ColumnPair(kSourceColumn, kTargetColumn),
                             .direction = kDirectedColumn,
                             .optional_weights = true};
    edges_.emplace(sample, Rows::kEdges, "GraphML, with node ids as keys", place_, out_);
  }

  void StartEdge(const Attributes& attributes, std::string_view parent) {
    if (parent != "graph") place_.Refuse("an edge must be in a graph");
    row_ = defaults_;
    row_.At(kSourceColumn).Assign(Required(attributes, "source"), true);
    row_.At(kTargetColumn).Assign(Required(attributes, "target"), true);
    const std::optional<std::string_view> own = attributes["directed"];
    const bool directed = own ? IsAnyOf(*own, {"true", "1"}) : directed_.back();
    row_.At(kDirectedColumn).Assign(directed ? "true" : "false", true);
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  Place place_;
  Emitter out_;
  std::exception_ptr failure_;
  size_t unparsed_ = 0;  // Bytes since Expat last reported anything.

  std::vector<std::string> open_;  // The elements, with "" for one that is passed over.
  std::vector<bool> directed_;     // The default of each open graph.
  Names names_ = {"source", "target", "directed"};
  std::map<std::string, size_t, std::less<>> columns_;  // By the id of a key.
  std::optional<size_t> key_column_;                    // Of the last key.
  std::optional<size_t> column_;                        // That value_ is for.
  size_t declared_bytes_ = 0;
  std::string value_;
  Row defaults_;
  Row row_;
  std::optional<SampledRows> edges_;
};

}  // namespace

void ReadGraphMl(ByteSource& text, bool recoded, const InputName& name, ReadCall& call) {
  GraphMlReader(recoded, name, call).Run(text);
}

}  // namespace rockhop
