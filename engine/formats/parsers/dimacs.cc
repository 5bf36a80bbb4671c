#include "engine/base/text.h"
#include "engine/formats/parsers/numbered.h"

namespace rockhop {

// "a" lines are arcs. "e" lines, and PACE's bare pairs, are edges.
void ReadDimacs(LineReader& lines, Emitter& out) {
  out.Announce("DIMACS or PACE");
  Declared& declared = out.declared();
  for (std::string_view line; lines.Next(line);) {
    std::string_view rest = Trim(line);
    if (rest.empty() || IsComment(rest)) continue;
    const std::string tag = IsDigit(rest[0]) ? "" : Lowercase(TakeWord(rest));
    if (tag.starts_with('c') || tag == "n") continue;
    if (tag == "p") {
      if (declared.vertices || out.entries() > 0)
        out.place().Refuse("a problem line must come once, before the edges");
      TakeWord(rest);
      declared.vertices = out.ToVertexCount(TakeWord(rest));
      declared.entries = out.ToCount(TakeWord(rest), "the number of edges");
      continue;
    }
    if (!tag.empty() && tag != "a" && tag != "e") {
      out.place().Refuse("{} does not start a DIMACS line; if the format is wrong, give --format",
                         Excerpt(tag));
    }
    declared.two_way = tag != "a";
    declared.one_way = declared.one_way || tag == "a";
    const uint64_t source = out.ToNumber(TakeWord(rest));
    const uint64_t target = out.ToNumber(TakeWord(rest));
    const std::string_view weight = TakeWord(rest);
    out.Edge(source, target,
             declared.weights || !weight.empty() ? out.ToWeight(weight) : Length::Units(1));
  }
}

}  // namespace rockhop
