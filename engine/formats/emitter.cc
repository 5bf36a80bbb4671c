#include "engine/formats/emitter.h"

#include <algorithm>

#include "engine/base/limits.h"
#include "engine/base/text.h"

namespace rockhop {
namespace {

// Windows-1252 is Latin-1 but for 0x80 to 0x9F. Its five unused bytes keep their own value.
std::string FromWindows1252(std::string_view text) {
  constexpr std::u16string_view kHigh = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(kHigh.size() == 32);
  std::string out;
  for (const char c : text) {
    const auto byte = static_cast<uint8_t>(c);
    AppendUtf8(out, byte >= 0x80 && byte < 0xA0 ? kHigh[byte - 0x80] : byte);
  }
  return out;
}

}  // namespace

void Emitter::Announce(std::string_view format) {
  const std::string how = fmt::format("{}{}", name_.wrappings, format);
  call_.Say(how, fmt::format("{}: read as {}", name_.shown, how));
}

void Emitter::Note(std::string_view topic, std::string_view message) {
  call_.Say(topic, fmt::format("note: {}: {}", name_.shown, message));
}

void Emitter::NoteUnusedOptions(std::initializer_list<std::string_view> used) {
  const std::pair<std::string_view, bool> given[] = {
      {"format", !options_.format.empty()},
      {"columns", !options_.columns.empty()},
      {"header", options_.header.has_value()},
      {"comments", options_.comments.has_value()},
      {"missing", options_.missing.has_value()},
      {"decimal", options_.decimal_mark != 0},
      {"quotes", options_.quotes.has_value()},
      {"direction-columns", options_.direction_columns.has_value()}};
  for (const auto& [option, is_given] : given) {
    if (!is_given || IsAnyOf(option, used)) continue;
    Note(fmt::format("unused {}", option),
         fmt::format("--{} does not apply to this kind of input, and was ignored", option));
  }
}

Key Emitter::ToKey(std::string_view text) {
  Key key(text);
  if (key.is_integer()) return key;
  if (!IsAscii(text)) {
    const bool utf8 = IsUtf8(text);
    if (encoding_ == Encoding::kAscii) encoding_ = utf8 ? Encoding::kUtf8 : Encoding::kWindows1252;
    if (utf8 != (encoding_ == Encoding::kUtf8)) {
      place_.Refuse(
          "{} {}; save the whole file in one encoding", Excerpt(text),
          utf8 ? "is UTF-8, and an earlier key was not" : "is not UTF-8, and earlier keys were");
    }
    if (encoding_ == Encoding::kWindows1252) {
      Note("encoding", "the text is not UTF-8, so it was read as Windows-1252");
      key = FromWindows1252(text);
    }
  }
  if (key.text().size() > Key::kMaxBytes) place_.Refuse("{}", key.Validate().message());
  return key;
}

uint64_t Emitter::ToCount(std::string_view text, const char* what) const {
  if (text.empty()) place_.Refuse("the row is short: {} is missing", what);
  const std::optional<uint64_t> count = ParseUnsigned(text);
  if (count) return *count;
  if (std::all_of(text.begin(), text.end(), IsDigit))
    place_.Refuse("{} {} is past the limit", what, Excerpt(text));
  place_.Refuse("{} should be a whole number, not {}; if the format is wrong, give --format", what,
                Excerpt(text));
}

uint64_t Emitter::ToVertexCount(std::string_view text) const {
  const uint64_t count = ToCount(text, "the number of vertices");
  ExpectVertices(count);
  return count;
}

void Emitter::ExpectVertices(uint64_t count) const {
  if (count > kMaxVertices)
    place_.Refuse("the file declares {} vertices; the limit is {}", count, kMaxVertices);
  const Status status = sink_.ExpectVertices(count);
  if (status.ok()) return;
  Fail(status.code(), "{} declares {} vertices: {}", name_.shown, count, status.message());
}

uint64_t Emitter::ToNumber(std::string_view text) const {
  const uint64_t number = ToCount(text, "a vertex");
  if (declared_.vertices && (number == 0 || number > *declared_.vertices)) {
    place_.Refuse(
        "vertex {} is outside the declared 1 to {}; if the format is wrong, give --format", number,
        *declared_.vertices);
  }
  return number;
}

Length Emitter::ToWeight(std::string_view text) {
  declared_.weights = true;
  if (!options_.weighted) return Length::Units(1);
  if (text.empty())
    place_.Refuse(
        "the weight is empty, or the row is short; take the rows that have one with --where, "
        "choose another column with --columns, or leave out --weighted");
  bool rounded = false;
  const Result<Length> weight = Length::Parse(text, &rounded);
  if (!weight.ok()) {
    place_.Refuse("the weight {}; choose another column with --columns, or leave out --weighted",
                  weight.status().message());
  }
  if (const Status status = weight->ValidateAsWeight(); !status.ok())
    place_.Refuse("{}", status.message());
  if (rounded)
    Note("rounding",
         fmt::format("weights are rounded to six places, first on {}", place_.ToString()));
  if (rounded && *weight == Length()) {
    Note("rounding to zero",
         fmt::format("weights such as {} on {} round to zero; multiply them all to keep them apart",
                     Excerpt(text), place_.ToString()));
  }
  return *weight;
}

std::string_view Emitter::PrefixOf(EdgeEnd end) const {
  if (options_.prefix.size() == 2) return options_.prefix[end];
  return declared_.bipartite && end == kTarget ? "r" : "";
}

Key Emitter::WithPrefix(const Key& key, EdgeEnd end) const {
  if (PrefixOf(end).empty()) return key;
  Key whole(std::string(PrefixOf(end)) + key.ToString());
  if (const Status status = whole.Validate(); !status.ok()) place_.Refuse("{}", status.message());
  return whole;
}

bool Emitter::passes_integers() const {
  return PrefixOf(kSource).empty() && PrefixOf(kTarget).empty() && !mirrors();
}

void Emitter::Pass(const Key& source, const Key& target, Length weight) {
  ++entries_;
  any_edge_ = true;
  if (operation_) return Check(sink_.AddChange(*operation_, source, target, weight));
  Check(sink_.AddEdge(source, target, weight));
  if (mirrors() && source != target) Check(sink_.AddEdge(target, source, weight));
}

void Emitter::Edge(const Key& source, const Key& target, Length weight) {
  if (PrefixOf(kSource).empty() && PrefixOf(kTarget).empty()) return Pass(source, target, weight);
  if (options_.prefix.size() != 2) {
    Note("bipartite", "the graph is bipartite, so the second side's keys are r1, r2, ...");
  }
  Pass(WithPrefix(source, kSource), WithPrefix(target, kTarget), weight);
}

void Emitter::ReversedEdge(const Key& source, const Key& target, Length weight) {
  Pass(WithPrefix(target, kTarget), WithPrefix(source, kSource), weight);
}

void Emitter::Vertex(const Key& key, EdgeEnd end) {
  if (operation_ != Operation::kRemove) Check(sink_.AddVertex(WithPrefix(key, end)));
}

void Emitter::RemovedVertex(const Key& key) {
  Check(sink_.AddChange(Operation::kRemoveVertex, WithPrefix(key, kSource), {}, {}));
}

void Emitter::Vertex(const Key& key) {
  if (PrefixOf(kSource) == PrefixOf(kTarget)) return Vertex(key, kSource);
  Skip("declare a vertex, which --prefix gives two keys", "it exists if an edge has it");
}

void Emitter::Edges(std::span<const IntegerEdge> edges) {
  entries_ += edges.size();
  if (edges.empty()) return;
  any_edge_ = true;
  Check(sink_.AddEdges(edges));
}

void Emitter::Finish() {
  if (declared_.entries && entries_ < *declared_.entries) {
    place_.Refuse(
        "the file is truncated: its header declares {} entries and it has {}; get it again, or "
        "correct the header",
        *declared_.entries, entries_);
  }
  if (options_.rows != Rows::kEdges && options_.rows != Rows::kChanges) return;
  for (uint64_t v = 1; v <= declared_.vertices.value_or(0); ++v) Vertex(v, kSource);
  const char* const noun = name_.file.empty() ? "table" : "file";
  const bool is_feed = options_.rows == Rows::kChanges;
  if (!any_edge_ && !is_feed && !declared_.only_vertices && !name_.file.empty() &&
      !options_.interactive)
    Note("no edges", "the file gave no edges");
  if (declared_.one_way && !options_.directed) {
    Note("direction", fmt::format("the {}'s edges are directed, and were read both ways; "
                                  "--directed keeps their direction",
                                  noun));
  }
  if (declared_.weights && !options_.weighted) {
    Note(
        "weights",
        "the values beside the edges were ignored; an index made --weighted reads them as weights");
  }
  if (!declared_.weights && options_.weighted && entries_ > 0 && !is_feed)
    Note("no weights", fmt::format("the {} has no weights, so each is 1", noun));
}

}  // namespace rockhop
