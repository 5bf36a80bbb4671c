// Where every format's parser delivers: it turns text into keys and weights, passes them to the
// sink, and says what was understood.

#ifndef ROCKHOP_ENGINE_FORMATS_EMITTER_H_
#define ROCKHOP_ENGINE_FORMATS_EMITTER_H_

#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "engine/formats/containers.h"
#include "engine/formats/lines.h"
#include "rockhop/reader.h"

namespace rockhop {

// Says each thing once for a whole call, however many files it reads.
class Notes {
 public:
  explicit Notes(const ReadOptions& options) : options_(options) {}

  void Say(std::string_view topic, std::string_view message) {
    if (options_.note && said_.emplace(topic).second) options_.note(message);
  }

 private:
  const ReadOptions& options_;
  std::set<std::string, std::less<>> said_;
};

// What a file's own header says about it.
struct Declared {
  std::optional<uint64_t> vertices;  // Numbered from 1.
  std::optional<uint64_t> entries;
  bool two_way = false;
  bool one_way = false;
  bool weights = false;
  // A bipartite file numbers each side from 1. The second side's keys become "r1", "r2", ...
  bool bipartite = false;
};

class Emitter {
 public:
  Emitter(LineReader& lines, const InputName& name, const ReadOptions& options, Notes& notes,
          EdgeSink& sink)
      : lines_(lines), name_(name), options_(options), notes_(notes), sink_(sink) {}

  LineReader& lines() { return lines_; }
  const ReadOptions& options() const { return options_; }
  const InputName& name() const { return name_; }
  Declared& declared() { return declared_; }

  // Gives the line on how the file was understood.
  void Announce(std::string_view format);
  void Note(std::string_view topic, std::string_view message);

  // These refuse the current line if the text is not what they read.

  Key ToKey(std::string_view text);
  uint64_t ToCount(std::string_view text, const char* what) const;
  uint64_t ToVertexCount(std::string_view text) const;
  // A vertex number, within the declared range if there is one.
  uint64_t ToNumber(std::string_view text) const;
  // 1 if weights were not asked for.
  Length ToWeight(std::string_view text);

  // Passes one of the file's entries on, both ways if it is declared so and that matters.
  void Edge(const Key& source, const Key& target, Length weight);
  void Edges(std::span<const IntegerEdge> edges);
  void Vertex(const Key& key) { Check(sink_.AddVertex(key)); }
  uint64_t entries() const { return entries_; }
  bool mirrors() const { return declared_.two_way && options_.directed; }

  // Refuses a file with fewer entries than it declares, and passes the declared vertices on.
  void Finish();

 private:
  enum class Encoding { kAscii, kUtf8, kWindows1252 };

  LineReader& lines_;
  const InputName& name_;
  const ReadOptions& options_;
  Notes& notes_;
  EdgeSink& sink_;
  Declared declared_;
  Encoding encoding_ = Encoding::kAscii;
  uint64_t entries_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_EMITTER_H_
