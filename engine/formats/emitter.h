// Where every format's parser delivers: it turns text into keys and weights, passes them to the
// sink, and says what was understood.

#ifndef ROCKHOP_ENGINE_FORMATS_EMITTER_H_
#define ROCKHOP_ENGINE_FORMATS_EMITTER_H_

#include <optional>
#include <string>
#include <string_view>

#include "engine/base/error.h"
#include "engine/formats/containers/containers.h"
#include "engine/formats/read_call.h"

namespace rockhop {

// What a file's own header says about it.
struct Declared {
  std::optional<uint64_t> vertices;  // Numbered from 1.
  std::optional<uint64_t> entries;
  bool two_way = false;
  bool one_way = false;
  bool weights = false;
  bool only_vertices = false;  // It is not meant to have edges.
  bool weight_column = false;  // The format says that weights are the third column.
  // A bipartite file numbers each side from 1. Without --prefix, the second side's keys become
  // "r1", "r2", ...
  bool bipartite = false;
};

class Emitter {
 public:
  Emitter(const Place& place, const InputName& name, ReadCall& call)
      : place_(place), name_(name), call_(call), options_(call.options()), sink_(call.sink()) {}

  const Place& place() const { return place_; }
  ReadCall& call() { return call_; }
  const ReadOptions& options() const { return options_; }
  const InputName& name() const { return name_; }
  Declared& declared() { return declared_; }

  // Gives the line on how the file was understood.
  void Announce(std::string_view format);
  void Note(std::string_view topic, std::string_view message);
  // Notes each option for text and tables that was given, and is not among `used`.
  void NoteUnusedOptions(std::initializer_list<std::string_view> used);
  // For a row that is left out, as ReadCall::Skip has it.
  void Skip(std::string_view why, std::string_view advice = "") { call_.Skip(place_, why, advice); }

  // These refuse the current line if the text is not what they read.

  Key ToKey(std::string_view text);
  uint64_t ToCount(std::string_view text, const char* what) const;
  uint64_t ToVertexCount(std::string_view text) const;
  // Refuses a declared number that is past the limit, or that the sink cannot serve.
  void ExpectVertices(uint64_t count) const;
  // A vertex number, within the declared range if there is one.
  uint64_t ToNumber(std::string_view text) const;
  // 1 if weights were not asked for.
  Length ToWeight(std::string_view text);

  // Passes one of the file's entries on, both ways if it is declared so and that matters.
  void Edge(const Key& source, const Key& target, Length weight);
  // The same, for an edge that goes from its target to its source.
  void ReversedEdge(const Key& source, const Key& target, Length weight);
  // Only where passes_integers().
  void Edges(std::span<const IntegerEdge> edges);
  bool passes_integers() const;
  // The key of a vertex that is known to be a source, or a target.
  void Vertex(const Key& key, EdgeEnd end);
  // One that may be either. It is skipped if their prefixes differ.
  void Vertex(const Key& key);
  void RemovedVertex(const Key& key);

  // As EdgeSink has them.
  void BeginRow() { sink_.BeginRow(); }
  void EndRow() { Check(sink_.EndRow()); }
  // In a feed: what the edges that follow stand for.
  void SetOperation(Operation operation) { operation_ = operation; }
  std::optional<Operation> operation() const { return operation_; }
  // For a row that makes no edge, or two.
  void SetEntries(uint64_t entries) { entries_ = entries; }
  uint64_t entries() const { return entries_; }

  // Refuses a file with fewer entries than it declares, and passes the declared vertices on.
  void Finish();

 private:
  enum class Encoding { kAscii, kUtf8, kWindows1252 };

  bool mirrors() const { return declared_.two_way && options_.directed; }
  std::string_view PrefixOf(EdgeEnd end) const;
  Key WithPrefix(const Key& key, EdgeEnd end) const;
  void Pass(const Key& source, const Key& target, Length weight);

  const Place& place_;
  const InputName& name_;
  ReadCall& call_;
  const ReadOptions& options_;
  EdgeSink& sink_;
  Declared declared_;
  Encoding encoding_ = Encoding::kAscii;
  std::optional<Operation> operation_;
  uint64_t entries_ = 0;
  bool any_edge_ = false;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_EMITTER_H_
