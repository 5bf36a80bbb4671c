#include "engine/base/coding.h"
#include "engine/formats/parsers/numbered.h"

namespace rockhop {
namespace {

// Line i lists the neighbours of vertex i, so every edge is there twice.
class MetisReader {
 public:
  MetisReader(LineReader& lines, Emitter& out) : out_(out), lines_(lines) {}

  void Run() {
    out_.Announce("METIS");
    if (!NextLine()) return;
    while (Trim(rest_).empty()) {
      if (!NextLine()) return;
    }
    ReadHeader();
    const uint64_t vertices = *out_.declared().vertices;
    uint64_t v = 0;
    while (NextLine()) {
      if (++v <= vertices) {
        ReadList(v);
      } else if (!Word().empty()) {
        out_.place().Refuse(
            "METIS declares {} vertices, and more lists follow; if it is not METIS, give --format "
            "edges or --format adjacency",
            vertices);
      }
    }
    // A cut-off file is reported as that, by the count of its edges.
    if (out_.entries() < *out_.declared().entries) return;
    if (balance_ != 0) {
      out_.place().Refuse(
          "the METIS file is truncated, or lists an edge at one end only; if it is not METIS, give "
          "--format edges or --format adjacency");
    }
  }

 private:
  bool NextLine() {
    while (lines_.Next(rest_, &more_)) {
      if (!IsComment(rest_)) return true;
      while (more_) lines_.Next(rest_, &more_);
    }
    return false;
  }

  std::string_view Word() {
    while (more_ && Trim(rest_).empty()) lines_.Next(rest_, &more_);
    return TakeWord(rest_);
  }

  void ReadHeader() {
    Declared& declared = out_.declared();
    declared.two_way = true;
    declared.vertices = out_.ToVertexCount(Word());
    declared.entries = out_.ToCount(Word(), "the number of edges");
    const std::string_view flags_text = Word();
    const uint64_t flags = flags_text.empty() ? 0 : out_.ToCount(flags_text, "the format code");
    if (flags > 111 || flags % 10 > 1 || flags / 10 % 10 > 1)
      out_.place().Refuse("{} is not a METIS format code", flags);
    const std::string_view count_text = Word();
    const uint64_t vertex_weights =
        count_text.empty() ? 1 : out_.ToCount(count_text, "the number of vertex weights");
    weighted_ = flags % 10 == 1;
    skipped_ =
        flags / 100 + (flags / 10 % 10 == 1 ? std::min<uint64_t>(vertex_weights, UINT32_MAX) : 0);
  }

  void ReadList(uint64_t v) {
    for (uint64_t i = 0; i < skipped_; ++i) out_.ToCount(Word(), "a vertex weight");
    for (std::string_view word; !(word = Word()).empty();) {
      const uint64_t w = out_.ToNumber(word);
      const Length weight = weighted_ ? out_.ToWeight(Word()) : Length::Units(1);
      const uint64_t edge[] = {std::min(v, w), std::max(v, w), weight.micros()};
      const uint64_t hash = Hash({reinterpret_cast<const char*>(edge), sizeof edge});
      if (v != w) balance_ += v < w ? hash : -hash;
      if (v <= w) out_.Edge(v, w, weight);
    }
  }

  Emitter& out_;
  LineReader& lines_;
  std::string_view rest_;
  bool more_ = false;
  bool weighted_ = false;
  uint64_t skipped_ = 0;  // Numbers about the vertex itself, at the start of each list.
  uint64_t balance_ = 0;
};

}  // namespace

void ReadMetis(LineReader& lines, Emitter& out) { MetisReader(lines, out).Run(); }

}  // namespace rockhop
