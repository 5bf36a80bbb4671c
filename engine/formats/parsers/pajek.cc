#include "engine/base/text.h"
#include "engine/formats/parsers/numbered.h"

namespace rockhop {
namespace {

class PajekReader {
 public:
  PajekReader(LineReader& lines, Emitter& out) : out_(out), lines_(lines) {}

  void Run() {
    out_.Announce("Pajek, with its vertex numbers as keys");
    std::string_view line;
    for (bool continued = false, more = false; lines_.Next(line, &more); continued = more) {
      if (continued) {
        if (section_ == Section::kPairs)
          out_.place().Refuse("the line is longer than the limit of 1 MiB");
        if (!comment_) ReadRest(line);
        continue;
      }
      line = Trim(line);
      comment_ = line.empty() || IsComment(line) || line[0] == '*';
      if (line.starts_with('*')) StartSection(line);
      if (!comment_) ReadRow(line);
    }
    EndSection();
    if (!has_edges_ && out_.declared().vertices > 0U) {
      out_.place().Refuse("the file is truncated: it has no *Edges or *Arcs section");
    }
  }

 private:
  enum class Section { kOther, kPairs, kLists, kMatrix };

  void EndSection() {
    const uint64_t vertices = out_.declared().vertices.value_or(0);
    if (section_ == Section::kMatrix && cells_ != vertices * vertices) {
      out_.place().Refuse("the matrix is truncated, or is not {0} by {0}", vertices);
    }
    cells_ = 0;
    section_ = Section::kOther;
  }

  void StartSection(std::string_view line) {
    EndSection();
    const std::string name = Lowercase(TakeWord(line));
    Declared& declared = out_.declared();
    if (name == "*vertices" && !declared.vertices)
      declared.vertices = out_.ToVertexCount(TakeWord(line));
    if (name == "*network" && has_edges_)
      out_.place().Refuse("the file holds several networks; keep one");
    if (name == "*edges" || name == "*arcs") section_ = Section::kPairs;
    if (name == "*edgeslist" || name == "*arcslist") section_ = Section::kLists;
    if (name == "*matrix") section_ = Section::kMatrix;
    if (section_ == Section::kOther) return;
    if (!declared.vertices) out_.place().Refuse("*Vertices must come before the edges");
    declared.two_way = name.starts_with("*edges");
    has_edges_ = true;
  }

  void ReadRow(std::string_view line) {
    if (section_ == Section::kOther) return;
    out_.declared().one_way = out_.declared().one_way || !out_.declared().two_way;
    if (section_ != Section::kMatrix) source_ = out_.ToNumber(TakeWord(line));
    if (section_ != Section::kPairs) return ReadRest(line);
    const uint64_t target = out_.ToNumber(TakeWord(line));
    // Drawing attributes, such as "c Blue", may stand in the weight's place.
    const std::string_view word = TakeWord(line);
    const bool attribute =
        !word.empty() && std::isalpha(static_cast<uint8_t>(word[0])) != 0 && !Trim(line).empty();
    out_.Edge(source_, target, word.empty() || attribute ? Length::Units(1) : out_.ToWeight(word));
  }

  void ReadRest(std::string_view line) {
    const uint64_t vertices = out_.declared().vertices.value_or(0);
    for (std::string_view word; section_ != Section::kOther && !(word = TakeWord(line)).empty();) {
      if (section_ == Section::kLists) {
        out_.Edge(source_, out_.ToNumber(word), Length::Units(1));
        continue;
      }
      if (cells_ == vertices * vertices)
        out_.place().Refuse("the matrix is larger than {0} by {0}", vertices);
      const uint64_t cell = cells_++;
      if (word.find_first_not_of("0.") == std::string_view::npos) continue;
      out_.Edge(cell / vertices + 1, cell % vertices + 1, out_.ToWeight(word));
    }
  }

  Emitter& out_;
  LineReader& lines_;
  Section section_ = Section::kOther;
  bool has_edges_ = false;
  bool comment_ = false;
  uint64_t source_ = 0;
  uint64_t cells_ = 0;
};

}  // namespace

void ReadPajek(LineReader& lines, Emitter& out) { PajekReader(lines, out).Run(); }

}  // namespace rockhop
